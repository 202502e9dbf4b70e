//! Adjacency and incidence matrices as CSV or plain text, with or without labels.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::cells::{self, Cells, is_word};
use super::draft::{Draft, Link, Ties};
use super::edge_layout::{named_ends, names_its_columns};
use super::sheet::Sheet;
use super::text::excerpt;
use super::{Source, limits};
use crate::error::Result;
use crate::graph::Column;
use crate::words::counted;

/// Where the labels are.
struct Frame<'a> {
    /// The labels above the columns of values.
    header: Option<Cells<'a>>,
    /// Empty columns on the left.
    margin: usize,
    has_row_labels: bool,
    /// The number of columns of values.
    columns: usize,
}

impl<'a> Frame<'a> {
    fn new(sheet: &Sheet<'a>, source: &Source) -> Self {
        let is_empty =
            |place: &usize| sheet.sample.iter().all(|row| row.get(*place).is_none_or(|cell| cell.is_empty()));
        let margin = (0..sheet.width).take_while(is_empty).count();
        let end = sheet.width - (margin..sheet.width).rev().take_while(is_empty).count();
        let first = &sheet.sample[0][margin.min(sheet.sample[0].len())..end.min(sheet.sample[0].len())];
        let below = || sheet.sample[1..].iter().map(|row| row.get(margin).map_or("", AsRef::as_ref));
        let width = end - margin;
        let is_short = first.len() + 1 == width;
        let rest = first.get(1..).unwrap_or(&[]);
        let are_distinct = rest.iter().collect::<HashSet<_>>().len() == rest.len();
        // The corner is empty too if the diagonal is, but then the first row does not count up.
        let counts_up = rest.windows(2).all(|pair| cells::number(&pair[0]) < cells::number(&pair[1]));
        let repeats_first_column =
            are_distinct && rest.len() > 1 && rest.iter().zip(below()).all(|(a, b)| a == b);
        let has_corner = first.first().is_some_and(|corner| corner.is_empty() || is_word(corner));
        let labels_with_numbers =
            has_corner && are_distinct && (repeats_first_column || (counts_up && !below().any(is_word)));
        // pandas numbers the columns even when it leaves out the row names.
        let is_count = width > 2 && are_counters(first) && !is_numbered(&sheet.sample);
        let has_header = source
            .header
            .unwrap_or(is_short || is_count || rest.iter().any(|cell| is_word(cell)) || labels_with_numbers);
        let has_row_labels = below().any(is_word)
            || (has_header
                && (is_short
                    || repeats_first_column
                    || first.first().is_some_and(|corner| {
                        corner.is_empty()
                            || labels_with_numbers
                            || ["id", "node", "name", "label"].contains(&cells::keyword(corner).as_str())
                    })));
        let skipped = usize::from(has_row_labels && !is_short).min(first.len());
        Self {
            header: has_header.then(|| first[skipped..].to_vec()),
            margin,
            has_row_labels,
            columns: width.saturating_sub(has_row_labels.into()),
        }
    }

    fn values<'b>(&self, row: &'b Cells<'a>) -> &'b [Cow<'a, str>] {
        let start = self.margin + usize::from(self.has_row_labels);
        &row[start.min(row.len())..(start + self.columns).min(row.len())]
    }
}

