//! Where a matrix has its labels.

use std::borrow::Cow;
use std::ops::Range;

use crate::read::formats::common::*;

/// Where the labels are.
pub struct Frame<'a> {
    /// The labels above the columns of values.
    pub header: Option<Cells<'a>>,
    /// Empty columns on the left.
    pub margin: usize,
    pub has_row_labels: bool,
    /// The number of columns of values.
    pub columns: usize,
}

impl<'a> Frame<'a> {
    pub fn new(sheet: &Sheet<'a>, source: &Source) -> Self {
        let is_empty = |&column: &usize| sheet.sample.iter().all(|row| cell(row, column).is_empty());
        let margin = (0..sheet.width).take_while(is_empty).count();
        let end = sheet.width - (margin..sheet.width).rev().take_while(is_empty).count();
        let first = &sheet.sample[0][margin.min(sheet.sample[0].len())..end.min(sheet.sample[0].len())];
        let below = || sheet.sample[1..].iter().map(|row| cell(row, margin));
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
        let [ids_above, ids_beside] = bordering_ids(&sheet.sample, margin..end);
        let has_header = source.header.unwrap_or(
            ids_above || is_short || is_count || rest.iter().any(|cell| is_word(cell)) || labels_with_numbers,
        );
        let is_same =
            |(a, b): (&Cow<str>, &str)| spelling::bare(a).trim_start_matches(char::is_alphabetic) == b;
        let names_the_columns =
            rest.len() > 2 && below().count() > 2 && rest.iter().zip(below()).all(is_same);
        let heads_labels = |name: &str| name.is_empty() || headings::is_among(name, "id node name label");
        let has_label_corner =
            labels_with_numbers || first.first().is_some_and(|corner| heads_labels(corner));
        let header_shows_them = is_short || repeats_first_column || names_the_columns || has_label_corner;
        let has_row_labels = ids_beside || below().any(is_word) || (has_header && header_shows_them);
        let skipped = usize::from(has_row_labels && !is_short).min(first.len());
        let header = has_header.then(|| first[skipped..].to_vec());
        Self { header, margin, has_row_labels, columns: width.saturating_sub(has_row_labels.into()) }
    }

    pub fn values<'b>(&self, row: &'b Cells<'a>) -> &'b [Cow<'a, str>] {
        let start = self.margin + usize::from(self.has_row_labels);
        &row[start.min(row.len())..(start + self.columns).min(row.len())]
    }
}

/// Whether the first row, and the first column, hold ids: numbers that all differ, beside a block that has
/// only a few values.
fn bordering_ids(sample: &[Cells], columns: Range<usize>) -> [bool; 2] {
    /// Fewer numbers than this often differ by chance.
    const FEWEST_IDS: usize = 4;
    let inner = columns.start + 1..columns.end;
    let block: HashSet<&str> =
        sample[1..].iter().filter_map(|row| row.get(inner.clone())).flatten().map(AsRef::as_ref).collect();
    let are_ids = |cells: Vec<&str>| {
        let numbers: HashSet<_> = cells.iter().filter_map(|cell| cells::whole(cell)).collect();
        numbers.len() == cells.len()
            && cells.len() >= 2 * block.len()
            && cells.len().min(inner.len()) >= FEWEST_IDS
    };
    let above = sample[0].get(inner.clone()).unwrap_or(&[]).iter().map(AsRef::as_ref).collect();
    let beside = sample[1..].iter().map(|row| cell(row, columns.start)).collect();
    [are_ids(above), are_ids(beside)]
}

/// Whether the first row and the first column both count 1, 2, 3 from beside the corner.
pub fn is_numbered(sample: &[Cells]) -> bool {
    let counts = |cell: &str, number: u64| cells::whole(cell) == Some(number);
    sample[0].iter().zip(0..).skip(1).all(|(cell, number)| counts(cell, number))
        && sample.iter().zip(0..).skip(1).all(|(row, number)| counts(&row[0], number))
}

/// Whether labels only count places, as `0 1 2` or `V1 V2 V3` do.
pub fn are_counters(labels: &[impl AsRef<str>]) -> bool {
    let numbers = || labels.iter().map(|label| cells::whole(label.as_ref().trim_start_matches(['V', 'X'])));
    [0, 1].into_iter().any(|start| numbers().eq((start..).take(labels.len()).map(Some)))
}
