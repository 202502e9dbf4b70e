//! What the columns of a table hold: the evidence on which its readings are weighed.
//!
//! A small file is profiled whole. Of a large one, stretches are taken at even steps, so the cost is bounded.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::cells::{self, Cells};
use super::sheet::Rows;
use crate::graph::{Column, MISSING};

/// Together 1 MB, or some 50,000 rows.
const STRETCHES: usize = 16;
const STRETCH_BYTES: usize = 64 << 10;
const MOST_CELLS: usize = 1_000_000;

pub struct Profile<'a> {
    /// The distinct cells of all columns.
    texts: Vec<Cow<'a, str>>,
    /// For each column, each row's index in `texts`, or [`MISSING`].
    pub columns: Vec<Vec<u32>>,
    /// Each column's distinct values.
    pub values: Vec<HashSet<u32>>,
    /// Whether every row of the file was looked at.
    pub is_whole: bool,
}

/// How far two columns hold the same things, as the ends of ties in one mode do.
#[derive(Clone, Copy)]
pub struct Overlap {
    /// The number of values in both.
    pub shared: usize,
    /// That number, as a share of the values in either.
    pub jaccard: f64,
    /// The share of rows with the same value in both.
    pub loops: f64,
}

impl<'a> Profile<'a> {
    /// Of the first `width` columns of those rows that are to be kept. A bad row is for the parser to refuse.
    pub fn new(rows: &Rows<'a>, width: usize, keeps: impl Fn(&Cells) -> bool) -> Self {
        let body = rows.lines.rest;
        let is_small = body.len() <= STRETCHES * STRETCH_BYTES;
        let mut profile =
            Self { texts: vec![], columns: vec![vec![]; width], values: vec![], is_whole: is_small };
        let mut indices: HashMap<Cow<str>, u32> = HashMap::new();
        let (stretches, length) = if is_small { (1, body.len()) } else { (STRETCHES, STRETCH_BYTES) };
        let mut cells = Cells::new();
        for stretch in 0..stretches {
            let mut rows = rows.clone();
            rows.lines.rest =
                (body.len() / stretches * stretch..).find_map(|start| body.get(start..)).unwrap_or("");
            if stretch > 0 {
                rows.lines.next();
            }
            let end = rows.lines.rest.len().saturating_sub(length);
            while rows.lines.rest.len() > end && matches!(rows.next(&mut cells), Ok(true)) {
                if profile.rows() * width > MOST_CELLS {
                    profile.is_whole = false;
                    break;
                }
                if !keeps(&cells) {
                    continue;
                }
                cells.resize(width, "".into());
                for (cell, column) in cells.drain(..).zip(&mut profile.columns) {
                    // pandas writes 7 as `7.0` in a column that has missing values.
                    let whole = cell.ends_with(".0").then(|| cells::whole(&cell)).flatten();
                    let cell = whole.map_or(cell, |number| number.to_string().into());
                    column.push(if Column::spells_missing(&cell) {
                        MISSING
                    } else {
                        *indices.entry(cell).or_insert_with_key(|cell| {
                            profile.texts.push(cell.clone());
                            profile.texts.len() as u32 - 1
                        })
                    });
                }
            }
        }
        let distinct = |column: &Vec<u32>| column.iter().copied().filter(|&value| value != MISSING).collect();
        profile.values = profile.columns.iter().map(distinct).collect();
        profile
    }

    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    pub fn distinct(&self, column: usize) -> usize {
        self.values[column].len()
    }

    pub fn text(&self, value: u32) -> &str {
        self.texts.get(value as usize).map_or("", AsRef::as_ref)
    }

    /// A column's distinct cells, in order of first appearance in the file.
    pub fn texts(&self, column: usize) -> Vec<&str> {
        let mut seen = HashSet::new();
        let values = self.columns[column].iter().filter(|&&value| value != MISSING && seen.insert(value));
        values.map(|&value| self.text(value)).collect()
    }

    /// Whether a column has values, and the test holds for all of them.
    pub fn all(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.distinct(column) > 0 && self.values[column].iter().all(|&value| test(self.text(value)))
    }

    pub fn any(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.values[column].iter().any(|&value| test(self.text(value)))
    }

    pub fn has_gaps(&self, column: usize) -> bool {
        self.columns[column].contains(&MISSING)
    }

