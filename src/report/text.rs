//! Layout for a terminal.

use std::io::{self, Write};

use super::plain;

const LINE_WIDTH: usize = 100;
/// What a paragraph gets even after a long lead.
const LEAST_ROOM: usize = 50;

/// Rows in columns: the first flush left and the rest flush right.
pub(crate) fn aligned(rows: &[Vec<String>]) -> String {
    let rows: Vec<Vec<String>> =
        rows.iter().map(|row| row.iter().map(|cell| plain(cell)).collect()).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let pad = |(column, (cell, &width)): (usize, (&String, &usize))| match column {
            0 => format!("{cell:<width$}"),
            _ => format!("  {cell:>width$}"),
        };
        row.iter().zip(&widths).enumerate().map(pad).collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// What a writer of text writes.
pub(super) fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = vec![];
    // Writing to memory does not fail.
    let _ = write(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A message, with a capital and a full stop.
pub(super) fn sentence(message: &str) -> String {
    let mut letters = message.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// Rows in columns as [`aligned`] has them, but for the last, which is a remark and stands flush left.
pub(super) fn with_remarks(mut rows: Vec<Vec<String>>) -> String {
    let remarks: Vec<String> = rows.iter_mut().map(|row| plain(&row.pop().unwrap_or_default())).collect();
    let table = aligned(&rows);
    let width = table.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    table
        .lines()
        .zip(remarks)
        .map(|(line, remark)| wrapped(&format!("{line:width$}  "), &remark).trim_end().to_owned() + "\n")
        .collect()
}

/// A paragraph after `lead`, with later lines indented as far.
pub(crate) fn wrapped(lead: &str, text: &str) -> String {
    let indent = lead.chars().count();
    let (mut lines, mut used) = (lead.to_owned(), indent);
    for word in plain(text).split_whitespace() {
        let length = word.chars().count();
        if used > indent && used + 1 + length > LINE_WIDTH.max(indent + LEAST_ROOM) {
            lines += &format!("\n{:indent$}", "");
            used = indent;
        } else if used > indent {
            lines.push(' ');
            used += 1;
        }
        lines += word;
        used += length;
    }
    lines + "\n"
}
