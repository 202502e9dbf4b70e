//! Spellings of a name that look the same.

use std::cell::LazyCell;

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::cells;
use super::headings::is_among;
use crate::graph::MISSING;

/// A name without the differences that typing and spreadsheets bring: letter case, a full stop,
/// full-width letters, `007` and `7.0`.
pub fn loose(name: &str) -> String {
    if let Some(number) = cells::whole(name) {
        return number.to_string();
    }
    let plain: String = name.trim_end_matches('.').nfkc().collect();
    plain.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// Whether this heads a spreadsheet's row of sums.
pub fn is_total(name: &str) -> bool {
    is_among(name, "total totals grandtotal sum mean average")
}

/// Whether this may head a row or column of sums, or may be a name.
pub fn may_be_total(name: &str) -> bool {
    is_among(name, "all sums rowsum rowsums colsum colsums degree indegree outdegree given received")
        || is_among(name, "summe gesamt somme suma totaal totale")
        || is_total(name)
        || name.split([' ', '_', '.']).any(is_total)
}

/// A name with only its letters and digits. R turns `Ann Lee` into `Ann.Lee` and `7` into `X7` when they
/// head a column.
pub fn bare(label: &str) -> String {
    let key = cells::keyword(label);
    key.strip_prefix('x')
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        .map_or(key.clone(), String::from)
}

/// The pattern of a name: `P07` and `Q113` have the same one.
pub fn pattern(name: &str) -> String {
    let class = |letter: char| match letter {
        _ if letter.is_numeric() => '0',
        _ if letter.is_alphabetic() => 'a',
        _ => letter,
    };
    let mut classes: Vec<char> = name.chars().map(class).collect();
    classes.dedup();
    classes.into_iter().collect()
}

/// Without their marks, 1.2 and −12 would be 12, and pupil 1-12 would be pupil 11-2.
fn unmarked(name: &str) -> String {
    let numbers = name.split(|letter: char| !letter.is_numeric()).filter(|digits| !digits.is_empty());
    if cells::number(name).is_some() {
        loose(name)
    } else {
        bare(name) + &numbers.skip(1).collect::<String>()
    }
}

/// For each name, its first index among `known`, or [`MISSING`]. A name that is not there as it is spelt is
/// looked for in a loose spelling, and then by its letters and digits alone, if only one fits.
pub fn indices<'a>(
    names: impl Iterator<Item = impl AsRef<str>>,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Vec<u32> {
    let mut exact: HashMap<&str, u32> = HashMap::new();
    known.clone().zip(0..).for_each(|(name, index)| _ = exact.entry(name).or_insert(index));
    let respelt = |spelling: fn(&str) -> String| {
        let mut map = HashMap::new();
        for (name, index) in known.clone().zip(0..) {
            map.entry(spelling(name)).and_modify(|index| *index = MISSING).or_insert(index);
        }
        map
    };
    let maps = [loose, unmarked].map(|spelling| (spelling, LazyCell::new(move || respelt(spelling))));
    let alike = |name: &str| maps.iter().find_map(|(spelling, map)| map.get(&spelling(name)));
    names.map(|name| *exact.get(name.as_ref()).or_else(|| alike(name.as_ref())).unwrap_or(&MISSING)).collect()
}