/// Whether a sheet is a matrix and not an edge list.
pub fn is_likely(sheet: &Sheet, source: &Source) -> bool {
    if sheet.width < 3 || named_ends(&sheet.sample[0]).is_some() || source.names_weights() {
        return false;
    }
    let frame = Frame::new(sheet, source);
    let body = &sheet.sample[usize::from(frame.header.is_some())..];
    let values = || body.iter().flat_map(|row| frame.values(row));
    if body.len() < 2 || frame.columns < 2 {
        return false;
    }
    if let Some(header) = frame.header.as_ref().filter(|_| frame.has_row_labels) {
        let names: HashSet<&str> = header.iter().map(AsRef::as_ref).collect();
        let heads_a_column =
            |row: &Cells| row.get(frame.margin).is_some_and(|label| names.contains(label.as_ref()));
        if body.iter().all(heads_a_column) && (frame.columns > 3 || body.len() == frame.columns) {
            return true;
        }
    }
    // A few bad cells make a damaged matrix, not an edge list.
    if 8 * values().filter(|cell| is_word(cell)).count() > values().count() {
        return false;
    }
    let labels = || body.iter().filter_map(|row| row.get(frame.margin));
    let has_named_rows = frame.header.is_some() && labels().all(|label| is_word(label));
    // An empty corner can also stand above the row names of an edge list, but those are numbers.
    if has_named_rows && sheet.sample[0].get(frame.margin).is_some_and(|corner| corner.is_empty()) {
        return true;
    }
    if values().all(|cell| is_zero(cell) || cells::weight(cell) == Some(1.0)) {
        return body.len() > 2 || frame.columns > 3 || frame.has_row_labels;
    }
    // Read as an edge list, the first two columns would hold nodes, few of which are 0 or fractions.
    let pairs: Vec<_> = body.iter().filter_map(|row| frame.values(row).get(..2)).collect();
    let unlike_nodes =
        pairs.iter().copied().flatten().filter(|cell| is_zero(cell) || cells::whole(cell).is_none()).count();
    if frame.columns > 2 && is_square(sheet, &frame) {
        let is_empty =
            |(place, row)| frame.values(row).get(place).is_none_or(|cell: &Cow<str>| is_zero(cell));
        return body.iter().enumerate().all(is_empty) || frame.columns > 5 || unlike_nodes > pairs.len();
    }
    let is_sparse = 4 * values().filter(|cell| is_zero(cell)).count() >= values().count();
    let has_row_per_node = has_named_rows && labels().collect::<HashSet<_>>().len() == body.len();
    let repeats_a_loop = pairs.iter().filter(|pair| pair.iter().all(|cell| is_zero(cell))).count() > 1;
    let is_wide = frame.columns > 4 && 3 * unlike_nodes > 2 * pairs.len();
    let repeats_a_tie = pairs.iter().collect::<HashSet<_>>().len() < pairs.len();
    frame.columns > 2 && is_sparse && (has_row_per_node || repeats_a_loop || (is_wide && repeats_a_tie))
}

/// For a sheet that would pass for an edge list: refuses it if it would be an odd one and a sound matrix.
pub fn rule_out(sheet: &Sheet, source: &Source, notices: &mut Vec<String>) -> Result<()> {
    if source.weight_column.is_some() || names_its_columns(sheet) {
        return Ok(());
    }
    let top_fault = |what: &str| {
        let mut rows = sheet.rows.clone();
        rows.next(&mut Cells::new()).and_then(|_| Err(rows.fault(what)))
    };
    let (top, below) = (&sheet.sample[0], &sheet.sample[1..]);
    let ends_with_label = |row: &Cells| {
        row.split_last().is_some_and(|(last, rest)| {
            is_word(last) && top[..top.len() - 1].contains(last) && !rest.iter().any(|cell| is_word(cell))
        })
    };
    if below.len() > 1 && below.iter().all(ends_with_label) {
        return top_fault(
            "this looks like a matrix with its labels on the right: move them to the first column",
        );
    }
    let frame = Frame::new(sheet, source);
    let body = &sheet.sample[usize::from(frame.header.is_some())..];
    let numbers = |row| frame.values(row).iter().map(|cell| cells::number(cell)).collect::<Option<Vec<_>>>();
    let grid: Option<Vec<_>> =
        body.iter().map(|row| numbers(row).filter(|row| row.len() == frame.columns)).collect();
    let Some(grid) = grid.filter(|grid| grid.len() > 2 && frame.columns > 2) else { return Ok(()) };

    let mut seen = HashSet::new();
    let has_loops_or_repeats =
        grid.iter().any(|row| row[0] == row[1] || !seen.insert([row[0], row[1]].map(f64::to_bits)));
    let has_fractions =
        2 * grid.iter().filter(|row| row[..2].iter().any(|end| end.fract() != 0.0)).count() > grid.len();
    let labels: HashSet<_> = body.iter().filter_map(|row| row.get(frame.margin)).collect();
    let is_square = is_square(sheet, &frame) && grid.len() == frame.columns;
    let is_odd = if frame.has_row_labels {
        labels.len() == body.len() && labels.iter().all(|label| is_word(label))
    } else if is_square {
        let is_symmetric = (0..grid.len()).all(|i| (0..i).all(|j| grid[i][j] == grid[j][i]));
        has_fractions || has_loops_or_repeats || is_symmetric
    } else {
        // Ties repeat in a log of events too, but its further columns are seldom 0.
        let has_zeros =
            |column: usize| 8 * grid.iter().filter(|row| row[column] == 0.0).count() >= grid.len();
        let may_have_modes = source.two_mode == Some(true) || frame.columns > 3;
        has_fractions || (may_have_modes && has_loops_or_repeats && (0..3).all(has_zeros))
    };
    if is_odd {
        return top_fault(
            "these rows may be a matrix of values, or ties with further columns: give --format matrix or \
             --format edge-list",
        );
    }
    if is_square {
        let size = frame.columns;
        notices.push(format!(
            "each line was read as one tie; if this is a {size} by {size} matrix, give --format matrix"
        ));
    }
    Ok(())
}

