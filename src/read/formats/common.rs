//! What every parser uses: text and cells, the draft that it fills, and the ways to refuse.

pub(super) use hashbrown::{HashMap, HashSet};

pub(super) use crate::graph::{Column, Labels, MISSING, Tie};
pub(super) use crate::read::cells::{self, Cells, Separator, is_word, keyword, trim};
pub(super) use crate::read::codes::{self, Codes};
pub(super) use crate::read::doubt::{At, Flag, Notes, Parsed, Support, ask, expected, fail};
pub(super) use crate::read::draft::Draft;
pub(super) use crate::read::selection::{Outcome, Selection};
pub(super) use crate::read::sheet::{self, Rows, Sheet};
pub(super) use crate::read::tables::{headings, spelling};
pub(super) use crate::read::text::{Lines, Text, begins, excerpt};
pub(super) use crate::read::ties::{Link, Ties, UNOBSERVED};
pub(super) use crate::read::{Format, Source, choice, limits};
pub(super) use crate::words::{counted, listed};

/// Gives each row to `read`, and a fault the row's line. Returns the number of the last line.
pub fn each_row<'a>(rows: &Rows<'a>, mut read: impl FnMut(&mut Cells<'a>) -> Parsed<()>) -> Parsed<usize> {
    let (mut rows, mut cells) = (rows.clone(), Cells::new());
    while rows.next(&mut cells)? {
        read(&mut cells).at_line(rows.lines.number)?;
    }
    Ok(rows.lines.number)
}

/// A row's cell, which is empty if the row ends before it.
pub fn cell<'a>(row: &'a Cells, column: usize) -> &'a str {
    row.get(column).map_or("", AsRef::as_ref)
}

/// A number, or R's or numpy's word for a missing one.
pub fn number_or_na(word: &str) -> Option<f64> {
    cells::number(word).or_else(|| (word == "NA" || word.eq_ignore_ascii_case("nan")).then_some(UNOBSERVED))
}
