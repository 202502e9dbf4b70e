//! Rows of cells, as edge lists, matrices and node tables have them: the separator, titles and comments.

use super::cells::{self, Cells, Separator, is_word, keyword, trim};
use crate::error::Result;
use crate::read::text::{Lines, Text, begins, excerpt};

/// How many rows are looked at to tell a file's layout.
const SAMPLE_ROWS: usize = 60;
const SAMPLE_BYTES: usize = 1 << 20;
const MOST_TITLE_LINES: usize = 8;

pub struct Sheet<'a> {
    /// From the first row after any title.
    pub rows: Rows<'a>,
    /// The first few of `rows`; never empty.
    pub sample: Vec<Cells<'a>>,
    /// The usual number of cells in a row.
    pub width: usize,
    /// The comments above the first row, without their marks.
    pub comments: Vec<&'a str>,
    titles: Vec<&'a str>,
}

#[derive(Clone)]
pub struct Rows<'a> {
    pub text: Text<'a>,
    pub lines: Lines<'a>,
    pub separator: Separator,
    /// Whether a line such as `#tag,3` is a row.
    pub keeps_hashes: bool,
    /// How many comments looked like a row that begins with a hashtag.
    pub hashtags: usize,
}

impl<'a> Rows<'a> {
    /// Reads the next row that is not empty or a comment; false at the end.
    pub fn next(&mut self, cells: &mut Cells<'a>) -> Result<bool> {
        loop {
            let before = self.lines.clone();
            let Some(line) = self.lines.next() else { return Ok(false) };
            if let Some(comment) = comment(line) {
                let is_glued = comment.starts_with(|letter: char| !letter.is_whitespace());
                if !(self.keeps_hashes && is_glued) {
                    self.hashtags += usize::from(comment.starts_with(char::is_alphabetic));
                    continue;
                }
            }
            if !cells::split(line, self.separator, cells) {
                self.lines = cells::split_over_lines(&before, self.separator, cells).ok_or_else(|| {
                    self.text.fault(before.number + 1, "a quote is opened and never closed")
                })?;
            }
            // pandas writes a missing value in a table of one column as `""`.
            if cells.iter().any(|cell| !cell.is_empty())
                || (line == "\"\"" && self.separator == Separator::NONE)
            {
                return Ok(true);
            }
        }
    }

    pub fn skip_comments(&mut self) {
        while self.lines.clone().next().is_some_and(|line| trim(line).is_empty() || comment(line).is_some()) {
            self.lines.next();
        }
    }

    /// A fault in the last row read.
    pub fn fault(&self, what: impl std::fmt::Display) -> crate::error::Error {
        self.text.fault(self.lines.number, what)
    }
}

fn comment(line: &str) -> Option<&str> {
    let line = trim(line);
    // In Excel, `#` heads a column of row numbers and begins each error value.
    const CELLS: [&str; 8] = ["#,", "#;", "#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!"];
    let is_cell = |_: &&str| CELLS.iter().any(|cell| line.starts_with(cell));
    line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//")).filter(|rest| !is_cell(rest))
}

/// The first lines that are not empty or comments.
pub fn first_lines<'a>(text: &Text<'a>) -> Vec<&'a str> {
    let mut bytes = 0;
    let has_content =
        |line: &&str| line.contains(|letter: char| !letter.is_whitespace() && !",;".contains(letter));
    let lines = text.lines().filter(has_content).filter(|line| comment(line).is_none());
    let within_budget = |(place, line): &(usize, &str)| {
        bytes += line.len();
        *place < 2 || bytes < SAMPLE_BYTES
    };
    lines.take(SAMPLE_ROWS).enumerate().take_while(within_budget).map(|(_, line)| line).collect()
}

impl<'a> Sheet<'a> {
    pub fn new(text: &Text<'a>) -> Result<Self> {
        Self::with_layout(text, separator(&first_lines(text)), true)
    }

    pub fn with_layout(text: &Text<'a>, separator: Separator, may_have_title: bool) -> Result<Self> {
        let mut rows = Rows { text: *text, lines: text.lines(), separator, keeps_hashes: false, hashtags: 0 };
        if begins(text.body, "sep=") {
            rows.lines.next();
        }
        let (mut starts, mut sample) = (Vec::new(), Vec::new());
        let mut cells = Cells::new();
        while sample.len() < SAMPLE_ROWS
            && (sample.len() < 3 || text.body.len() - rows.lines.rest.len() < SAMPLE_BYTES)
        {
            starts.push(rows.clone());
            if !rows.next(&mut cells)? {
                break;
            }
            sample.push(std::mem::take(&mut cells));
        }
        if sample.is_empty() {
            return Err(text.fault(rows.lines.number.max(1), "the file is empty apart from comments"));
        }
        let width = commonest(sample.iter().map(Vec::len));
        let skipped = if may_have_title { title_rows(&sample, width, separator) } else { 0 };
        let content = |rows: &Rows<'a>| {
            rows.lines.clone().find(|line| !trim(line).is_empty() && comment(line).is_none())
        };
        let titles = starts[..skipped].iter().filter_map(content).collect();
        let rows = Rows { hashtags: 0, ..starts.swap_remove(skipped) };
        let above = rows.lines.clone().filter(|line| !trim(line).is_empty());
        let comments = above.map_while(comment).map(trim).take(200).collect();
        sample.drain(..skipped);
        Ok(Self { rows, sample, width, comments, titles })
    }

    pub fn has_titles(&self) -> bool {
        !self.titles.is_empty()
    }

    pub fn note_titles(&self, notices: &mut Vec<String>) {
        let name = self.rows.text.name;
        notices
            .extend(self.titles.iter().map(|title| format!("{name}: skipped {} as a title", excerpt(title))));
    }

    /// The last comment as cells, if it has one for each column.
    pub fn commented_header(&self) -> Option<Cells<'a>> {
        let mut cells = Cells::new();
        [self.rows.separator, Separator::Spaces].into_iter().find(|&separator| {
            self.comments.last().is_some_and(|line| cells::split(line, separator, &mut cells))
                && cells.len() == self.width
        })?;
        Some(cells)
    }
}