    pub fn overlap(&self, [a, b]: [usize; 2]) -> Overlap {
        let shared = self.values[a].intersection(&self.values[b]).count();
        let loops =
            self.columns[a].iter().zip(&self.columns[b]).filter(|(x, y)| x == y && **x != MISSING).count();
        Overlap {
            shared,
            jaccard: shared as f64 / (self.distinct(a) + self.distinct(b) - shared).max(1) as f64,
            loops: loops as f64 / self.rows().max(1) as f64,
        }
    }

    /// The least and the greatest value, if all are numbers.
    pub fn range(&self, column: usize) -> Option<(f64, f64)> {
        let mut numbers = self.values[column].iter().map(|&value| cells::number(self.text(value)));
        let first = numbers.next()??;
        numbers
            .try_fold((first, first), |(least, most), number| Some((least.min(number?), most.max(number?))))
    }

    /// Whether no two rows have the same value.
    pub fn is_key(&self, column: usize) -> bool {
        self.distinct(column) == self.rows()
    }

    /// Whether the cells are numbers that never go down.
    pub fn is_rising(&self, column: usize) -> bool {
        self.range(column).is_some()
            && self.columns[column].iter().map(|&value| cells::number(self.text(value))).is_sorted()
    }

    /// Whether the cells go up by one from row to row, but for the gaps between stretches.
    pub fn counts_rows(&self, column: usize) -> bool {
        let numbers: Vec<_> =
            self.columns[column].iter().map(|&value| cells::whole(self.text(value))).collect();
        let breaks = numbers
            .windows(2)
            .filter(|pair| pair[0].is_none() || pair[0] != pair[1].and_then(|next| next.checked_sub(1)));
        breaks.count() < if self.is_whole { 1 } else { STRETCHES }
    }

    pub fn has_fractions(&self, column: usize) -> bool {
        self.any(column, |cell| cells::number(cell).is_some_and(|number| number.fract() != 0.0))
    }

    /// Whether the cells are dates, times of day, or Unix times between 1989 and 2039.
    pub fn holds_times(&self, column: usize) -> bool {
        let is_unix = |(least, most): (f64, f64)| {
            [1.0, 1e3].iter().any(|unit| least > 6e8 * unit && most < 2.2e9 * unit)
        };
        self.all(column, is_moment) || self.range(column).is_some_and(is_unix)
    }

    /// Whether the cells say yes or no: both turn up, or one does among empty cells.
    pub fn is_indicator(&self, column: usize, is_code: impl Fn(&str) -> bool) -> bool {
        let has = |answer| self.any(column, |cell| cells::truth(cell) == Some(answer));
        self.all(column, |cell| cells::truth(cell).is_some() || is_code(cell))
            && has(true)
            && (has(false) || self.has_gaps(column))
    }

    /// Whether a column describes the nodes in another one: they repeat, and each always has the same value.
    pub fn describes(&self, column: usize, nodes: usize) -> bool {
        /// With fewer repeats than this, two values agree too often by chance.
        const FEWEST_REPEATS: usize = 6;
        let mut first = HashMap::new();
        let mut pairs = self.columns[nodes].iter().zip(&self.columns[column]);
        self.rows() >= self.distinct(nodes) + FEWEST_REPEATS
            && pairs.all(|(node, value)| *first.entry(node).or_insert(value) == value)
    }

    /// The number of rows that differ in these columns.
    pub fn combinations<const N: usize>(&self, columns: [usize; N]) -> usize {
        let row = |row: usize| columns.map(|column| self.columns[column][row]);
        (0..self.rows()).map(row).collect::<HashSet<_>>().len()
    }
}

/// Whether a cell begins as `2019-03-01`, `1/3/19`, `01.03.2019`, `1-Mar-19` or `9:30` does.
fn is_moment(cell: &str) -> bool {
    let start = cell.split([' ', 'T']).next().unwrap_or(cell);
    let is_digits = |part: &str, lengths: &[usize]| {
        lengths.contains(&part.len()) && part.bytes().all(|b| b.is_ascii_digit())
    };
    let is_date = |mark| match start.split(mark).collect::<Vec<_>>()[..] {
        [first, month, last] => {
            let is_month =
                is_digits(month, &[1, 2]) || (month.len() == 3 && month.chars().all(char::is_alphabetic));
            is_month
                && ((is_digits(first, &[4]) && is_digits(last, &[1, 2]))
                    || (is_digits(first, &[1, 2]) && is_digits(last, &[2, 4])))
        }
        _ => false,
    };
    let is_time = start.split_once(':').is_some_and(|(hour, rest)| {
        is_digits(hour, &[1, 2]) && rest.split(':').all(|part| is_digits(part, &[2]))
    });
    is_time || ['-', '/', '.'].into_iter().any(is_date)
}
