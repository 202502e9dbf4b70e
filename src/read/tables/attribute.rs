//! A node attribute from its cells, by the same rules in every format.
//!
//! Where reading an attribute takes a guess, the column keeps the question. It is asked only if a model uses the
//! column, since a table often has others, such as remarks, that nobody has tidied.

use std::borrow::Cow;
use std::collections::HashMap;

use super::cells::{self, tidy, trim};
use super::spelling::loose;
use crate::graph::Column;
use crate::read::Source;
use crate::read::codes::{self, Codes};
use crate::read::source::Spelling;
use crate::read::text::excerpt;

/// A column with more distinct cells than this holds names, not categories.
const MOST_CATEGORIES: usize = 10_000;

pub fn attribute<'a>(name: &str, cells: impl Iterator<Item = &'a str>, source: &Source) -> Column {
    let cells: Vec<Cow<str>> = cells.map(|cell| tidy(trim(cell).into())).collect();
    let column = Column::spelled(name, cells.iter().map(AsRef::as_ref));
    let (column, about_codes) = without_codes(column, &Codes::new(source));
    let (column, about_spelling) = spelt_alike(column, source.spelling);
    column.with_question(about_codes.or(about_spelling))
}

/// Spreadsheets' errors and surveys' codes become missing values if `--missing` names them.
fn without_codes(column: Column, codes: &Codes) -> (Column, Option<String>) {
    let errors = column.distinct().iter().map(String::as_str).filter(|text| cells::is_error(text));
    let suspects = errors.chain(far_codes(&column).into_iter().filter(|_| !codes.are_all));
    let (named, others): (Vec<&str>, Vec<&str>) = suspects.partition(|text| codes.has(text));
    let question = others.first().map(|&text| match cells::is_error(text) {
        true => cells::about_error(text),
        false => format!(
            "{text} is far from the other values: give --missing={text} if that means no answer; or give \
             --missing none if it is a value"
        ),
    });
    let cells = column.cells().map(|cell| cell.filter(|text| !named.contains(text)));
    let cleared = (!named.is_empty()).then(|| Column::new(&column.name, cells));
    (cleared.unwrap_or(column), question)
}

/// Codes such as 999 or −99 in a column of much smaller numbers.
fn far_codes(column: &Column) -> Vec<&str> {
    let texts = column.distinct().iter().filter(|text| !cells::is_error(text));
    let numbers: Option<Vec<(&str, f64)>> = texts.map(|text| Some((&**text, cells::number(text)?))).collect();
    let (usual, others): (Vec<_>, Vec<_>) =
        numbers.into_iter().flatten().partition(|&(_, number)| codes::is_unmistakable(number));
    let is_far = |code: f64| {
        others.len() > 1
            && others.iter().all(|&(_, other)| if code < 0.0 { other >= 0.0 } else { 3.0 * other < code })
    };
    usual.iter().filter(|&&(_, code)| is_far(code)).map(|&(text, _)| text).collect()
}

/// `Red` and `red` may be a slip, but `Aa` and `aa` are two genotypes.
fn spelt_alike(column: Column, spelling: Option<Spelling>) -> (Column, Option<String>) {
    if spelling == Some(Spelling::Exact) || (spelling.is_none() && column.distinct().len() > MOST_CATEGORIES)
    {
        return (column, None);
    }
    let mut first: HashMap<String, &str> = HashMap::new();
    let texts = column.distinct().iter().filter(|text| cells::number(text).is_none());
    let respellings: Vec<(&str, &str)> = texts
        .map(|text| (&**text, *first.entry(loose(text)).or_insert(text)))
        .filter(|(a, b)| a != b)
        .collect();
    let is_yes_or_no = first.into_keys().count() > 1 && column.binary().is_ok();
    let Some(&(later, earlier)) = respellings.first() else { return (column, None) };
    if spelling.is_none() && !is_yes_or_no {
        let question = format!(
            "both {} and {} occur: give --spelling loose if they are the same; or give --spelling exact if they differ",
            excerpt(earlier),
            excerpt(later)
        );
        return (column, Some(question));
    }
    let respellings: HashMap<&str, &str> = respellings.into_iter().collect();
    let cells = column.cells().map(|cell| cell.map(|text| respellings.get(text).copied().unwrap_or(text)));
    (Column::new(&column.name, cells), None)
}
