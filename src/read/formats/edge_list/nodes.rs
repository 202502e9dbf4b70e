//! Checks on the nodes that an edge list turned out to have.

use std::collections::BTreeSet;

use super::header::find_row;
use super::layout::Layout;
use crate::read::Spelling;
use crate::read::formats::common::*;

/// Which cells at the end of a tie name no node, beside the empty ones and `NA` and the like.
#[derive(Default, PartialEq)]
pub struct Blanks {
    /// The spellings of a missing value that are names here, as `NA` is for Namibia and `NAN` for an airport.
    names: Vec<String>,
    pub codes: Vec<String>,
}

impl Blanks {
    pub fn has(&self, cell: &str) -> bool {
        // Nan and Na are people, or sodium.
        let is_name = || matches!(cell, "Nan" | "Na") || self.names.iter().any(|name| name == cell);
        let is_code = |code: &String| {
            code == cell || cells::number(code).is_some_and(|n| Some(n) == cells::number(cell))
        };
        (Column::spells_missing(cell) && !is_name()) || self.codes.iter().any(is_code)
    }

    /// What a first reading shows, in which these `spellings` were passed over.
    pub fn of(draft: &Draft, spellings: &BTreeSet<String>, has_values: bool) -> Parsed<Self> {
        let (given, mut blanks) = (&draft.ties.codes, Self::default());
        let names = if let Labels::Names(names) = &draft.labels { &names[..] } else { &[] };
        for spelling in spellings.iter().filter(|spelling| !given.has_word(spelling)) {
            let is_alike = |name: &&String| {
                name.len() == spelling.len() && name.bytes().all(|byte| byte.is_ascii_uppercase())
            };
            if is_alike(&spelling) && 2 * names.iter().filter(is_alike).count() > names.len() {
                let cause = format!("{} is like the nodes' names", excerpt(spelling));
                given.question(&cause, spelling, "it is a node")?;
                blanks.names.push(spelling.clone());
            }
        }
        for (node, is_apart) in possible_codes(draft) {
            let label = draft.labels.of(node);
            let receives_only = !draft.ties.listed().any(|tie| tie[0] == node);
            // Where there are weights, a code that is given is theirs, and may be a node's number too.
            if given.has(&label) && (is_apart || (receives_only && !has_values)) {
                blanks.codes.push(label);
            } else if receives_only && is_apart && (label != "0" || is_sole_answer(draft, node)) {
                let cause = format!("{} receives ties but sends none", excerpt(&label));
                given.question(&cause, &label, "it is a node")?;
            }
        }
        Ok(blanks)
    }
}

/// The nodes whose labels may be codes for "nobody", and whether each label stands apart from the others.
fn possible_codes(draft: &Draft) -> impl Iterator<Item = (u32, bool)> {
    const NOBODY: &str = "none nobody noone unknown missing noanswer";
    let given = &draft.ties.codes;
    let number = |node: u32| match &draft.labels {
        Labels::Counted => Ok(f64::from(node + 1)),
        Labels::Numbers(numbers) => Ok(numbers[node as usize] as f64),
        Labels::Names(names) => cells::number(&names[node as usize]).ok_or(&names[node as usize]),
    };
    let is_code = |number: f64| {
        given.has_number(number)
            || codes::is_unmistakable(number)
            || (number < 0.0 && codes::is_usual(number))
    };
    let numbers = (0..draft.nodes).rev().filter_map(move |node| number(node).ok());
    let greatest =
        numbers.fold(0.0, |most, number| if number > most && !is_code(number) { number } else { most });
    (0..draft.nodes).filter_map(move |node| match number(node) {
        Ok(number) if number <= 0.0 || number > 2.0 * greatest => {
            (number == 0.0 || is_code(number)).then_some((node, true))
        }
        Ok(number) => given.has_number(number).then_some((node, false)),
        Err(name) => (given.has_word(name) || (name.len() < 10 && headings::is_among(name, NOBODY)))
            .then_some((node, true)),
    })
}

/// Whether those who name this node name no other, although naming more is usual.
fn is_sole_answer(draft: &Draft, node: u32) -> bool {
    /// So many lists that number their nodes from 0 may be refused for nothing.
    const BY_CHANCE: f64 = 0.05;
    let mut degrees = vec![0u32; draft.nodes as usize];
    draft.ties.listed().for_each(|tie| degrees[tie[0] as usize] += 1);
    let senders = || draft.ties.listed().filter(|tie| tie[1] == node).map(|tie| degrees[tie[0] as usize]);
    let share = degrees.iter().filter(|&&degree| degree == 1).count() as f64
        / degrees.iter().filter(|&&degree| degree > 0).count() as f64;
    senders().all(|degree| degree == 1) && share.powf(senders().count() as f64) < BY_CHANCE
}

impl Layout<'_> {
    /// Refuses a stray word among numbers, and a comment that may be a tie; warns of names that are nearly the same.
    pub fn check_names(&self, draft: &Draft, has_hashtags: bool, notes: &mut Notes) -> Parsed<()> {
        let Labels::Names(names) = &draft.labels else { return Ok(()) };
        let (is_guessed, as_it_stands) = (self.source.format.is_none(), Flag::Format(Format::EdgeList));
        if let Some(line) = (has_hashtags && is_guessed).then(|| self.commented_tie(names)).flatten() {
            let cause = "this line may be a tie; if a node's name begins with # or %, put it in quotes";
            return Err(ask(cause, [(as_it_stands, "such lines are comments")])).at_line(line);
        }
        let (first, second) = names.split_at(draft.first_mode.unwrap_or(0) as usize);
        for mode in [first, second] {
            let words: Vec<&String> = mode.iter().filter(|name| cells::whole(name).is_none()).collect();
            let are_stray = 2 * words.len() < mode.len() && words.len() <= 2.max(mode.len() / 100);
            if let Some(&word) = words.first().filter(|_| are_stray && is_guessed) {
                let nobody = (Flag::Missing(word.clone()), "it stands for no node");
                let readings = [(as_it_stands, "nodes have both names and numbers"), nobody];
                let cause = expected("a node's number", word).what;
                return Err(ask(&cause, readings)).at_line(self.line_naming(word, &self.ends)?);
            }
            let mut spellings = HashMap::new();
            let alike =
                mode.iter().find_map(|name| Some([spellings.insert(spelling::loose(name), name)?, name]));
            if let Some(both) = alike.filter(|_| self.source.spelling != Some(Spelling::Exact)) {
                notes.warn(format!("{} were read as different nodes", choice::shown(both)));
            }
        }
        Ok(())
    }

    /// The first comment that is like a tie to one of these nodes.
    fn commented_tie(&self, names: &[String]) -> Option<usize> {
        let known: HashSet<&str> = names.iter().map(String::as_str).collect();
        let names_a_node = |row: &Cells| self.ends.iter().any(|&end| known.contains(cell(row, end)));
        let is_tie =
            |row: &Cells| row.len() == self.width && row[0].starts_with(['#', '%']) && names_a_node(row);
        let line = find_row(&Rows { keeps_hashes: true, ..self.rows.clone() }, is_tie).ok()??;
        (!self.rows.text.lines().nth(line - 1)?.trim_start().starts_with(['"', '\''])).then_some(line)
    }

    /// The first line with this name in one of these columns.
    pub fn line_naming(&self, name: &str, columns: &[usize]) -> Parsed<usize> {
        Ok(find_row(&self.rows, |row| columns.iter().any(|&column| cell(row, column) == name))?.unwrap_or(1))
    }
}
