//! R's vectors, with its rules for mixing types, sorting and indexing.

use std::cmp::Ordering;
use std::rc::Rc;

use hashbrown::HashMap;

use super::text::{collated, number_text};
use crate::error::{Result, refuse};
use crate::graph::{Column, MISSING, Typing};

pub(super) type Texts = Vec<Option<Rc<str>>>;

/// NaN and `None` are R's NA.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Data {
    #[default]
    Null,
    /// 0 and 1.
    Logical(Vec<f64>),
    Number(Vec<f64>),
    Text(Texts),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Value {
    pub data: Data,
    /// Whether it was wrapped in `I()`.
    pub as_is: bool,
    /// Set for a matrix, whose cells are stored column by column.
    pub rows: Option<usize>,
    /// A matrix's column names, if each has one.
    pub columns: Vec<String>,
    /// Set for a factor, which is text with an order of its own.
    pub levels: Option<Vec<Rc<str>>>,
}

impl From<Data> for Value {
    fn from(data: Data) -> Self {
        Self { data, ..Self::default() }
    }
}

impl Value {
    pub fn of_numbers(numbers: impl IntoIterator<Item = f64>) -> Self {
        Data::Number(numbers.into_iter().collect()).into()
    }

    pub fn of_texts<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Self {
        Data::Text(texts.into_iter().map(|text| Some(text.as_ref().into())).collect()).into()
    }

    /// A column with the type that `read.csv` would give it.
    pub fn of_column(column: &Column) -> Result<Self> {
        let is_number = |text: &String| ['.', ','].iter().any(|&mark| Column::number(text, mark).is_some());
        if column.typing() == Typing::Inferred {
            if column.is_logical() {
                return Ok(Data::Logical(column.numbers()?).into());
            }
            if column.distinct().iter().all(is_number) {
                return Ok(Self::of_numbers(column.numbers()?));
            }
        }
        let distinct: Vec<Rc<str>> = column.distinct().iter().map(|text| text.as_str().into()).collect();
        let texts = column.codes().into_iter().map(|code| Some(distinct[code? as usize].clone())).collect();
        let levels = (column.typing() == Typing::Factor).then_some(distinct);
        Ok(Self { levels, ..Data::Text(texts).into() })
    }

    /// With what R keeps of a value through a function of each element: its shape, and `I()`.
    pub fn shaped_as(self, other: &Self) -> Self {
        if self.len() != other.len() {
            return self;
        }
        Self { as_is: other.as_is, rows: other.rows, columns: other.columns.clone(), ..self }
    }

    pub fn len(&self) -> usize {
        match &self.data {
            Data::Null => 0,
            Data::Logical(numbers) | Data::Number(numbers) => numbers.len(),
            Data::Text(texts) => texts.len(),
        }
    }

    pub fn is_text(&self) -> bool {
        matches!(self.data, Data::Text(_))
    }

    pub fn is_logical(&self) -> bool {
        matches!(self.data, Data::Logical(_))
    }

    pub fn numbers(&self) -> Result<&[f64]> {
        match &self.data {
            Data::Null => Ok(&[]),
            Data::Logical(numbers) | Data::Number(numbers) => Ok(numbers),
            Data::Text(texts) => {
                refuse!(
                    "numbers are needed, not text such as `{}`",
                    texts.iter().flatten().next().map_or("", |text| text)
                )
            }
        }
    }

    pub fn number(&self) -> Result<f64> {
        match self.numbers()? {
            &[number] if !number.is_nan() => Ok(number),
            [_] => refuse!("a number is needed, not NA"),
            several => refuse!("one number is needed, not {}", several.len()),
        }
    }

    /// As `as.character` gives them.
    pub fn texts(&self) -> Texts {
        let written = |numbers: &[f64], write: fn(f64) -> String| {
            numbers.iter().map(|&number| (!number.is_nan()).then(|| write(number).into())).collect()
        };
        match &self.data {
            Data::Null => vec![],
            Data::Logical(truths) => {
                written(truths, |truth| if truth == 0.0 { "FALSE" } else { "TRUE" }.into())
            }
            // R reads whole numbers from a file as integers, which it never writes with an exponent.
            Data::Number(numbers) => written(numbers, |number| match number as i32 {
                whole if f64::from(whole) == number => whole.to_string(),
                _ => number_text(number),
            }),
            Data::Text(texts) => texts.clone(),
        }
    }

    pub fn strings(&self) -> Vec<String> {
        self.texts().iter().map(|text| text.as_deref().unwrap_or("NA").into()).collect()
    }

    pub fn are_missing(&self) -> Vec<bool> {
        match &self.data {
            Data::Null => vec![],
            Data::Logical(numbers) | Data::Number(numbers) => numbers.iter().map(|x| x.is_nan()).collect(),
            Data::Text(texts) => texts.iter().map(Option::is_none).collect(),
        }
    }

