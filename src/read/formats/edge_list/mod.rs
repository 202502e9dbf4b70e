//! Edge lists: one tie on each line.
//!
//! `top` reads the header, `ends` and `others` weigh what each column is, and `layout` gathers their answers.
//! The rows are then read, and `nodes` checks what came of them.

mod columns;
mod ends;
mod layout;
mod nodes;
mod others;
mod top;

use std::mem::take;

pub use top::names_its_columns;

use super::node_index::{Names, NodeIndex, Numbers};
use crate::error::{Error, Result, refuse};
use crate::graph::{Column, Labels};
use crate::read::cells::{self, Cells, Separator};
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::selection::Outcome;
use crate::read::sheet::Sheet;
use crate::read::tables::spelling;
use crate::read::text::excerpt;
use crate::read::ties::{Link, Ties, UNOBSERVED};
use crate::read::{Source, limits};
use crate::words::counted;
use layout::{Layout, link};
use nodes::Blanks;

pub fn parse(sheet: &Sheet, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    sheet.note_titles(&mut notes.notices);
    let mut layout = Layout::new(sheet, source, notes)?;
    let blanks = Blanks::default();
    let (mut draft, mut counts) = read_any(&mut layout, &blanks, source, &ties)?;
    let revised = blanks.revised(&layout, &draft, &counts.passed, notes);
    let revised = revised.map_err(|what| Error::Input(what).within(layout.rows.text.name))?;
    if revised != blanks {
        drop(draft);
        (draft, counts) = read_any(&mut layout, &revised, source, &ties)?;
    }
    if draft.nodes == 0 {
        return Err(layout.rows.fault("no ties follow the header"));
    }
    counts.report(&layout, &draft, source, notes)?;
    nodes::check_names(&layout, &draft, source, notes)?;
    match draft.first_mode {
        Some(first) => {
            nodes::check_modes(&layout, &draft, first as usize, notes)?;
            draft.set_modes(first, source);
        }
        None => nodes::check_for_modes(&draft, source, notes),
    }
    Ok(draft)
}

/// The rows that were not plain ties.
#[derive(Default)]
struct Counts {
    /// Rows that name two nodes and meet the conditions.
    kept: usize,
    dropped: usize,
    lone: usize,
    /// The lines of those lone rows whose first end is empty.
    senderless: Vec<usize>,
    /// A lone name that is more like a sentence.
    remark: Option<String>,
    /// The spellings of a missing value that stood for a node, and at which ends.
    passed: Vec<(String, [bool; 2])>,
    /// Ties without a weight, and those among them that count as unobserved although their cell is only empty.
    unweighted: usize,
    empty: usize,
    hashtags: usize,
}

impl Counts {
    fn pass_over(&mut self, cell: &str, end: usize) {
        if cell.contains(char::is_alphabetic) && Column::spells_missing(cell) {
            let index = self.passed.iter().position(|passed| passed.0 == cell).unwrap_or_else(|| {
                self.passed.push((cell.into(), [false; 2]));
                self.passed.len() - 1
            });
            self.passed[index].1[end] = true;
        }
    }

