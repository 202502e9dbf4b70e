//! Whether rows of cells are a matrix or an edge list.

use std::borrow::Cow;

use super::frame::Frame;
use crate::read::formats::common::*;
use crate::read::formats::edge_list::names_its_columns;

/// The support for a sheet being a matrix. It is possible if the rows would make an odd edge list.
pub fn support(sheet: &Sheet, source: &Source) -> Support {
    let frame = Frame::new(sheet, source);
    let (header, columns) = (frame.header.as_deref(), frame.columns);
    let body = &sheet.sample[usize::from(header.is_some())..];
    let is_edge_list = headings::named_ends(&sheet.sample[0]).is_some() || source.names_weights();
    if sheet.width < 3 || body.len() < 2 || columns < 2 || is_edge_list {
        return Support::RuledOut;
    }
    let labels: HashSet<&str> =
        body.iter().filter_map(|row| row.get(frame.margin)).map(AsRef::as_ref).collect();
    let above: HashSet<&str> = header.unwrap_or(&[]).iter().map(AsRef::as_ref).collect();
    let has_both_sides = header.is_some() && frame.has_row_labels;
    if has_both_sides && labels.is_subset(&above) && (columns > 3 || body.len() == columns) {
        return Support::Likely;
    }
    let rows: Vec<&[Cow<str>]> = body.iter().map(|row| frame.values(row)).collect();
    let values = || rows.iter().copied().flatten();
    let has_ticks = has_both_sides && columns > 2;
    let value =
        |cell: &str| cells::weight(cell).or_else(|| cells::truth(cell).filter(|_| has_ticks).map(f64::from));
    let is_zero = |cell: &Cow<str>| value(cell).is_none_or(|value| value == 0.0);
    let is_text = |cell: &Cow<str>| is_word(cell) && value(cell).is_none();
    let holds_text =
        |column| !frame.has_row_labels && rows.iter().all(|row| row.get(column).is_some_and(is_text));
    // With its labels on the right, a matrix is refused at the first of them.
    if holds_text(columns - 1) && rows.iter().all(|row| above.contains(row[columns - 1].as_ref())) {
        return Support::Likely;
    }
    // A few bad cells make a damaged matrix, not an edge list.
    if (0..columns - 1).any(holds_text)
        || 8 * values().filter(|cell| is_text(cell)).count() > values().count()
    {
        return Support::RuledOut;
    }
    // An empty corner can also stand above the row names of an edge list, but those are numbers.
    let has_named_rows = frame.has_row_labels && labels.iter().all(|label| is_word(label));
    let has_empty_corner =
        has_both_sides && sheet.sample[0].get(frame.margin).is_some_and(|corner| corner.is_empty());
    let is_binary = values().all(|cell| is_zero(cell) || value(cell) == Some(1.0));
    if (has_named_rows && has_empty_corner)
        || (is_binary && (body.len() > 2 || columns > 3 || frame.has_row_labels))
    {
        return Support::Likely;
    }
    if columns == 2 || rows.iter().any(|row| row.len() < columns) {
        return Support::RuledOut;
    }

    // Read as an edge list, the first two columns would hold nodes: seldom 0 or fractions, with few loops or repeats.
    let ends = || rows.iter().map(|row| &row[..2]);
    let unlike_nodes = ends().flatten().filter(|end| is_zero(end) || cells::whole(end).is_none()).count();
    let mut seen = HashSet::new();
    let has_loops_or_repeats = ends().any(|tie| tie[0] == tie[1] || !seen.insert(tie));
    let is_fraction = |cell: &Cow<str>| value(cell).is_some_and(|value| value.fract() != 0.0);
    let has_fractions = 2 * ends().filter(|tie| tie.iter().any(is_fraction)).count() > rows.len();
    let has_zeros = |column: usize| 8 * rows.iter().filter(|row| is_zero(&row[column])).count() >= rows.len();
    let is_sparse = 4 * values().filter(|cell| is_zero(cell)).count() >= values().count();
    let has_row_per_node = has_named_rows && labels.len() == rows.len();
    let lines = columns + usize::from(header.is_some());
    let (mut unread, mut row) = (sheet.rows.clone(), Vec::new());
    let is_square =
        std::iter::from_fn(|| unread.next(&mut row).ok()?.then_some(())).take(lines + 1).count() == lines;
    let (is_likely, is_odd) = if is_square {
        let has_empty_diagonal = rows.iter().enumerate().all(|(place, row)| is_zero(&row[place]));
        let is_symmetric = (0..rows.len()).all(|i| (0..i).all(|j| rows[i][j] == rows[j][i]));
        (has_empty_diagonal || columns > 5 || unlike_nodes > rows.len(), has_loops_or_repeats || is_symmetric)
    } else {
        let empty_pairs = ends().filter(|tie| tie.iter().all(is_zero)).count();
        let is_wide = columns > 4 && 3 * unlike_nodes > 2 * rows.len() && has_loops_or_repeats;
        // Ties repeat in a log of events too, but its further columns are seldom 0.
        let may_have_modes = columns > 3 || (source.two_mode == Some(true) && has_loops_or_repeats);
        let has_marks = (has_row_per_node && header.is_some()) || empty_pairs > 1 || is_wide;
        (is_sparse && has_marks, may_have_modes && (0..3).all(has_zeros))
    };
    let is_odd = if frame.has_row_labels { has_row_per_node } else { is_odd || has_fractions };
    let is_open = rows.len() > 2 && source.weight_column.is_none() && !names_its_columns(sheet);
    Support::graded(is_likely, is_odd && is_open)
}
