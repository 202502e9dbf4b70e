//! Rows of cells, as edge lists, matrices and node tables have them: the separator, titles and comments.

use super::cells::Separator::{Mark, Spaces};
use super::cells::{self, Cells, Separator, trim};
use super::titles;
use crate::error::Result;
use crate::read::text::{Lines, Text, begins, excerpt};

/// How many rows are looked at to tell a file's layout.
const SAMPLE_ROWS: usize = 60;
const SAMPLE_BYTES: usize = 1 << 20;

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
    let rest = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//"))?;
    // In Excel, `#` heads a column of row numbers and begins each error value.
    let is_cell = ["#,", "#;", "#N/A"].iter().any(|cell| line.starts_with(cell))
        || cells::leading_error(line).is_some();
    (!is_cell).then_some(rest)
}

/// A spreadsheet saves an empty row as its separators.
pub fn has_content(line: &str) -> bool {
    line.contains(|letter: char| !letter.is_whitespace() && !",;".contains(letter))
}

/// The first lines that are not empty or comments.
pub fn first_lines<'a>(text: &Text<'a>) -> Vec<&'a str> {
    let mut bytes = 0;
    let lines = text.lines().filter(|line| has_content(line) && comment(line).is_none());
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
        let follows_gap = |row: usize| {
            starts.get(row + 1).is_some_and(|end| end.lines.number > starts[row].lines.number + 1)
        };
        let skipped = if may_have_title { titles::count(&sample, width, separator, follows_gap) } else { 0 };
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
        let note = |title: &&str| format!("{}: skipped {} as a title", self.rows.text.name, excerpt(title));
        notices.extend(self.titles.iter().map(note));
    }

    /// The last comment as cells, if it has one for each column.
    pub fn commented_header(&self) -> Option<Cells<'a>> {
        let mut cells = Cells::new();
        [self.rows.separator, Spaces].into_iter().find(|&separator| {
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
        return Mark(mark);
    }
    // Names such as `GC1|GC2` hold a mark that other lines lack, while spaces split every line alike.
    let words = |line: &&str| line.split_whitespace().count();
    let is_even = lines.windows(2).all(|pair| words(&pair[0]) == words(&pair[1]) && words(&pair[0]) > 1);
    let is_in_names = |mark| lines.iter().skip(1).filter(|line| !line.contains(mark)).count() > 1;
    if is_even && ['\t', ';', ',', '|'].into_iter().all(is_in_names) {
        return Spaces;
    }
    let mut best = (0, Spaces, 0);
    for separator in [Mark('\t'), Mark(';'), Spaces, Mark(','), Mark('|')] {
        let mut shapes = Vec::new();
        for line in lines {
            let cells = cells::of(line, separator);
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
        // Spaces split a file of tabs too, and may split a note above it into as many cells as a row has.
        let adds_nothing = best == (best.0, Mark('\t'), width)
            && lines.iter().zip(&shapes).all(|(line, shape)| line.contains('\t') || shape.0 != width);
        if width > 1 && score > best.0 && !(separator == Spaces && adds_nothing) {
            best = (score, separator, width);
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
    let counts = ['|', ',', ';', '\t'].map(|mark| (parted(Mark(mark)), Mark(mark)));
    let best = counts.into_iter().max_by_key(|&(count, _)| count);
    best.filter(|&(count, _)| count > 0 && 3 * count >= parted(Spaces)).map_or(Spaces, |(_, mark)| mark)
}

/// Whether a cell looks like several that another separator would split.
fn hides_cells(cell: &str, line: &str, separator: Separator) -> bool {
    if separator != Spaces {
        return cell.contains([' ', '\t'])
            && cell.split_whitespace().all(|word| cells::number(word).is_some());
    }
    // `0,5` and the set `3,5,8` are single cells.
    let is_list = || cell.trim_start_matches('-').split(',').all(|part| cells::number(part).is_some());
    let is_quoted = || line.contains('"') && !cell.contains('"');
    cell.contains([',', ';', '|']) && !cell.starts_with('{') && !is_list() && !is_quoted()
}
