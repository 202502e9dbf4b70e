//! `--where`: which of a file's rows or edges are ties of the network.

use super::codes::Codes;
use super::doubt::{Reading, Support, typed};
use super::tables::headings;
use super::{Source, cells};
use crate::error::{Result, refuse};
use crate::graph::Column;

/// A column, and the values of which a row must have one.
#[derive(Clone)]
pub struct Condition {
    pub column: String,
    values: Vec<String>,
    /// Whether the column says "tie or no tie", so that no answer in it leaves the dyad unobserved.
    pub is_indicator: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Dropped,
    Unobserved,
    Kept,
}

#[derive(Clone)]
pub struct Selection {
    pub conditions: Vec<Condition>,
    /// Whether the settings say that the other columns select nothing.
    pub is_settled: bool,
    codes: Codes,
}

impl Selection {
    pub fn new(source: &Source) -> Result<Self> {
        let mut selection = Self { conditions: vec![], is_settled: false, codes: Codes::new(source) };
        for given in &source.conditions {
            if given.eq_ignore_ascii_case("any") {
                selection.is_settled = true;
                continue;
            }
            let sides = given.split_once("==").or_else(|| given.split_once('='));
            let Some((column, value)) = sides.filter(|(column, _)| !column.ends_with(['!', '<', '>'])) else {
                refuse!("--where takes COLUMN=VALUE or `any`, not `{given}`; --min-weight sets a threshold");
            };
            let (column, value) = (cells::trim(column), cells::trim(value).to_lowercase());
            match selection
                .conditions
                .iter_mut()
                .find(|condition| condition.column.eq_ignore_ascii_case(column))
            {
                Some(condition) => condition.values.push(value),
                None => {
                    let is_indicator = cells::truth(&value) == Some(true) && !headings::names_layers(column);
                    selection.conditions.push(Condition {
                        column: column.into(),
                        values: vec![value],
                        is_indicator,
                    });
                }
            }
        }
        Ok(selection)
    }

    /// What becomes of a row, given its cell for each condition's index.
    pub fn outcome<'a>(&self, cell_of: impl Fn(usize) -> Option<&'a str>) -> Outcome {
        let outcome = |(index, condition): (usize, &Condition)| {
            let Some(cell) = cell_of(index) else { return Outcome::Dropped };
            let number = |cell: &str| cells::weight(cell).or_else(|| cells::truth(cell).map(f64::from));
            let is_same = |value: &String| {
                *value == cell.to_lowercase() || number(value).is_some_and(|n| Some(n) == number(cell))
            };
            if condition.values.iter().any(is_same) {
                Outcome::Kept
            } else if condition.is_indicator && (Column::spells_missing(cell) || self.codes.has(cell)) {
                Outcome::Unobserved
            } else {
                Outcome::Dropped
            }
        };
        self.conditions.iter().enumerate().map(outcome).min().unwrap_or(Outcome::Kept)
    }
}

/// The two readings of a column that may part a file into waves or relations: all of them, or one.
pub fn merged_or_parted(column: &str, example: &str, parted: Support) -> [Reading<()>; 2] {
    let flag = format!("--where {}", typed(&format!("{column}={example}")));
    [
        Reading::new((), Support::Likely, "all are one network", "--where any"),
        Reading::new((), parted, "each value marks a network of its own", flag + " or the like"),
    ]
}