fn is_zero(cell: &str) -> bool {
    cells::weight(cell).is_none_or(|weight| weight == 0.0)
}

fn is_square(sheet: &Sheet, frame: &Frame) -> bool {
    let (mut rows, mut cells) = (sheet.rows.clone(), Cells::new());
    let expected = frame.columns + usize::from(frame.header.is_some());
    std::iter::from_fn(|| rows.next(&mut cells).ok()?.then_some(())).take(expected + 1).count() == expected
}

pub fn parse(sheet: &Sheet, source: &Source, mut ties: Ties, notices: &mut Vec<String>) -> Result<Draft> {
    sheet.note_titles(notices);
    let frame = Frame::new(sheet, source);
    let (mut rows, mut cells) = (sheet.rows.clone(), Cells::new());
    if let Some(header) = &frame.header {
        rows.next(&mut cells)?;
        if header.len() != frame.columns {
            return Err(rows.fault(format!(
                "{} head {}",
                counted(header.len(), "label"),
                counted(frame.columns, "column")
            )));
        }
    } else if source.header.is_none() && frame.columns > 3 && is_numbered(&sheet.sample) {
        rows.next(&mut cells)?;
        return Err(
            rows.fault("this row may number the columns or hold values: give --header or --no-header")
        );
    }
    let start = frame.margin + usize::from(frame.has_row_labels);
    let mut row_labels = Vec::new();
    let (mut count, mut missing) = (0, 0);
    while rows.next(&mut cells)? {
        let is_long = cells.iter().skip(start + frame.columns).any(|cell| !cell.is_empty());
        if cells.len() < start + frame.columns || is_long {
            let found = cells.len().saturating_sub(start);
            return Err(rows
                .fault(format!("expected {} of a matrix, found {found}", counted(frame.columns, "value"))));
        }
        for (cell, column) in frame.values(&cells).iter().zip(0..).filter(|(cell, _)| *cell != "0") {
            match cells::weight(cell) {
                Some(weight) => {
                    ties.add_cell(Link::Arc, [count, column], weight).map_err(|what| rows.fault(what))?
                }
                None if Column::spells_missing(cell) => {
                    missing += usize::from(column != count && !cell.is_empty())
                }
                None => return Err(rows.fault(format!("expected a number, found {}", excerpt(cell)))),
            }
        }
        if frame.has_row_labels {
            row_labels.push(cells[frame.margin].to_string());
        }
        count += 1;
        limits::nodes(u64::from(count) + frame.columns as u64, rows.text.body.len())
            .map_err(|what| rows.fault(what))?;
    }
    if missing > 0 {
        notices.push(format!("read {} as no tie", counted(missing, "missing value")));
    }
    let column_labels = frame.header.iter().flatten().map(|label| label.to_string()).collect();
    let shape = Shape { rows: count, columns: frame.columns as u32, row_labels, column_labels };
    shape.draft(source, ties, notices).map_err(|what| rows.fault(what))
}

/// Whether the first row and the first column both count 1, 2, 3 from beside the corner.
fn is_numbered(sample: &[Cells]) -> bool {
    let counts = |cell: &str, number: u64| cells::whole(cell) == Some(number);
    sample[0].iter().zip(0..).skip(1).all(|(cell, number)| counts(cell, number))
        && sample.iter().zip(0..).skip(1).all(|(row, number)| counts(&row[0], number))
}

