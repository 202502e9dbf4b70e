//! Checks on the nodes that an edge list turned out to have.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::header::find_row;
use super::layout::Layout;
use crate::error::Result;
use crate::graph::{Column, Labels};
use crate::read::cells::{self, Cells};
use crate::read::doubt::{Flag, Notes};
use crate::read::draft::Draft;
use crate::read::sheet::Rows;
use crate::read::tables::spelling;
use crate::read::text::excerpt;
use crate::read::{Format, Source, Spelling, codes};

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
    pub fn of(
        draft: &Draft,
        spellings: &BTreeSet<String>,
        has_values: bool,
        notes: &mut Notes,
    ) -> Result<Self, String> {
        let (given, mut blanks) = (&draft.ties.codes, Self::default());
        let names = if let Labels::Names(names) = &draft.labels { &names[..] } else { &[] };
        for spelling in spellings.iter().filter(|spelling| !given.has_word(spelling)) {
            let is_alike = |name: &&String| {
                name.len() == spelling.len() && name.bytes().all(|byte| byte.is_ascii_uppercase())
            };
            if is_alike(&spelling) && 2 * names.iter().filter(is_alike).count() > names.len() {
                given.question(
                    &format!("{} is like the nodes' names", excerpt(spelling)),
                    spelling,
                    "it is a node",
                    notes,
                )?;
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
                given.question(
                    &format!("{} receives ties but sends none", excerpt(&label)),
                    &label,
                    "it is a node",
                    notes,
                )?;
            }
        }
        Ok(blanks)
    }
}

/// The nodes whose labels may be codes for "nobody", and whether each label stands apart from the others.
fn possible_codes(draft: &Draft) -> impl Iterator<Item = (u32, bool)> {
    const NOBODY: [&str; 6] = ["none", "nobody", "noone", "unknown", "missing", "noanswer"];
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
        Err(name) => (given.has_word(name)
            || (name.len() < 10 && NOBODY.contains(&cells::keyword(name).as_str())))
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

/// Refuses a stray word among numbers, and a comment that may be a tie; warns of names that are nearly the same.
pub fn check_names(
    layout: &Layout,
    draft: &Draft,
    has_hashtags: bool,
    source: &Source,
    notes: &mut Notes,
) -> Result<()> {
    let Labels::Names(names) = &draft.labels else { return Ok(()) };
    let (text, as_it_stands) = (layout.rows.text, Flag::Format(Format::EdgeList));
    if has_hashtags && source.format.is_none() {
        let known: HashSet<&str> = names.iter().map(String::as_str).collect();
        let is_tie = |row: &Cells| {
            let is_known = |&end: &usize| row.get(end).is_some_and(|name| known.contains(name.as_ref()));
            row.len() == layout.width && row[0].starts_with(['#', '%']) && layout.ends.iter().any(is_known)
        };
        let is_comment = |&line: &usize| {
            text.lines().nth(line - 1).is_some_and(|line| !line.trim_start().starts_with(['"', '\'']))
        };
        if let Some(line) = find_row(&Rows { keeps_hashes: true, ..layout.rows.clone() }, is_tie)
            .ok()
            .flatten()
            .filter(is_comment)
        {
            let cause = "this line may be a tie; if a node's name begins with # or %, put it in quotes";
            return Err(text.fault(line, notes.ask(cause, [(as_it_stands, "such lines are comments")])));
        }
    }
    let (first, second) = names.split_at(draft.first_mode.unwrap_or(0) as usize);
    for mode in [first, second] {
        let words: Vec<&String> = mode.iter().filter(|name| cells::whole(name).is_none()).collect();
        let are_stray = 2 * words.len() < mode.len() && words.len() <= 2.max(mode.len() / 100);
        if let Some(&word) = words.first().filter(|_| are_stray && source.format.is_none()) {
            let readings = [
                (as_it_stands, "nodes have both names and numbers"),
                (Flag::Missing(word.clone()), "it stands for no node"),
            ];
            let advice = notes.ask(&format!("expected a node's number, found {}", excerpt(word)), readings);
            return Err(text.fault(line_naming(layout, word, &layout.ends)?, advice));
        }
        let mut spellings = HashMap::new();
        let alike = |name| Some((spellings.insert(spelling::loose(name), name)?, name));
        if let Some((one, other)) = mode
            .iter()
            .map(String::as_str)
            .find_map(alike)
            .filter(|_| source.spelling != Some(Spelling::Exact))
        {
            notes.warn(format!("{} and {} were read as different nodes", excerpt(one), excerpt(other)));
        }
    }
    Ok(())
}

/// The first line with this name in one of these columns.
pub fn line_naming(layout: &Layout, name: &str, columns: &[usize]) -> Result<usize> {
    let has_name =
        |row: &Cells| columns.iter().any(|&column| row.get(column).is_some_and(|cell| cell == name));
    Ok(find_row(&layout.rows, has_name)?.unwrap_or(1))
}
