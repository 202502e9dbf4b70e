//! The rows of an edge list, as ties.

use std::collections::BTreeSet;
use std::mem::take;

use super::layout::{Layout, link};
use super::nodes::Blanks;
use crate::error::{Result, refuse};
use crate::graph::Column;
use crate::read::cells::{self, Cells, Separator};
use crate::read::doubt::{Flag, Notes};
use crate::read::draft::Draft;
use crate::read::formats::node_index::{Names, NodeIndex, Numbers};
use crate::read::selection::Outcome;
use crate::read::tables::spelling;
use crate::read::text::excerpt;
use crate::read::ties::{Link, Ties, UNOBSERVED};
use crate::read::{Format, Source, limits};
use crate::words::counted;

/// What became of the rows.
#[derive(Default)]
pub struct Counts {
    /// Rows that name two nodes and meet the conditions.
    kept: usize,
    dropped: usize,
    lone: usize,
    /// The lines of those lone rows whose first end is empty.
    senderless: Vec<usize>,
    /// The spellings of a missing value that stood for a node.
    pub spellings: BTreeSet<String>,
    /// Whether a comment began as a hashtag does.
    pub has_hashtags: bool,
}

impl Counts {
    pub fn report(&self, layout: &Layout, source: &Source, notes: &mut Notes) -> Result<()> {
        let text = layout.rows.text;
        match self {
            Self { kept: 0, dropped: 1.., .. } => {
                refuse!("--where: no row of {} has {}", text.name, source.conditions.join(" and "))
            }
            Self { kept: 0, lone: 1.., .. } => return Err(layout.rows.fault("no row names two nodes")),
            Self { kept: 0, .. } => return Err(layout.rows.fault("no ties follow the header")),
            Self { kept, senderless, .. } if senderless.len() > 1 && 5 * senderless.len() > *kept => {
                let what =
                    "many rows leave out their first node, as merged cells do: fill it in on every row";
                return Err(text.fault(senderless[0], what));
            }
            _ => {}
        }
        if self.dropped > 0 {
            notes.push(format!("--where left out {}; their nodes stay", counted(self.dropped, "row")));
        }
        if self.lone > 0 {
            notes.push(format!(
                "{} named only one node, which was added without a tie",
                counted(self.lone, "row")
            ));
        }
        Ok(())
    }
}

/// Reads the nodes as numbers, or failing that as names.
pub fn read(
    layout: &Layout,
    blanks: &Blanks,
    source: &Source,
    ties: &Ties,
    notes: &mut Notes,
) -> Result<(Draft, Counts)> {
    match read_as::<Numbers>(layout, layout.numbers.clone(), blanks, source, ties.clone(), notes)? {
        Some(read) => Ok(read),
        // A count of nodes says nothing about their names.
        None => Ok(read_as::<Names>(layout, 0..0, blanks, source, ties.clone(), notes)?
            .expect("any cell can be a name")),
    }
}

/// Nothing if a node does not suit this kind of index. `numbers` are nodes even if they have no tie.
fn read_as<'a, Index: NodeIndex<'a>>(
    layout: &Layout<'a>,
    numbers: std::ops::Range<u64>,
    blanks: &Blanks,
    source: &Source,
    mut ties: Ties,
    notes: &mut Notes,
) -> Result<Option<(Draft, Counts)>> {
    let mut rows = layout.rows.clone();
    let bytes = rows.text.body.len();
    let second = usize::from(layout.two_mode);
    let mut modes: Vec<Index> = (0..=second).map(|_| Index::new(bytes)).collect();
    let lists_nodes = !numbers.is_empty();
    numbers.for_each(|number| _ = modes[0].numbered(number));
    let usual = if layout.directed == Some(false) { Link::Edge } else { Link::Arc };
    let is_plain = layout.ends == [0, 1]
        && layout.width == 2
        && layout.columns.names.len() <= 2
        && layout.selecting.is_empty()
        && blanks.codes.is_empty();
    let (mut counts, mut has_arcs, mut cells) = (Counts::default(), false, Cells::new());
    loop {
        let mut ahead = rows.lines.clone();
        if is_plain
            && let Some(([from, to], "")) =
                ahead.next().and_then(|line| cells::leading_pair(line, rows.separator))
        {
            rows.lines = ahead;
            let tie = [modes[0].numbered(from), modes[second].numbered(to)];
            ties.add_plain(usual, tie).map_err(|what| rows.fault(what))?;
            counts.kept += 1;
            continue;
        }
        if !rows.next(&mut cells)? {
            break;
        }
        check_row(&cells, rows.lines.rest, layout, source, notes).map_err(|what| rows.fault(what))?;
        let link = layout.link.and_then(|column| link(cells.get(column)?)).unwrap_or(usual);
        let outcome = layout.outcome(&cells);
        let are_blank = layout.ends.map(|end| blanks.has(&cells[end]));
        let weight = match (outcome, are_blank) {
            (Outcome::Kept, [false, false]) => {
                weight(&cells, layout, source, &ties, notes).map_err(|what| rows.fault(what))?
            }
            _ => UNOBSERVED,
        };
        if cells[layout.ends[0]].is_empty() {
            counts.senderless.push(rows.lines.number);
        }
        let mut ends = [None; 2];
        for (end, mode) in [0, second].into_iter().enumerate() {
            let name = take(&mut cells[layout.ends[end]]);
            if are_blank[end] {
                counts.spellings.extend(Column::spells_missing(&name).then(|| name.into()));
                continue;
            }
            // Under a count of nodes, `007` is node 7.
            let node =
                lists_nodes.then(|| cells::whole(&name)).flatten().map(|number| modes[mode].numbered(number));
            let Some(node) = node.or_else(|| modes[mode].named(name)) else { return Ok(None) };
            ends[end] = Some(node);
        }
        match ends {
            _ if outcome == Outcome::Dropped => counts.dropped += 1,
            [Some(from), Some(to)] => {
                counts.kept += 1;
                has_arcs |= link == Link::Arc;
                ties.add(link, [from, to], weight).map_err(|what| rows.fault(what))?;
            }
            _ => counts.lone += 1,
        }
    }
    counts.has_hashtags = rows.hashtags > 0;
    let first_mode = layout.two_mode.then(|| modes[0].len() as u32);
    let nodes = limits::nodes(modes.iter().map(|mode| mode.len() as u64).sum(), bytes)
        .map_err(|what| rows.fault(what))?;
    modes.iter_mut().for_each(Index::sort);
    let offset = first_mode.unwrap_or(0);
    ties.renumber(|[from, to]| [modes[0].rank(from), offset + modes[second].rank(to)]);
    let directed = if layout.link.is_some() { Some(has_arcs) } else { layout.directed };
    let draft =
        Draft { labels: Index::labels(modes), lists_nodes, first_mode, directed, ..Draft::new(nodes, ties) };
    Ok(Some((draft, counts)))
}

