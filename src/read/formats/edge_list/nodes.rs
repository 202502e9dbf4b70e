//! Checks on the nodes that an edge list turned out to have.

use hashbrown::{HashMap, HashSet};

use super::layout::Layout;
use crate::error::Result;
use crate::graph::{Column, Labels};
use crate::read::cells::{self, Cells};
use crate::read::doubt::{Notes, Reading, Support, typed, weigh};
use crate::read::draft::Draft;
use crate::read::tables::spelling;
use crate::read::text::excerpt;
use crate::read::{Source, codes};
use crate::words::counted;

/// Which cells at the end of a tie name no node.
#[derive(Default, PartialEq, Clone)]
pub struct Blanks {
    /// The spellings of a missing value that are names here, as `NA` is for Namibia and `NAN` for an airport.
    pub names: Vec<String>,
    pub codes: Vec<String>,
}

impl Blanks {
    pub fn has(&self, cell: &str) -> bool {
        // Nan and Na are people, or sodium.
        let is_spelling = || {
            Column::spells_missing(cell)
                && !matches!(cell, "Nan" | "Na")
                && !self.names.iter().any(|name| name == cell)
        };
        let is_code = |code: &String| {
            code == cell || cells::number(code).is_some_and(|n| Some(n) == cells::number(cell))
        };
        cell.is_empty() || is_spelling() || self.codes.iter().any(is_code)
    }

    /// What the nodes of a first reading show. `passed` has the spellings that it passed over, and at which ends.
    pub fn revised(
        &self,
        layout: &Layout,
        draft: &Draft,
        passed: &[(String, [bool; 2])],
        notes: &mut Notes,
    ) -> Result<Self, String> {
        let given = &draft.ties.codes;
        let mut revised = self.clone();
        let names = if let Labels::Names(names) = &draft.labels { &names[..] } else { &[] };
        for (spelling, ends) in passed.iter().filter(|(spelling, _)| !given.has_word(spelling)) {
            let is_code = |name: &str| {
                name.len() == spelling.len() && name.bytes().all(|byte| byte.is_ascii_uppercase())
            };
            let is_alike =
                is_code(spelling) && 2 * names.iter().filter(|name| is_code(name)).count() > names.len();
            let is_at_both = *ends == [true; 2] && !names.is_empty();
            let is_node = (is_alike && is_at_both) || (given.are_all && (is_alike || is_at_both));
            let readings = [
                Reading::new(
                    false,
                    Support::graded(!is_alike && !is_node, !given.are_all),
                    "it stands for no node",
                    format!("--missing {}", typed(spelling)),
                ),
                Reading::new(
                    true,
                    Support::graded(is_node, is_alike || is_at_both),
                    "it is a node",
                    "--missing none",
                ),
            ];
            if weigh(&format!("{} stands where a node would", excerpt(spelling)), readings, notes)? {
                revised.names.push(spelling.clone());
            }
        }
        let ties = || draft.ties.lists.iter().flatten();
        for (node, is_apart) in possible_codes(draft) {
            let label = draft.labels.of(node);
            let receives_only = !ties().any(|tie| tie[0] == node);
            if given.has(&label) {
                // Where there are weights, the code is theirs, and may be a node's number too.
                if is_apart || (receives_only && !layout.has_values) {
                    revised.codes.push(label);
                }
            } else if receives_only && is_apart && (label != "0" || is_sole_answer(draft, node)) {
                let cause = format!("{} receives ties but sends none", excerpt(&label));
                given.question(&cause, &label, "it is a node", notes)?;
            }
        }
        Ok(revised)
    }
}

