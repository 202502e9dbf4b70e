//! Layout for a terminal.

use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

use super::escape::plain;

const LINE_WIDTH: usize = 100;
/// What a paragraph gets even after a long lead.
const LEAST_ROOM: usize = 50;

/// The cells of a table, with its header first.
pub(super) type Rows = Vec<Vec<String>>;

/// Rows in columns: the first flush left and the rest flush right.
pub(crate) fn aligned(rows: &[Vec<String>]) -> String {
    padded(rows).map(|line| line.trim_end().to_owned() + "\n").collect()
}

/// The same, but the last column is a remark, which stands flush left and may take several lines.
pub(super) fn with_remarks(mut rows: Rows) -> String {
    let remarks: Vec<String> = rows.iter_mut().map(|row| row.pop().unwrap_or_default()).collect();
    padded(&rows).zip(remarks).map(|(line, remark)| wrapped(&(line + "  "), &remark)).collect()
}

fn padded(rows: &[Vec<String>]) -> impl Iterator<Item = String> {
    let cells = |column| rows.iter().filter_map(move |row| row.get(column)).map(|cell: &String| plain(cell));
    let widths: Vec<usize> = (0..).map_while(|at| cells(at).map(|cell| display_width(&cell)).max()).collect();
    let pad = move |(column, cell): (usize, &String)| {
        let (cell, width) = (plain(cell), widths[column]);
        let room = " ".repeat(width - display_width(&cell));
        if column == 0 { cell + &room } else { format!("  {room}{cell}") }
    };
    rows.iter().map(move |row| row.iter().enumerate().map(&pad).collect())
}

/// A paragraph after `lead`, with later lines indented as far. Words stay whole, since flags and names are copied.
pub(crate) fn wrapped(lead: &str, text: &str) -> String {
    let indent = " ".repeat(display_width(lead));
    let options = Options::new(LINE_WIDTH.max(indent.len() + LEAST_ROOM))
        .initial_indent(lead)
        .subsequent_indent(&indent)
        .word_splitter(WordSplitter::NoHyphenation)
        .break_words(false);
    let lines = if text.trim().is_empty() { lead.into() } else { textwrap::fill(&plain(text), options) };
    lines.trim_end().to_owned() + "\n"
}

pub(super) fn bullets(items: &[String]) -> String {
    items.iter().map(|item| wrapped("  - ", item)).collect()
}

/// A message, with a capital and a full stop.
pub(super) fn sentence(message: &str) -> String {
    let mut letters = message.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// The rows under their header.
pub(super) fn headed(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Rows {
    std::iter::once(header.iter().map(|&title| title.into()).collect()).chain(rows).collect()
}

/// As CSV. Text from the data must have been through [`csv_cell`](super::escape::csv_cell).
pub(super) fn csv(
    header: impl Iterator<Item: AsRef<[u8]>>,
    rows: impl Iterator<Item: serde::Serialize>,
) -> String {
    let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(vec![]);
    table.write_record(header).expect("a header is a list of texts");
    rows.for_each(|row| table.serialize(row).expect("a row has a cell under each title"));
    String::from_utf8_lossy(&table.into_inner().unwrap_or_default()).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_by_their_width_on_a_screen() {
        let rows = [["東京", "1"], ["e\u{301}\x1b", "22"]].map(|row| row.map(String::from).to_vec());
        assert_eq!(aligned(&rows), "東京      1\ne\u{301}\\u{1b}  22\n");
        assert_eq!(wrapped("- ", &"--max-ties ".repeat(10)).lines().last(), Some("  --max-ties"));
    }
}
