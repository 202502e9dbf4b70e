//! Rows of numbers in a text file, perhaps with a header and a column of row names.

use crate::error::Result;
use crate::fields::Image;
use crate::graph::Column;
use crate::read::cells::{self, Cells, is_word, keyword};
use crate::read::sheet::Sheet;
use crate::read::text::{Text, excerpt};
use crate::words::counted;

/// An image or a table, as numbers.
pub(crate) struct Grid {
    /// What messages call its file.
    pub name: String,
    pub values: Image<f64>,
    /// If so, the values are shades from −1 for black to +1 for white.
    pub is_picture: bool,
    pub(super) header: Option<Vec<String>>,
    /// The line of each row, in a text file.
    lines: Vec<usize>,
}

impl Grid {
    pub(super) fn of_picture(name: &str, values: Image<f64>) -> Self {
        Self { name: name.into(), values, is_picture: true, header: None, lines: vec![] }
    }

    pub(super) fn spelt(&self, value: f64) -> String {
        match value {
            _ if !self.is_picture => value.to_string(),
            -1.0 => "black".into(),
            1.0 => "white".into(),
            _ => format!("{:.1}% white", 50.0 * (value + 1.0)),
        }
    }

    pub(super) fn position(&self, site: usize) -> String {
        let (row, column) = (site / self.values.width, site % self.values.width + 1);
        let row = self.lines.get(row).map_or(format!("row {}", row + 1), |line| format!("line {line}"));
        format!("{}, {row}, column {column}", self.name)
    }

    pub(super) fn column_names(&self) -> Vec<String> {
        self.header
            .clone()
            .unwrap_or_else(|| (1..=self.values.width).map(|number| number.to_string()).collect())
    }
}

pub(super) fn parse(text: &Text, notices: &mut Vec<String>) -> Result<Grid> {
    text.require_content()?;
    let sheet = Sheet::new(text)?;
    sheet.note_titles(notices);
    let layout = Layout::of(&sheet.sample);
    let (mut rows, mut cells) = (sheet.rows, Cells::new());
    if layout.has_header {
        rows.next(&mut cells)?;
        notices.push(format!("{}: line {} is a header", text.name, rows.lines.number));
    }
    if layout.has_row_names {
        notices.push(format!("{}: the first column names the rows", text.name));
    }

    let (mut values, mut lines) = (Image { width: 0, pixels: vec![] }, vec![]);
    while rows.next(&mut cells)? {
        let before = values.pixels.len();
        for (column, cell) in filled(&cells).iter().enumerate().skip(layout.has_row_names.into()) {
            let fault = |what: &str| rows.fault(format!("{} in column {} {what}", excerpt(cell), column + 1));
            match cells::weight(cell) {
                _ if layout.has_bit_strings && is_bit_string(cell) => {
                    values.pixels.extend(cell.bytes().map(|bit| f64::from(bit - b'0')));
                }
                _ if layout.has_bit_strings => return Err(fault("is not a string of 0s and 1s")),
                Some(value) => values.pixels.push(value),
                None if Column::spells_missing(cell) => {
                    return Err(fault("is missing; every value is needed"));
                }
                None => return Err(fault("is not a number; code it as one, or remove it")),
            }
        }
        let count = values.pixels.len() - before;
        if lines.is_empty() {
            values.width = count;
        } else if count != values.width {
            return Err(rows.fault(format!(
                "{}, but line {} has {}",
                counted(count, "value"),
                lines[0],
                values.width
            )));
        }
        lines.push(rows.lines.number);
    }
    if values.pixels.is_empty() {
        return Err(rows.fault("there are no rows of numbers"));
    }

    let header = (layout.has_header && !layout.has_bit_strings).then(|| filled(&sheet.sample[0]));
    let header = match header {
        None => None,
        Some(names) if names.len() == values.width => Some(names),
        Some(names) if layout.has_row_names && names.len() == values.width + 1 => Some(&names[1..]),
        Some(names) => {
            let (values, names) = (counted(values.width, "value"), counted(names.len(), "name"));
            return Err(text.fault(lines[0], format!("{values}, but the header has {names}")));
        }
    };
    let header = header.map(|names| names.iter().map(|name| name.to_string()).collect());
    Ok(Grid { name: text.name.into(), values, is_picture: false, header, lines })
}

struct Layout {
    has_header: bool,
    has_row_names: bool,
    /// Each row is one cell such as `01101`.
    has_bit_strings: bool,
}

impl Layout {
    fn of(sample: &[Cells]) -> Self {
        let first = filled(&sample[0]);
        let named = first.iter().skip_while(|cell| cell.is_empty());
        // A row of data with one slip in it repeats itself, as a header does not.
        let is_distinct = named.clone().collect::<hashbrown::HashSet<_>>().len() == named.clone().count();
        let words = named.clone().filter(|cell| is_word(cell)).count();
        let numbers: Vec<_> = named.map(|cell| cells::whole(cell)).collect();
        let counts = |from: u64| numbers.iter().copied().eq((from..).map(Some).take(numbers.len()));
        let is_numbering = (numbers.len() > 2 || first[0].is_empty()) && (counts(0) || counts(1));
        let body = &sample[1..];
        // A spin may be called `case` or be written in words, but it has only two values.
        let labels: hashbrown::HashSet<_> = body.iter().map(|row| &row[0]).collect();
        let are_labels = labels.len() == body.len();
        let starts_with_words = !body.is_empty() && body.iter().all(|row| is_word(&row[0]));
        let has_header = is_numbering
            || 2 * words > numbers.len()
            || (words > usize::from(starts_with_words)
                && is_distinct
                && numbers.iter().skip(1).all(Option::is_some));

        let names_rows =
            ["", "id", "name", "row", "index", "sample", "case", "subject"].contains(&&*keyword(&first[0]));
        let is_short = body.first().is_some_and(|row| filled(row).len() == first.len() + 1);
        let has_row_names = (starts_with_words && (are_labels || labels.len() > 2))
            || (has_header && are_labels && (names_rows || is_short));

        let data = &sample[has_header.into()..];
        let is_one_string = |row: &Cells| matches!(filled(row).get(has_row_names.into()..), Some([cell]) if cell.len() > 1 && is_bit_string(cell));
        Self { has_header, has_row_names, has_bit_strings: data.first().is_some_and(is_one_string) }
    }
}

/// Without the empty cells that a closing separator leaves.
pub(super) fn filled<'a, 'b>(cells: &'a Cells<'b>) -> &'a [std::borrow::Cow<'b, str>] {
    &cells[..cells.iter().rposition(|cell| !cell.is_empty()).map_or(cells.len(), |last| last + 1)]
}

fn is_bit_string(cell: &str) -> bool {
    cell.bytes().all(|byte| matches!(byte, b'0' | b'1'))
}