/// The nodes whose labels may be codes for "nobody", and whether each label stands apart from the others.
fn possible_codes(draft: &Draft) -> Vec<(u32, bool)> {
    const NOBODY: [&str; 6] = ["none", "nobody", "noone", "unknown", "missing", "noanswer"];
    let given = &draft.ties.codes;
    match &draft.labels {
        Labels::Counted if given.is_empty() => vec![],
        Labels::Counted => (0..draft.nodes)
            .filter(|&node| given.has_number(f64::from(node + 1)))
            .map(|node| (node, false))
            .collect(),
        Labels::Numbers(numbers) => {
            let is_code =
                |number: u64| given.has_number(number as f64) || codes::is_unmistakable(number as f64);
            let last = numbers.iter().rposition(|&number| !is_code(number)).unwrap_or(0);
            let is_apart =
                |node: usize| numbers[node] == 0 || (node > last && numbers[node] / 2 > numbers[last]);
            let nodes =
                (0..numbers.len()).filter(|&node| is_apart(node) || given.has_number(numbers[node] as f64));
            nodes.map(|node| (node as u32, is_apart(node))).collect()
        }
        Labels::Names(names) => {
            let is_code = |name: &str| {
                let is_nobody = name.len() < 10 && NOBODY.contains(&cells::keyword(name).as_str());
                given.has(name)
                    || is_nobody
                    || (name.starts_with('-') && cells::number(name).is_some_and(codes::is_usual))
            };
            let numbers = names
                .iter()
                .filter(|name| name.ends_with(|c: char| c.is_ascii_digit()) && cells::number(name).is_some())
                .count();
            // Among names, a lone number is no name; among numbers, one that is 0 or more may be a node.
            let is_lone = |name: &str| {
                numbers <= 2
                    && names.len() > 4
                    && cells::number(name).is_some_and(|n| n == 0.0 || codes::is_unmistakable(n))
            };
            let is_apart = |name: &str| {
                numbers <= 2
                    || cells::whole(name)
                        .is_none_or(|n| codes::is_unmistakable(n as f64) && n as usize > 2 * names.len())
            };
            (0..)
                .zip(names)
                .filter(|(_, name)| is_code(name) || is_lone(name))
                .map(|(node, name)| (node, is_apart(name)))
                .collect()
        }
    }
}

/// Whether several nodes name this one and no other, although naming more is usual.
fn is_sole_answer(draft: &Draft, node: u32) -> bool {
    let ties = || draft.ties.lists.iter().flatten();
    let mut degrees = vec![0u32; draft.nodes as usize];
    ties().for_each(|tie| degrees[tie[0] as usize] += 1);
    let senders = || ties().filter(|tie| tie[1] == node).map(|tie| degrees[tie[0] as usize]);
    senders().count() > 1 && senders().all(|degree| degree == 1) && degrees.iter().any(|&degree| degree > 1)
}

/// Warns of a network of one mode in which no node both sends and receives.
pub fn check_for_modes(draft: &Draft, source: &Source, notes: &mut Notes) {
    /// Fewer ties than this are often so by chance.
    const FEWEST_TIES: usize = 8;
    let ties = || draft.ties.lists.iter().flatten();
    let mut roles = vec![0u8; draft.nodes as usize];
    let mut has_both = |(node, role): (u32, u8)| {
        roles[node as usize] |= role;
        roles[node as usize] == 3
    };
    if source.two_mode.is_none()
        && !ties().any(|tie| has_both((tie[0], 1)) | has_both((tie[1], 2)))
        && ties().count() >= FEWEST_TIES
    {
        notes.warn(
            "no node stands in both columns, but they were read as one mode: give --two-mode or --one-mode"
                .into(),
        );
    }
}