/// The commonest value; of several, the one that comes last.
fn commonest(values: impl Iterator<Item = usize> + Clone) -> usize {
    values.clone().max_by_key(|&value| values.clone().filter(|&other| other == value).count()).unwrap_or(0)
}

/// The separator that splits the most lines into the same number of believable cells.
pub fn separator(lines: &[&str]) -> Separator {
    if let Some(first) = lines.first().filter(|line| begins(line, "sep="))
        && let Some(mark) = first[4..].chars().next().filter(char::is_ascii)
    {
        return Separator::Mark(mark);
    }
    use Separator::{Mark, Spaces};
    let mut cells = Cells::new();
    let mut best = (0, Spaces);
    for separator in [Mark('\t'), Mark(';'), Spaces, Mark(','), Mark('|')] {
        let mut shapes = Vec::new();
        for line in lines {
            cells::split(line, separator, &mut cells);
            // `1 005` may well be one number.
            let merit = |cell: &str| if cell.contains(' ') && cells::number(cell).is_some() { 3 } else { 1 };
            let doubtful = cells.iter().filter(|cell| hides_cells(cell, line, separator));
            shapes.push((cells.len(), doubtful.map(|cell| merit(cell)).min().unwrap_or(4)));
        }
        let width = commonest(shapes.iter().map(|shape| shape.0));
        // A row of another width still counts for something: it may be ragged, or an R header.
        let merit = |&(cells, merit): &(usize, usize)| {
            if cells == width { merit } else { merit / 2 * usize::from(cells > 1) }
        };
        let score = shapes.iter().map(merit).sum();
        if width > 1 && score > best.0 {
            best = (score, separator);
        }
    }
    best.1
}

/// The separator of rows that may have any number of cells: the mark in the most lines, or else spaces.
pub fn ragged_separator(lines: &[&str]) -> Separator {
    let mut cells = Cells::new();
    let mut parted = |separator| {
        lines.iter().filter(|line| cells::split(line, separator, &mut cells) && cells.len() > 1).count()
    };
    let counts = ['|', ',', ';', '\t'].map(|mark| (parted(Separator::Mark(mark)), Separator::Mark(mark)));
    let best = counts.into_iter().max_by_key(|&(count, _)| count);
    best.filter(|&(count, _)| count > 0 && 3 * count >= parted(Separator::Spaces))
        .map_or(Separator::Spaces, |(_, mark)| mark)
}

/// Whether a cell looks like several that another separator would split.
fn hides_cells(cell: &str, line: &str, separator: Separator) -> bool {
    if separator != Separator::Spaces {
        return cell.contains([' ', '\t'])
            && cell.split_whitespace().all(|word| cells::number(word).is_some());
    }
    // `0,5` and the set `3,5,8` are single cells.
    let is_list = || cell.trim_start_matches('-').split(',').all(|part| cells::number(part).is_some());
    let is_quoted = || line.contains('"') && !cell.contains('"');
    cell.contains([',', ';', '|']) && !cell.starts_with('{') && !is_list() && !is_quoted()
}

/// How many rows at the top are a title.
fn title_rows(sample: &[Cells], width: usize, separator: Separator) -> usize {
    let filled = |row: &Cells| row.iter().filter(|cell| !cell.is_empty()).count();
    let has_words = |row: &Cells| row.iter().any(|cell| is_word(cell));
    let all_words = |row: &Cells| has_words(row) && row.iter().all(|cell| cell.is_empty() || is_word(cell));
    let has_keyword = |row: &Cells| {
        let is_keyword =
            |name: &str| ["id", "source", "target", "from", "to", "label", "name"].contains(&name);
        all_words(row) && row.iter().any(|cell| is_keyword(&keyword(cell)))
    };
    let candidates = &sample[..sample.len().min(MOST_TITLE_LINES + 1)];
    // Whatever stands above a header that is known by its names is a title. One such line may be as wide
    // as a row, provided that the rows hold numbers: among words it could be the header itself.
    if let Some(header) = candidates.iter().position(has_keyword) {
        let (above, below) = (&sample[..header], &sample[header + 1..]);
        let like_rows = above.iter().filter(|row| row.len() == width && filled(row) > 1).count();
        let allowed = usize::from(filled(&sample[header]) > 1 && !below.iter().any(all_words));
        if sample[header].len() >= width.max(2) && above.iter().all(has_words) && like_rows <= allowed {
            return header;
        }
    }
    let is_title = |&place: &usize| {
        let (row, next) = (&sample[place], &sample[place + 1]);
        let heads_values = all_words(next) && sample.get(place + 2).is_some_and(|row| !all_words(row));
        // R leaves out the name of the column of row names.
        let is_short_header = row.len() + 1 == width && row.len() > 1 && !heads_values;
        let is_alone = filled(row) == 1 && (!row[0].is_empty() || width > 2) && width > 1;
        // A spreadsheet may caption a matrix's rows and columns above their labels.
        let is_caption =
            next[0].is_empty() && filled(next) + 1 == width && filled(row) + 1 < width && heads_values;
        let above_numbers = separator == Separator::Spaces && !has_words(&sample[sample.len() - 1]);
        has_words(row)
            && (is_alone
                || is_caption
                || (row.len() != width && !is_short_header && (heads_values || above_numbers)))
    };
    (0..candidates.len() - 1).take_while(is_title).count()
}