    /// The elements at these indices, from 0; NA past the end.
    pub fn at(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let indices = indices.into_iter();
        let number = |numbers: &[f64], index: usize| numbers.get(index).copied().unwrap_or(f64::NAN);
        let data = match &self.data {
            Data::Null => Data::Null,
            Data::Logical(truths) => Data::Logical(indices.map(|index| number(truths, index)).collect()),
            Data::Number(numbers) => Data::Number(indices.map(|index| number(numbers, index)).collect()),
            Data::Text(texts) => Data::Text(indices.map(|index| texts.get(index)?.clone()).collect()),
        };
        Self { levels: self.levels.clone(), ..data.into() }
    }

    /// Repeated or cut to this length.
    pub fn recycled(&self, length: usize) -> Self {
        self.at((0..length).map(|index| index % self.len().max(1)))
    }

    /// The values end to end, in the widest of their types.
    pub fn joined(values: &[Self]) -> Self {
        if values.iter().any(Self::is_text) {
            return Data::Text(values.iter().flat_map(Self::texts).collect()).into();
        }
        let numbers = values.iter().flat_map(|value| value.numbers().unwrap_or(&[])).copied().collect();
        match values.iter().filter(|value| value.data != Data::Null).map(Self::is_logical).min() {
            None => Self::default(),
            Some(true) => Data::Logical(numbers).into(),
            Some(false) => Data::Number(numbers).into(),
        }
    }

    /// The columns of a matrix; a vector is one column.
    pub fn by_column(&self) -> Vec<Self> {
        let rows = self.rows.unwrap_or(self.len()).max(1);
        (0..self.len() / rows).map(|column| self.at(column * rows..(column + 1) * rows)).collect()
    }

    /// The distinct values in order, and each element's index among them or [`MISSING`].
    pub fn categories(&self) -> (Self, Vec<u32>) {
        fn coded<K: std::hash::Hash + Eq + Copy>(
            keys: &[Option<K>],
            order: impl Fn(K, K) -> Ordering,
        ) -> (Vec<usize>, Vec<u32>) {
            let indices = keys.iter().enumerate().filter_map(|(index, key)| Some(((*key)?, index)));
            let mut distinct: Vec<(K, usize)> = indices.collect::<HashMap<_, _>>().into_iter().collect();
            distinct.sort_by(|a, b| order(a.0, b.0));
            let codes: HashMap<K, u32> = distinct.iter().map(|&(key, _)| key).zip(0..).collect();
            let codes = keys.iter().map(|key| key.map_or(MISSING, |key| codes[&key])).collect();
            (distinct.into_iter().map(|(_, index)| index).collect(), codes)
        }
        let (examples, codes) = if let Data::Text(texts) = &self.data {
            let own: HashMap<&str, usize> =
                self.levels.iter().flatten().map(|level| &**level).zip(0..).collect();
            let keys: Vec<_> = texts.iter().map(Option::as_deref).collect();
            coded(&keys, |a, b| own.get(a).cmp(&own.get(b)).then_with(|| collated(a, b)))
        } else {
            let key = |number: &f64| (!number.is_nan()).then(|| (number + 0.0).to_bits());
            let keys: Vec<_> = self.numbers().unwrap_or(&[]).iter().map(key).collect();
            coded(&keys, |a, b| f64::from_bits(a).total_cmp(&f64::from_bits(b)))
        };
        (self.at(examples), codes)
    }

    /// Each element's first index in `table`, as `match` finds it.
    pub fn indices_in(&self, table: &Self) -> Vec<Option<usize>> {
        let both = Self::joined(&[self.clone(), table.clone()]).categories().1;
        let (own, table) = both.split_at(self.len());
        let first: HashMap<u32, usize> =
            table.iter().copied().enumerate().rev().map(|(i, code)| (code, i)).collect();
        own.iter().map(|code| first.get(code).copied()).collect()
    }

    /// The indices, from 0, that this picks of `length` elements: by TRUE, by number, or all but the negative.
    pub fn picked(&self, length: usize) -> Result<Vec<usize>> {
        let numbers = self.numbers()?;
        if numbers.iter().any(|number| !number.is_finite()) {
            refuse!("an index cannot be NA or infinite");
        }
        if self.is_logical() {
            let truths = numbers.iter().cycle().take(length.max(numbers.len()));
            return Ok(truths
                .enumerate()
                .filter(|(_, truth)| **truth != 0.0)
                .map(|(index, _)| index)
                .collect());
        }
        let indices = numbers.iter().filter_map(|number| (number.abs() as usize).checked_sub(1));
        if numbers.iter().all(|&number| number > -1.0) {
            return Ok(indices.collect());
        }
        if numbers.iter().any(|&number| number >= 1.0) {
            refuse!("positive and negative indices cannot be mixed");
        }
        let mut kept = vec![true; length];
        indices.filter(|&index| index < length).for_each(|index| kept[index] = false);
        Ok((0..length).filter(|&index| kept[index]).collect())
    }
}
