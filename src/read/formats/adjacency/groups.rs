//! Which columns of nominations belong together, by their names.

use crate::read::formats::common::*;

/// A number after one of these counts waves or questions, and not the nominations within one.
const WAVE_WORDS: [&str; 10] = ["w", "wave", "welle", "t", "time", "y", "year", "round", "q", "question"];

/// The columns of one relation in one wave.
#[derive(Clone)]
pub struct Group {
    /// Their name, less the number that counts them: `friend_w1` for `friend1_w1` and `friend2_w1`.
    pub name: String,
    pub columns: Vec<usize>,
}

pub fn groups(names: &Cells) -> Vec<Group> {
    let is_number = |word: &str| word.starts_with(|letter: char| letter.is_ascii_digit());
    // Names that differ only in their numbers, as words, with their columns.
    let mut families: Vec<Vec<(Vec<String>, usize)>> = Vec::new();
    for (column, name) in names.iter().enumerate().filter(|(_, name)| name.contains(char::is_numeric)) {
        let mut words = headings::words(name);
        words.retain(|word| !["st", "nd", "rd", "th"].contains(&word.as_str()));
        let is_alike = |other: &[String]| {
            other.len() == words.len()
                && other.iter().zip(&words).all(|(a, b)| a == b || (is_number(a) && is_number(b)))
        };
        // Looking back no further keeps a matrix's thousands of labels quick.
        match families.iter_mut().rev().take(20).find(|family| is_alike(&family[0].0)) {
            Some(family) => family.push((words, column)),
            None => families.push(vec![(words, column)]),
        }
    }
    let mut groups: Vec<Group> = Vec::new();
    for mut family in families.into_iter().filter(|family| family.len() > 1) {
        part_digits(&mut family);
        let (first, second) = (&family[0].0, &family[1].0);
        let is_wave = |place: usize| {
            first[place].len() == 4 || (place > 0 && WAVE_WORDS.contains(&first[place - 1].as_str()))
        };
        // The number that counts the nominations changes from one column to the next.
        let places = (0..first.len()).filter(|&place| is_number(&first[place]) && !is_wave(place));
        let Some(counter) = places.max_by_key(|&place| first[place] != second[place]) else { continue };
        for (mut words, column) in family {
            words.remove(counter);
            let spaced = words.iter().enumerate().map(|(place, word)| {
                if place == 0 || is_number(word) { word.clone() } else { format!("_{word}") }
            });
            let name: String = spaced.collect();
            match groups.iter_mut().rev().take(20).find(|group| group.name == name) {
                Some(group) => group.columns.push(column),
                None => groups.push(Group { name, columns: vec![column] }),
            }
        }
    }
    groups.retain(|group| group.columns.len() > 1);
    groups
}

/// Whether a column's name only ranks a nomination among the others, as `second choice` does.
pub fn is_rank(name: &str) -> bool {
    headings::mentions(name, "first second third fourth fifth best")
}

/// In `friend11, friend12, friend21` the first digit is a number of its own, as the gaps in the count show.
fn part_digits(family: &mut [(Vec<String>, usize)]) {
    let number =
        |words: &[String]| words.last()?.parse::<u16>().ok().filter(|number| (11..1000).contains(number));
    let numbers: Option<Vec<u16>> = family.iter().map(|(words, _)| number(words)).collect();
    if numbers.is_some_and(|numbers| numbers.windows(2).any(|pair| pair[0] + 1 != pair[1])) {
        for (words, _) in family {
            let rest = words.last_mut().map(|number| number.split_off(1));
            words.extend(rest);
        }
    }
}
