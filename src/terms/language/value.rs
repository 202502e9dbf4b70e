//! R's vectors, with its rules for mixing types, sorting and indexing.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::text::{collated, number_text};
use crate::error::{Result, refuse};
use crate::graph::{Column, MISSING, Typing};

/// From the narrowest to the widest. A factor is text with an order of its own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Type {
    #[default]
    Null,
    Logical,
    Number,
    Text,
    Factor,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Value {
    pub kind: Type,
    /// A truth is 0 or 1, a text is its index in `words`, and NaN is R's NA.
    pub cells: Vec<f64>,
    /// Of a factor, these are its levels in order.
    pub words: Arc<[String]>,
    /// Whether it was wrapped in `I()`.
    pub as_is: bool,
    /// Set for a matrix, whose cells are stored column by column.
    pub rows: Option<usize>,
    /// A matrix's column names, if each has one.
    pub columns: Vec<String>,
}

impl Value {
    pub fn new(kind: Type, cells: impl IntoIterator<Item = f64>) -> Self {
        Self { kind, cells: cells.into_iter().collect(), ..Self::default() }
    }

    pub fn of_numbers(numbers: impl IntoIterator<Item = f64>) -> Self {
        Self::new(Type::Number, numbers)
    }

    pub fn of_texts<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Self {
        let words: Arc<[String]> = texts.into_iter().map(|text| text.as_ref().into()).collect();
        let cells = (0..words.len()).map(|index| index as f64);
        Self { words, ..Self::new(Type::Text, cells) }
    }

    /// The levels at these indices, as a factor.
    pub fn factor(levels: &[String], indices: impl IntoIterator<Item = usize>) -> Self {
        Self { kind: Type::Factor, ..Self::of_texts(levels).at(indices) }
    }

    /// A column with the type that `read.csv` would give it.
    pub fn of_column(column: &Column) -> Result<Self> {
        let is_number = |text: &String| ['.', ','].iter().any(|&mark| Column::number(text, mark).is_some());
        let codes = column.codes().into_iter().map(|code| code.unwrap_or(MISSING) as usize);
        Ok(match column.typing() {
            Typing::Inferred if column.is_logical() => Self::new(Type::Logical, column.numbers()?),
            Typing::Inferred if column.distinct().iter().all(is_number) => {
                Self::of_numbers(column.numbers()?)
            }
            Typing::Factor => Self::factor(column.distinct(), codes),
            _ => Self::of_texts(column.distinct()).at(codes),
        })
    }

