//! `--where`: which of a file's rows or edges are ties of the network.

use super::Source;
use super::cells::{self, Cells, trim};
use super::choice::Columns;
use super::codes::Codes;
use super::doubt::{Parsed, fail};
use super::tables::headings;
use crate::graph::Column;

/// A column, and the values of which a row must have one.
#[derive(Default)]
pub struct Condition {
    pub name: String,
    /// Its place, in a file of rows.
    pub column: usize,
    values: Vec<String>,
    /// Whether the column says "tie or no tie", so that no answer in it leaves the dyad unobserved.
    pub is_indicator: bool,
    pub empty_means_no: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Dropped,
    Unobserved,
    Kept,
}

#[derive(Default)]
pub struct Selection {
    pub conditions: Vec<Condition>,
    codes: Codes,
}

impl Selection {
    /// Edges have attributes in place of `columns`.
    pub fn new(source: &Source, columns: Option<&Columns>) -> Parsed<Self> {
        let mut conditions: Vec<Condition> = Vec::new();
        for given in source.conditions.iter().filter(|given| !given.eq_ignore_ascii_case("any")) {
            let sides = given.split_once("==").or_else(|| given.split_once('='));
            let Some((name, value)) = sides.filter(|(name, _)| !name.ends_with(['!', '<', '>'])) else {
                fail!("--where takes COLUMN=VALUE or `any`, not `{given}`; --min-weight sets a threshold");
            };
            let (name, value) = (trim(name).to_owned(), trim(value).to_lowercase());
            if let Some(known) = conditions.iter_mut().find(|known| known.name.eq_ignore_ascii_case(&name)) {
                known.values.push(value);
                continue;
            }
            let column = columns.map_or(Ok(0), |columns| columns.find("--where", &name))?;
            let heading = columns.map_or(&*name, |columns| columns.name(column));
            let is_indicator = cells::truth(&value) == Some(true) && !headings::names_layers(heading);
            conditions.push(Condition {
                name,
                column,
                values: vec![value],
                is_indicator,
                empty_means_no: false,
            });
        }
        Ok(Self { conditions, codes: Codes::new(source) })
    }

    pub fn of_row(&self, cells: &Cells) -> Outcome {
        self.outcome(|condition| cells.get(condition.column).map(AsRef::as_ref))
    }

    /// What becomes of a row or an edge, given its cell for each condition.
    pub fn outcome<'a>(&self, cell_of: impl Fn(&Condition) -> Option<&'a str>) -> Outcome {
        let number = |cell: &str| cells::weight(cell).or_else(|| cells::truth(cell).map(f64::from));
        let is_same = |value: &str, cell: &str| {
            value == cell.to_lowercase() || number(value).is_some_and(|value| Some(value) == number(cell))
        };
        let is_no_answer = |cell| Column::spells_missing(cell) || self.codes.has(cell);
        let outcome = |condition: &Condition| match cell_of(condition) {
            Some("") if condition.empty_means_no => Outcome::Dropped,
            Some(cell) if condition.values.iter().any(|value| is_same(value, cell)) => Outcome::Kept,
            Some(cell) if condition.is_indicator && is_no_answer(cell) => Outcome::Unobserved,
            _ => Outcome::Dropped,
        };
        self.conditions.iter().map(outcome).min().unwrap_or(Outcome::Kept)
    }
}
