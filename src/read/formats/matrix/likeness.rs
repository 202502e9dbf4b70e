//! Whether rows of cells are a matrix or an edge list.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::frame::Frame;
use crate::error::Result;
use crate::read::cells::{self, Cells, is_word};
use crate::read::doubt::{Flag, Notes};
use crate::read::formats::edge_list::names_its_columns;
use crate::read::sheet::Sheet;
use crate::read::tables::headings::named_ends;
use crate::read::{Format, Source};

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
    let is_tick = |cell: &Cow<str>| cells::truth(cell).is_some() || !is_word(cell);
    if frame.header.is_some()
        && frame.has_row_labels
        && frame.columns > 2
        && values().any(|cell| is_word(cell))
        && values().all(is_tick)
    {
        return true;
    }
    let holds_words = |column| {
        body.iter().all(|row| frame.values(row).get(column).is_some_and(|cell: &Cow<str>| is_word(cell)))
    };
    if frame.header.is_some() && !frame.has_row_labels && (0..frame.columns - 1).any(holds_words) {
        return false;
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
pub fn rule_out(sheet: &Sheet, source: &Source, notes: &mut Notes) -> Result<()> {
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
    let readings = [
        (Format::Matrix, "they are a matrix of values"),
        (Format::EdgeList, "each is a tie with further columns"),
    ];
    let cause = format!("these rows may be a matrix with {} columns", frame.columns);
    if is_odd {
        top_fault(&notes.ask(&cause, readings.map(|(format, meaning)| (Flag::Format(format), meaning))))
    } else {
        Ok(())
    }
}

fn is_zero(cell: &str) -> bool {
    cells::weight(cell).is_none_or(|weight| weight == 0.0)
}

fn is_square(sheet: &Sheet, frame: &Frame) -> bool {
    let (mut rows, mut cells) = (sheet.rows.clone(), Cells::new());
    let expected = frame.columns + usize::from(frame.header.is_some());
    std::iter::from_fn(|| rows.next(&mut cells).ok()?.then_some(())).take(expected + 1).count() == expected
}