/// The two sides of a matrix. A list of labels is empty if the file has none.
struct Shape {
    rows: u32,
    columns: u32,
    row_labels: Vec<String>,
    column_labels: Vec<String>,
}

impl Shape {
    fn draft(self, source: &Source, mut ties: Ties, notices: &mut Vec<String>) -> Result<Draft, String> {
        let Self { rows, columns, .. } = self;
        if rows == 0 || columns == 0 {
            return Err("the matrix has no values".into());
        }
        let places: HashMap<String, u32> =
            self.row_labels.iter().map(|label| comparable(label)).zip(0..).collect();
        let order: Vec<u32> =
            self.column_labels.iter().filter_map(|label| places.get(&comparable(label)).copied()).collect();
        let are_named = |labels: &[String]| !labels.is_empty() && !are_counters(labels);
        let has_two_sets = order.is_empty() && are_named(&self.row_labels) && are_named(&self.column_labels);
        if source.two_mode == Some(true) || (has_two_sets && rows != columns) {
            return Ok(self.two_mode(source, ties));
        }
        if rows != columns {
            return Err(format!(
                "the matrix has {rows} rows and {columns} columns: if they are two modes, give --two-mode; \
                 if this is an edge list, --format edge-list"
            ));
        }
        let mismatch =
            self.row_labels.iter().zip(&self.column_labels).find(|(a, b)| comparable(a) != comparable(b));
        if mismatch.is_some() && order.iter().collect::<HashSet<_>>().len() == rows as usize {
            notices.push("the columns are in another order than the rows, and were matched by label".into());
            ties.renumber(|[row, column]| [row, order[column as usize]]);
        } else if let Some((row, column)) = mismatch
            && are_named(&self.row_labels)
            && are_named(&self.column_labels)
            && source.two_mode.is_none()
        {
            return Err(format!(
                "row {} stands where column {} does: give --two-mode if rows and columns are \
                 different nodes, or --one-mode if they are the same nodes in the same order",
                excerpt(row),
                excerpt(column)
            ));
        }
        let by_rows =
            are_named(&self.row_labels) || !(are_named(&self.column_labels) || self.row_labels.is_empty());
        let mut names = if by_rows { self.row_labels } else { self.column_labels };
        if !by_rows && are_counters(&names) {
            names.iter_mut().for_each(|name| name.retain(|letter| !matches!(letter, 'V' | 'X')));
        }
        Ok(Draft { labels: crate::graph::Labels::from_names(names), ..Draft::new(rows, ties) })
    }

    fn two_mode(self, source: &Source, mut ties: Ties) -> Draft {
        ties.renumber(|[row, column]| [row, self.rows + column]);
        ties.lists.swap(0, 1);
        if let Some(weights) = &mut ties.weights {
            weights.swap(0, 1);
        }
        let mut draft = Draft::new(self.rows + self.columns, ties);
        draft.set_modes(self.rows, source);
        let numbered = |labels: Vec<String>, numbers: std::ops::RangeInclusive<u32>| {
            if labels.is_empty() { numbers.map(|number| number.to_string()).collect() } else { labels }
        };
        let mut names = numbered(self.row_labels, 1..=self.rows);
        names.extend(numbered(self.column_labels, self.rows + 1..=draft.nodes));
        draft.labels = crate::graph::Labels::from_names(names);
        draft
    }
}

/// R turns `Ann Lee` into `Ann.Lee` and `7` into `X7` when they head a column.
fn comparable(label: &str) -> String {
    let key = cells::keyword(label);
    key.strip_prefix('x')
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        .map_or(key.clone(), String::from)
}

/// Whether labels only count places, as `0 1 2` or `V1 V2 V3` do.
fn are_counters(labels: &[impl AsRef<str>]) -> bool {
    let numbers = || labels.iter().map(|label| cells::whole(label.as_ref().trim_start_matches(['V', 'X'])));
    [0, 1].into_iter().any(|start| numbers().eq((start..).take(labels.len()).map(Some)))
}
