//! The title and notes that people put above a table.

use super::cells::{Cells, Separator, is_word};
use super::headings::is_among;
use super::spelling::is_total;

/// Names by which a header is known.
const KEYWORDS: &str = "id source target from to label name";
pub const MOST_LINES: usize = 12;
/// Above a header, more rows than this that fill the table's width are a table of their own.
const MOST_FULL_NOTES: usize = 2;

/// How many of the first rows stand above the table. `width` is the usual number of cells in a row, and
/// `follows_gap` says whether an empty line comes before a row.
pub fn count(
    sample: &[Cells],
    width: usize,
    separator: Separator,
    follows_gap: impl Fn(usize) -> bool,
) -> usize {
    let last = &sample[sample.len() - 1];
    // As `Date: May` does. In an adjacency list every row begins so.
    let is_note = |row: &Cells| row[0].ends_with(':') && !last[0].ends_with(':');
    let is_alone = |row: &Cells| filled(row) == 1 && (!row[0].is_empty() || width > 2) && width > 1;
    let has_keyword =
        |row: &Cells| all_words(row) && !is_note(row) && row.iter().any(|cell| is_among(cell, KEYWORDS));
    let top = 0..sample.len().min(MOST_LINES + 1);
    let stands_alone =
        |header: usize| filled(&sample[header]) > 1 && !sample[header + 1..].iter().any(all_words);

    // Below a title, notes of any shape run to the empty line above a header.
    let ends_notes = |&header: &usize| {
        let row = &sample[header];
        let is_like_a_header =
            |row: &Cells| all_words(row) && !is_note(row) && filled(row) + 1 >= width.max(3);
        let is_first = !sample[..header].iter().any(is_like_a_header);
        let is_header = has_keyword(row)
            || (all_words(row) && (is_first || stands_alone(header) && sample.len() > 2 * header));
        follows_gap(header) && is_header && row.len() >= width.max(2) && filled(row) + 1 >= width
    };
    if has_words(&sample[0])
        && (is_alone(&sample[0]) || is_note(&sample[0]))
        && let Some(header) = top.clone().skip(1).find(ends_notes)
        && sample[..header].iter().filter(|row| filled(row) >= width && !is_note(row)).count()
            <= MOST_FULL_NOTES
    {
        return header;
    }
    // Whatever stands above a header that is known by its names is a title. One such line may be as wide
    // as a row, provided that the rows hold numbers: among words it could be the header itself.
    if let Some(header) = top.clone().find(|&row| has_keyword(&sample[row])) {
        let above = &sample[..header];
        let like_rows =
            above.iter().filter(|row| row.len() == width && filled(row) > 1 && !is_note(row)).count();
        let allowed = usize::from(stands_alone(header));
        if sample[header].len() >= width.max(2) && above.iter().all(has_words) && like_rows <= allowed {
            return header;
        }
    }
    let is_title = |&place: &usize| {
        let (row, next) = (&sample[place], &sample[place + 1]);
        let heads_values = all_words(next) && sample.get(place + 2).is_some_and(|row| !all_words(row));
        // R leaves out the name of the column of row names.
        let is_short_header = row.len() + 1 == width && row.len() > 1 && !heads_values;
        // A spreadsheet may caption a matrix's rows and columns above their labels, as a pivot table does.
        let is_caption = filled(row) + 1 < width
            && filled(next) + 1 >= width
            && (heads_values || is_total(&next[next.len() - 1]));
        let above_numbers = separator == Separator::Spaces && !has_words(last);
        has_words(row)
            && (is_alone(row)
                || is_note(row)
                || is_caption
                || (row.len() != width && !is_short_header && (heads_values || above_numbers)))
    };
    (0..top.end - 1).take_while(is_title).count()
}

pub fn filled(row: &Cells) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

fn has_words(row: &Cells) -> bool {
    row.iter().any(|cell| is_word(cell))
}

fn all_words(row: &Cells) -> bool {
    has_words(row) && row.iter().all(|cell| cell.is_empty() || is_word(cell))
}