    fn report(&self, layout: &Layout, draft: &Draft, source: &Source, notes: &mut Notes) -> Result<()> {
        let text = layout.rows.text;
        if self.dropped > 0 && self.kept == 0 {
            refuse!("--where: no row of {} has {}", text.name, source.conditions.join(" and "));
        }
        if self.lone > 0 && self.kept == 0 {
            return Err(layout.rows.fault("no row names two nodes"));
        }
        if self.senderless.len() > 1 && 5 * self.senderless.len() > self.kept {
            return Err(text.fault(
                self.senderless[0],
                "many rows leave out their first node, as merged cells do: fill it in on every row",
            ));
        }
        if let Some(remark) = &self.remark {
            notes.warn(format!(
                "{} stands alone in a row and became a node; if it is a remark, remove it",
                excerpt(remark)
            ));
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
        if self.unweighted > 0 && self.unweighted < self.kept {
            notes.push(format!(
                "{} had a missing weight, which was read as 1",
                counted(self.unweighted, "tie")
            ));
        }
        if self.empty > 0 {
            notes.warn(format!(
                "guessed that {} with an empty weight were not observed; --weight-column none makes every row a tie",
                counted(self.empty, "dyad")
            ));
        }
        if self.hashtags > 0 && matches!(draft.labels, Labels::Names(_)) {
            let lines = counted(self.hashtags, "line");
            notes.warn(format!(
                "skipped {lines} as comments; if a node's name begins with # or %, put it in quotes"
            ));
        }
        Ok(())
    }
}

/// Reads the nodes as numbers, or failing that as names.
fn read_any(layout: &mut Layout, blanks: &Blanks, source: &Source, ties: &Ties) -> Result<(Draft, Counts)> {
    if let Some(read) = read::<Numbers>(layout, blanks, source, ties.fresh())? {
        return Ok(read);
    }
    // A count of nodes says nothing about their names.
    layout.numbers = None;
    Ok(read::<Names>(layout, blanks, source, ties.fresh())?.expect("any cell can be a name"))
}

/// Nothing if a node does not suit this kind of index.
fn read<'a, Index: NodeIndex<'a>>(
    layout: &Layout<'a>,
    blanks: &Blanks,
    source: &Source,
    mut ties: Ties,
) -> Result<Option<(Draft, Counts)>> {
    let mut rows = layout.rows.clone();
    let bytes = rows.text.body.len();
    let second = usize::from(layout.two_mode);
    let mut modes: Vec<Index> = (0..=second).map(|_| Index::new(bytes)).collect();
    for number in layout.numbers.clone().unwrap_or_default() {
        modes[0].numbered(number);
    }
    let usual = if layout.directed == Some(false) { Link::Edge } else { Link::Arc };
    let is_plain = layout.ends == [0, 1]
        && layout.width == 2
        && layout.named_columns.is_none_or(|n| n == 2 || layout.is_konect)
        && layout.selecting.is_empty()
        && blanks.codes.is_empty();
    let mut counts = Counts::default();
    let mut has_arcs = false;
    let mut cells = Cells::new();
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
        check_width(&cells, layout).map_err(|what| rows.fault(what))?;
        let link = layout.link.and_then(|column| link(cells.get(column)?)).unwrap_or(usual);
        let outcome = layout.outcome(&cells);
        let [from, to] = layout.ends.map(|end| &cells[end]);
        if to.is_empty() && spelling::is_total(from) {
            return Err(rows.fault("this looks like a row of totals, not a tie: remove it"));
        }
        let weight = match outcome {
            Outcome::Kept if !blanks.has(from) && !blanks.has(to) => {
                row_weight(&cells, layout, source, &ties, &mut counts).map_err(|what| rows.fault(what))?
            }
            _ => UNOBSERVED,
        };
        if from.is_empty() {
            counts.senderless.push(rows.lines.number);
        } else if to.is_empty() && (from.contains(": ") || from.split(' ').count() > 4) {
            counts.remark = Some(from.to_string());
        }
        let mut ends = [None; 2];
        for (end, mode) in [0, second].into_iter().enumerate() {
            let name = take(&mut cells[layout.ends[end]]);
            if blanks.has(&name) {
                counts.pass_over(&name, end);
                continue;
            }
            // Under a count of nodes, `007` is node 7.
            let number = layout.numbers.as_ref().and_then(|_| cells::whole(&name));
            let node = number.map(|number| modes[mode].numbered(number));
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
    counts.hashtags = rows.hashtags;
    let first_mode = modes[0].len() as u32;
    let nodes = limits::nodes(modes.iter().map(|mode| mode.len() as u64).sum(), bytes)
        .map_err(|what| rows.fault(what))?;
    modes.iter_mut().for_each(Index::sort);
    let offset = if layout.two_mode { first_mode } else { 0 };
    ties.renumber(|[from, to]| [modes[0].rank(from), offset + modes[second].rank(to)]);
    let draft = Draft {
        labels: Index::labels(modes),
        lists_nodes: layout.numbers.is_some(),
        first_mode: layout.two_mode.then_some(first_mode),
        directed: if layout.link.is_some() { Some(has_arcs) } else { layout.directed },
        ..Draft::new(nodes, ties)
    };
    Ok(Some((draft, counts)))
}

fn row_weight(
    cells: &Cells,
    layout: &Layout,
    source: &Source,
    ties: &Ties,
    counts: &mut Counts,
) -> Result<f64, String> {
    let Some(cell) = layout.weight.and_then(|column| cells.get(column)) else { return Ok(1.0) };
    if ties.codes.has_word(cell) {
        return Ok(UNOBSERVED);
    }
    let Some(weight) = weight(cell, source)? else {
        // A column that holds no weight at all says nothing.
        if !layout.has_values {
            counts.unweighted += 1;
            return Ok(1.0);
        }
        counts.empty += usize::from(cell.is_empty());
        return Ok(UNOBSERVED);
    };
    // Semicolons go with decimal commas. Elsewhere `1,250` is ambiguous, if its size matters.
    let weighs_exactly = layout.rows.separator != Separator::Mark(';')
        && (source.min_weight.is_some() || ties.weights.is_some());
    if weighs_exactly && cell.contains(',') && Column::number(cell, '.').is_some_and(|value| value != weight)
    {
        return Err(format!(
            "the comma in {} may mark decimals or thousands: write it with a point, or without",
            excerpt(cell)
        ));
    }
    Ok(weight)
}

/// Rows of uneven length are the mark of unquoted names with spaces, or of an adjacency list.
fn check_width(cells: &Cells, layout: &Layout) -> Result<(), String> {
    let width = layout.width;
    let found = || excerpt(&cells.join(" "));
    if cells.len() <= layout.ends[0].max(layout.ends[1]) {
        return Err(format!("expected two nodes, found {}", found()));
    }
    let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let has_optional_weight = width.max(filled) <= 3 && layout.weight == Some(2);
    let fits = match layout.named_columns {
        Some(columns) => filled <= columns,
        None => (filled..=cells.len()).contains(&width) || has_optional_weight,
    };
    if fits {
        return Ok(());
    }
    Err(format!(
        "expected {} like the rest, found {}: {}; each line holds one tie, and a name that holds the \
         separator needs quotes; if a line lists a node and all its neighbours, give --format adjacency-list",
        counted(layout.named_columns.unwrap_or(width), "column"),
        cells.len(),
        found()
    ))
}

/// Nothing for a missing weight.
fn weight(cell: &str, source: &Source) -> Result<Option<f64>, String> {
    let mut value = cell;
    // networkx writes `{'weight': 2.5, 'colour': 'red'}`.
    if cell.starts_with('{') {
        let key =
            source.weight_column.as_deref().filter(|name| name.parse::<usize>().is_err()).unwrap_or("weight");
        let after = ['\'', '"'].iter().find_map(|quote| cell.split_once(&format!("{quote}{key}{quote}:")));
        let Some((_, after)) = after else { return Ok(Some(1.0)) };
        value = after.split([',', '}', ')']).next().unwrap_or("");
        value = value.rsplit('(').next().unwrap_or(value).trim_matches([' ', '\'']);
    }
    match cells::weight(value) {
        None if !Column::spells_missing(value) => Err(format!(
            "expected a weight, found {}; a name that holds the separator needs quotes, and \
             --weight-column none ignores weights",
            excerpt(value)
        )),
        weight => Ok(weight),
    }
}