/// Any text can be a name, so a line that is no tie would otherwise become one. `rest` is the text below it.
fn check_row(
    cells: &Cells,
    rest: &str,
    layout: &Layout,
    source: &Source,
    notes: &mut Notes,
) -> Result<(), String> {
    let found = || excerpt(&cells.join(" "));
    let [Some(from), Some(to)] = layout.ends.map(|end| cells.get(end)) else {
        return Err(format!("expected two nodes, found {}", found()));
    };
    // Rows of uneven length are the mark of unquoted names with spaces, or of an adjacency list.
    let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let (width, fits) = match layout.columns.names.len() {
        0 if layout.is_konect => (layout.width, filled <= layout.width.max(4)),
        0 if layout.weight == Some(2) && layout.width.max(filled) <= 3 => (layout.width, true),
        0 => (layout.width, (filled..=cells.len()).contains(&layout.width)),
        _ => (layout.columns.count, filled <= layout.columns.count),
    };
    if !fits {
        let cause = format!(
            "expected {} like the rest, found {}; a name that holds the separator needs quotes",
            counted(width, "column"),
            found()
        );
        return Err(notes.ask(
            &cause,
            [(Flag::Format(Format::AdjacencyList), "a line lists a node and all its neighbours")],
        ));
    }
    if [from, to] == layout.ends.map(|end| layout.columns.name(end)) && cells::is_word(from) {
        return Err(
            "the header comes again, as if two files had been joined: keep one of them, or remove this line"
                .into(),
        );
    }
    let is_last = || !rest.contains(char::is_alphanumeric);
    if (to.is_empty() || (is_last() && (to == from || !cells::is_word(to)))) && spelling::is_total(from) {
        return Err("this looks like a row of totals, not a tie: remove it".into());
    }
    if to.is_empty() && source.format.is_none() && (from.contains(": ") || from.split(' ').count() > 4) {
        let cause = format!("{} stands alone in a row; if it is a remark, remove it", excerpt(from));
        return Err(notes.ask(&cause, [(Flag::Format(Format::EdgeList), "it is a node without a tie")]));
    }
    Ok(())
}

fn weight(
    cells: &Cells,
    layout: &Layout,
    source: &Source,
    ties: &Ties,
    notes: &mut Notes,
) -> Result<f64, String> {
    let Some((column, mut cell)) =
        layout.weight.and_then(|column| Some((column, cells.get(column)?.as_ref())))
    else {
        return Ok(1.0);
    };
    // networkx writes `{'weight': 2.5, 'colour': 'red'}`.
    if str::starts_with(cell, '{') {
        let key =
            source.weight_column.as_deref().filter(|name| name.parse::<usize>().is_err()).unwrap_or("weight");
        let after = ['\'', '"'].iter().find_map(|quote| cell.split_once(&format!("{quote}{key}{quote}:")));
        let Some((_, after)) = after else { return Ok(1.0) };
        let value = after.split([',', '}', ')']).next().unwrap_or("");
        cell = value.rsplit('(').next().unwrap_or(value).trim_matches([' ', '\'']);
    }
    let weight = match cells::weight(cell) {
        Some(weight) => weight,
        None if ties.codes.has_word(cell) => return Ok(UNOBSERVED),
        // A column that holds no weight at all says nothing.
        None if Column::spells_missing(cell) => {
            if layout.has_values {
                UNOBSERVED
            } else {
                1.0
            }
        }
        None => {
            return Err(format!(
                "expected a weight, found {}; a name that holds the separator needs quotes, and --weight-column none ignores weights",
                excerpt(cell)
            ));
        }
    };
    if layout.is_weight_in_doubt && (weight == 0.0 || weight.is_nan()) {
        let readings = [
            (layout.columns.key(column), "0 there means no tie, and a missing value no answer"),
            ("none".into(), "every row is a tie"),
        ];
        let cause =
            format!("{} may hold weights, or may only describe the ties", layout.columns.shown(column));
        return Err(notes.ask(&cause, readings.map(|(key, meaning)| (Flag::WeightColumn(key), meaning))));
    }
    // Semicolons go with decimal commas. Elsewhere `1,250` is ambiguous, if its size matters.
    let matters =
        layout.rows.separator != Separator::Mark(';') && (source.min_weight.is_some() || ties.is_covariate());
    if matters && cell.contains(',') && Column::number(cell, '.').is_some_and(|value| value != weight) {
        return Err(format!(
            "the comma in {} may mark decimals or thousands: write it with a point, or without",
            excerpt(cell)
        ));
    }
    Ok(weight)
}