    /// With what R keeps of a value through a function of each element: its shape, and `I()`.
    pub fn shaped_as(self, other: &Self) -> Self {
        if self.len() != other.len() {
            return self;
        }
        Self { as_is: other.as_is, rows: other.rows, columns: other.columns.clone(), ..self }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn is_text(&self) -> bool {
        self.kind >= Type::Text
    }

    pub fn is_logical(&self) -> bool {
        self.kind == Type::Logical
    }

    pub fn numbers(&self) -> Result<&[f64]> {
        if self.is_text() {
            let example = self.texts().flatten().next().unwrap_or_default();
            refuse!("numbers are needed, not text such as `{example}`");
        }
        Ok(&self.cells)
    }

    pub fn number(&self) -> Result<f64> {
        match self.numbers()? {
            &[number] if !number.is_nan() => Ok(number),
            [_] => refuse!("a number is needed, not NA"),
            several => refuse!("one number is needed, not {}", several.len()),
        }
    }

    /// As `as.character` gives them.
    pub fn texts(&self) -> impl Iterator<Item = Option<String>> {
        self.cells.iter().map(|&cell| match self.kind {
            _ if cell.is_nan() => None,
            Type::Text | Type::Factor => Some(self.words[cell as usize].clone()),
            Type::Logical => Some(if cell == 0.0 { "FALSE" } else { "TRUE" }.into()),
            // R reads whole numbers from a file as integers, which it never writes with an exponent.
            _ if f64::from(cell as i32) == cell => Some((cell as i32).to_string()),
            _ => Some(number_text(cell)),
        })
    }

    pub fn strings(&self) -> Vec<String> {
        self.texts().map(|text| text.unwrap_or("NA".into())).collect()
    }

    /// A factor as the numbers of its levels, as R takes it where it expects a vector.
    pub fn plain(&self) -> Self {
        let numbers = self.cells.iter().map(|index| index + 1.0);
        if self.kind == Type::Factor { Self::of_numbers(numbers) } else { self.clone() }
    }

    /// The elements at these indices, from 0; NA past the end.
    pub fn at(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let indices = indices.into_iter().take_while(|_| self.kind != Type::Null);
        let cells = indices.map(|index| self.cells.get(index).copied().unwrap_or(f64::NAN));
        Self { words: self.words.clone(), ..Self::new(self.kind, cells) }
    }

    /// Repeated or cut to this length.
    pub fn recycled(&self, length: usize) -> Self {
        self.at((0..length).map(|index| index % self.len().max(1)))
    }

    /// The values end to end, in the widest of their types.
    pub fn joined(values: &[Self]) -> Self {
        let widest = values.iter().map(|value| value.kind).max().unwrap_or_default();
        let cells = values.iter().flat_map(|value| &value.cells).copied();
        if widest < Type::Text {
            return Self::new(widest, cells);
        }
        let indices = cells.enumerate().map(|(index, cell)| if cell.is_nan() { usize::MAX } else { index });
        Self::of_texts(values.iter().flat_map(Self::strings)).at(indices)
    }

    /// The columns of a matrix; a vector is one column.
    pub fn by_column(&self) -> Vec<Self> {
        let rows = self.rows.unwrap_or(self.len()).max(1);
        (0..self.len() / rows).map(|column| self.at(column * rows..(column + 1) * rows)).collect()
    }

    pub fn transposed(&self) -> Self {
        let rows = self.rows.unwrap_or(self.len()).max(1);
        let columns = self.len() / rows;
        let cells = (0..rows * columns).map(|cell| cell % columns * rows + cell / columns);
        Self { rows: Some(columns), ..self.at(cells) }
    }

    /// Numbers that sort as the elements do.
    fn ranks(&self) -> Vec<f64> {
        if self.kind != Type::Text {
            return self.cells.clone();
        }
        let mut sorted = Vec::from_iter(self.words.iter().collect::<HashSet<_>>());
        sorted.sort_by(|a, b| collated(a, b));
        let ranks: HashMap<&String, u32> = sorted.into_iter().zip(0..).collect();
        let rank = |&cell: &f64| if cell.is_nan() { cell } else { ranks[&self.words[cell as usize]].into() };
        self.cells.iter().map(rank).collect()
    }

    /// The distinct values in order, and each element's index among them or [`MISSING`].
    pub fn categories(&self) -> (Self, Vec<u32>) {
        let (ranks, mut codes) = (self.ranks(), vec![MISSING; self.len()]);
        let mut order: Vec<usize> = (0..self.len()).filter(|&index| !ranks[index].is_nan()).collect();
        order.sort_by(|&a, &b| ranks[a].total_cmp(&ranks[b]));
        let runs = order.chunk_by(|&a, &b| ranks[a] == ranks[b]);
        runs.clone().zip(0..).for_each(|(run, code)| run.iter().for_each(|&index| codes[index] = code));
        (self.at(runs.map(|run| run[0])), codes)
    }

    /// Each element's first index in `table`, as `match` finds it.
    pub fn indices_in(&self, table: &Self) -> Vec<Option<usize>> {
        let both = Self::joined(&[self.clone(), table.clone()]).categories().1;
        let (own, table) = both.split_at(self.len());
        let first: HashMap<u32, usize> = (0..table.len()).rev().map(|index| (table[index], index)).collect();
        own.iter().map(|code| first.get(code).copied()).collect()
    }

    /// The indices, from 0, that this picks of `length` elements: by TRUE, by number, or all but the negative.
    pub fn picked(&self, length: usize) -> Result<Vec<usize>> {
        let numbers = self.numbers()?;
        if numbers.iter().any(|number| !number.is_finite()) {
            refuse!("an index cannot be NA or infinite");
        }
        if self.is_logical() {
            let truths = (0..length.max(numbers.len())).zip(numbers.iter().cycle());
            return Ok(truths.filter(|(_, truth)| **truth != 0.0).map(|(index, _)| index).collect());
        }
        let indices = numbers.iter().filter_map(|number| (number.abs() as usize).checked_sub(1));
        if numbers.iter().all(|&number| number > -1.0) {
            return Ok(indices.collect());
        }
        if numbers.iter().any(|&number| number >= 1.0) {
            refuse!("positive and negative indices cannot be mixed");
        }
        let dropped: HashSet<usize> = indices.collect();
        Ok((0..length).filter(|index| !dropped.contains(index)).collect())
    }
}
