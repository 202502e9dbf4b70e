//! `--where`: which of a file's rows or edges are ties of the network.

use super::codes::Codes;
use super::doubt::{Flag, Notes};
use super::tables::headings;
use super::text::excerpt;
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
        let mut selection =
            Self { conditions: vec![], is_settled: takes_any(source), codes: Codes::new(source) };
        for given in source.conditions.iter().filter(|given| !given.eq_ignore_ascii_case("any")) {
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

/// Whether the settings take all of a file's rows, and so merge its waves or relations.
pub fn takes_any(source: &Source) -> bool {
    source.conditions.iter().any(|condition| condition.eq_ignore_ascii_case("any"))
}

/// The refusal of a column whose values may each mark a network of its own. A flag calls the column `key`.
pub fn ask_for_layer(shown: &str, key: &str, values: &[impl AsRef<str>], notes: &mut Notes) -> String {
    let flags = values.iter().map(|value| (Flag::Where(format!("{key}={}", value.as_ref())), value.as_ref()));
    ask_for_one(&format!("the ties differ in {shown}"), flags, notes)
}

/// Refuses several relations, unless the settings pick one or merge them.
pub fn check_relations(
    file: &str,
    names: &[impl AsRef<str>],
    source: &Source,
    notes: &mut Notes,
) -> Result<()> {
    if names.len() < 2 || source.relation.is_some() {
        return Ok(());
    }
    let relations = format!("{} relations", names.len());
    if !takes_any(source) {
        let flags = names.iter().map(|name| (Flag::Relation(name.as_ref().into()), name.as_ref()));
        refuse!("{}", ask_for_one(&format!("{file} holds {relations}"), flags, notes));
    }
    notes.push(format!("merged {relations}"));
    Ok(())
}

/// Refuses a network that changes over time, unless the settings merge all times.
pub fn check_times(file: &str, source: &Source, notes: &mut Notes) -> Result<()> {
    if !takes_any(source) {
        let merged = (
            Flag::Where("any".into()),
            "all times are one network, in which attributes have their last values",
        );
        refuse!("{}; or export one time", notes.ask(&format!("{file} changes over time"), [merged]));
    }
    Ok(())
}

fn ask_for_one<'a>(cause: &str, flags: impl Iterator<Item = (Flag, &'a str)>, notes: &mut Notes) -> String {
    let each = flags.map(|(flag, name)| (flag, format!("{} is the network", excerpt(name))));
    notes.ask(cause, each.chain([(Flag::Where("any".into()), "all are one network".into())]))
}