/// Refuses a header that comes again, as where files were joined, and a last row of totals.
fn check_strays(layout: &Layout, names: &[String]) -> Result<()> {
    let text = layout.rows.text;
    let is_node = |name: &str| names.iter().any(|node| node == name);
    if let Some(header) = &layout.end_names
        && header.iter().all(|name| is_node(name))
        && let line = line_naming(layout, &header[0], &[0])?
        && line == line_naming(layout, &header[1], &[1])?
    {
        return Err(text.fault(
            line,
            "the header comes again, as if two files had been joined: keep one of them, or remove this line",
        ));
    }
    if let Some(total) = names.iter().rev().take(2).find(|name| spelling::is_total(name))
        && names.last().is_some_and(|last| last == total || cells::number(last).is_some())
        && let line = line_naming(layout, total, &[0])?
        && text.lines().skip(line).all(|line| !line.contains(char::is_alphanumeric))
        && line_naming(layout, total, &[1])? >= line
        && text
            .lines()
            .nth(line - 1)
            .is_some_and(|line| line.trim_start_matches('"').starts_with(total.as_str()))
    {
        return Err(
            text.fault(line, format!("{} looks like a row of totals, not a tie: remove it", excerpt(total)))
        );
    }
    Ok(())
}

/// Any text can be a name, so a damaged line would otherwise become a node.
pub fn check_names(layout: &Layout, draft: &Draft, source: &Source, notes: &mut Notes) -> Result<()> {
    let Labels::Names(names) = &draft.labels else { return Ok(()) };
    check_strays(layout, names)?;
    let (first, second) = names.split_at(draft.first_mode.unwrap_or(0) as usize);
    for mode in [first, second] {
        let words: Vec<&String> = mode.iter().filter(|name| cells::whole(name).is_none()).collect();
        let are_stray = words.len() < mode.len() - words.len() && words.len() <= 2.max(mode.len() / 100);
        if are_stray
            && source.format.is_none()
            && let Some(word) = words.first()
        {
            return Err(layout.rows.text.fault(
                line_naming(layout, word, &[0, 1])?,
                format!(
                    "expected a node's number, found {}; if nodes have both names and numbers, give --format \
                 edge-list, and if it stands for no node, --missing={}",
                    excerpt(word),
                    typed(word)
                ),
            ));
        }
    }
    if let Some(name) = names.iter().find(|name| matches!(name.as_str(), "Nan" | "Na")) {
        notes.warn(format!("{} was read as a node's name, not as a missing value", excerpt(name)));
    }
    for mode in [first, second] {
        let mut spellings = HashMap::new();
        let alike = |name| Some((spellings.insert(spelling::loose(name), name)?, name));
        if let Some((one, other)) = mode.iter().map(String::as_str).find_map(alike) {
            notes.warn(format!("{} and {} were read as different nodes", excerpt(one), excerpt(other)));
        }
    }
    Ok(())
}

/// Two modes may each be numbered from 1, but a name in both columns means a tie within a mode.
pub fn check_modes(layout: &Layout, draft: &Draft, first: usize, notes: &mut Notes) -> Result<()> {
    match &draft.labels {
        Labels::Names(names) => {
            let senders: HashSet<&String> = names[..first].iter().collect();
            if let Some(name) =
                names[first..].iter().find(|name| senders.contains(name) && cells::whole(name).is_none())
            {
                let line = line_naming(layout, name, &[0])?.max(line_naming(layout, name, &[1])?);
                return Err(layout.rows.text.fault(line, format!(
                    "{} stands in both columns, so a tie lies within one mode; with --two-mode each column \
                     is one mode",
                    excerpt(name)
                )));
            }
        }
        Labels::Numbers(numbers) if !layout.is_konect => {
            let shared =
                numbers[first..].iter().filter(|n| numbers[..first].binary_search(n).is_ok()).count();
            if shared > 0 {
                let numbers = counted(shared, "number");
                notes.warn(format!(
                    "found {numbers} in both columns, and read each as two nodes, one in each mode"
                ));
            }
        }
        _ => {}
    }
    Ok(())
}

/// The first line with this name at one of these ends.
fn line_naming(layout: &Layout, name: &str, ends: &[usize]) -> Result<usize> {
    let (mut rows, mut cells) = (layout.rows.clone(), Cells::new());
    while rows.next(&mut cells)?
        && !ends.iter().any(|&end| cells.get(layout.ends[end]).is_some_and(|cell| cell == name))
    {}
    Ok(rows.lines.number)
}
