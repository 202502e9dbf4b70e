//! Whether the two columns of an edge list are one set of nodes, or two modes.

use hashbrown::HashSet;

use super::layout::Layout;
use super::nodes::line_naming;
use crate::error::Result;
use crate::graph::Labels;
use crate::read::doubt::{Flag, Notes};
use crate::read::draft::Draft;
use crate::read::tables::headings;
use crate::read::text::excerpt;
use crate::read::{Source, cells};

/// Fewer ties than this often look like two modes by chance.
const FEWEST_TIES: usize = 8;
/// What the second mode usually is.
const GROUPS: [&str; 20] = [
    "event",
    "club",
    "group",
    "committee",
    "board",
    "organisation",
    "organization",
    "project",
    "course",
    "meeting",
    "paper",
    "movie",
    "film",
    "item",
    "product",
    "site",
    "plot",
    "plant",
    "habitat",
    "affiliation",
];

/// Refuses a list that was read as one mode but has the marks of two.
pub fn check_one(layout: &Layout, draft: &Draft, source: &Source, notes: &mut Notes) -> Result<()> {
    // Two modes have no direction.
    let is_directed = source.directed == Some(true) || draft.directed == Some(true);
    if source.two_mode.is_some() || is_directed || layout.is_konect || draft.lists_nodes {
        return Ok(());
    }
    let mut stands_in = vec![[false; 2]; draft.nodes as usize];
    // The ties that run to an earlier node, to the same and to a later one.
    let mut directions = [0usize; 3];
    for &[from, to] in draft.ties.listed() {
        (stands_in[from as usize][0], stands_in[to as usize][1]) = (true, true);
        directions[(to.cmp(&from) as i8 + 1) as usize] += 1;
    }
    let ties: usize = directions.iter().sum();
    let sizes = [0, 1].map(|end| stands_in.iter().filter(|node| node[end]).count());
    let names = layout.ends.map(|end| layout.columns.name(end));
    let [first, second] = names.map(|name| {
        headings::words(name).iter().any(|word| GROUPS.contains(&word.strip_suffix('s').unwrap_or(word)))
    });
    let names_differ = headings::stem(names[0]) != headings::stem(names[1])
        && !headings::are_paired(names[0], names[1])
        && headings::named_ends(&layout.columns.names).is_none();
    let names_groups = names_differ && first != second;

    let cause = if !stands_in.contains(&[true; 2]) {
        // A star, or pairs that share no node, are as likely in one mode.
        let is_telling = ties >= FEWEST_TIES && sizes[0].min(sizes[1]) > 1 && sizes[0].min(sizes[1]) < ties;
        (names_groups || is_telling).then_some("no node stands in both columns")
    } else if matches!(draft.labels, Labels::Names(_)) {
        None
    } else {
        // Numbered separately, each column fills the numbers up to its own size, and some rows look like loops.
        let spans = [0, 1].map(|end| stands_in.iter().rposition(|node| node[end]).map_or(0, |last| last + 1));
        let are_filled = stands_in[0] == [true; 2] && (0..2).all(|end| 4 * sizes[end] >= 3 * spans[end]);
        let has_loops = directions[1] > 0 && !source.loops;
        // The more other marks there are, the less the sizes need differ.
        let quarters = 2 + usize::from(has_loops) + usize::from(names_differ);
        let sizes_differ = 4 * spans[0].min(spans[1]) <= quarters * spans[0].max(spans[1]);
        // An undirected list often has the earlier node first in every row, or the later.
        let is_unordered = has_loops || (directions[0] > 0 && directions[2] > 0);
        let is_telling = ties >= FEWEST_TIES && is_unordered && are_filled && sizes_differ;
        (names_groups || is_telling).then_some("each column may number nodes of its own")
    };
    let Some(cause) = cause else { return Ok(()) };
    let mut readings = vec![
        (Flag::TwoMode(true), "the columns are two kinds of node, such as people and events"),
        (Flag::TwoMode(false), "they are the same nodes"),
    ];
    if layout.columns.count > 3 && source.ends.is_none() {
        readings.push((Flag::Ends("A,B".into()), "other columns hold the ends"));
    }
    Err(layout.columns.fault(notes.ask(cause, readings)))
}

/// Two modes may each be numbered from 1, but a name in both columns means a tie within a mode.
pub fn check_two(layout: &Layout, draft: &Draft, first: usize, notes: &mut Notes) -> Result<()> {
    match &draft.labels {
        Labels::Names(names) => {
            let senders: HashSet<&String> = names[..first].iter().collect();
            if let Some(name) =
                names[first..].iter().find(|name| senders.contains(name) && cells::whole(name).is_none())
            {
                let line = line_naming(layout, name, &layout.ends[..1])?.max(line_naming(
                    layout,
                    name,
                    &layout.ends[1..],
                )?);
                let what = "stands in both columns, so a tie lies within one mode; with --two-mode each column is one mode";
                return Err(layout.rows.text.fault(line, format!("{} {what}", excerpt(name))));
            }
        }
        Labels::Numbers(numbers)
            if numbers[first..].iter().any(|n| numbers[..first].binary_search(n).is_ok()) =>
        {
            notes.push("a number that stands in both columns is two nodes, one in each mode".into());
        }
        _ => {}
    }
    Ok(())
}
