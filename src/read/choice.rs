//! One of several things in a file, by name or by number: a network, a relation or a column.

use std::collections::BTreeMap;

use super::Source;
use super::cells::Cells;
use super::doubt::{Fault, Flag, Notes, Parsed, ask, fail};
use super::text::excerpt;
use crate::words::{listed, suggestion};

/// The index of `wanted` among `names`: as it is spelt, else in any letter case, else as a number from 1.
pub fn find(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    named(names, wanted).or_else(|| counted_from_one(wanted, names.len()))
}

fn named(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    let lower = wanted.to_lowercase();
    (names.iter().position(|name| name.as_ref() == wanted))
        .or_else(|| names.iter().position(|name| name.as_ref().to_lowercase() == lower))
}

fn counted_from_one(wanted: &str, count: usize) -> Option<usize> {
    wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count)
}

fn numbered(number: u64, name: &str) -> String {
    if name.is_empty() { number.to_string() } else { format!("{number} {}", excerpt(name)) }
}

/// Each name in quotes, as a list for a message.
pub fn shown(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    listed(&names.into_iter().map(|name| excerpt(name.as_ref())).collect::<Vec<_>>())
}

/// The index of the network that the settings choose among those with these names.
pub fn network(names: &[&str], source: &Source) -> Parsed<usize> {
    let choices: Vec<String> = names.iter().zip(1..).map(|(name, number)| numbered(number, name)).collect();
    let readings = (1..).zip(&choices).map(|(number, name)| (Flag::Pick(number), format!("it is {name}")));
    let wanted = match &source.pick {
        None if names.len() > 1 => return Err(ask(&format!("it holds {} networks", names.len()), readings)),
        None => return Ok(0),
        Some(wanted) => wanted,
    };
    let short = names.iter().position(|name| short_name(name).eq_ignore_ascii_case(wanted));
    let index = short.or_else(|| find(names, wanted));
    index.ok_or_else(|| format!("--pick: it has no network `{wanted}`, only {}", listed(&choices)).into())
}

/// Pajek names things after their files and sizes: `C:\data\age.vec (21)` is `age`.
pub fn short_name(name: &str) -> &str {
    let sized = name.strip_suffix(')').and_then(|name| name.rsplit_once(" ("));
    let name = sized.filter(|(_, size)| size.parse::<u64>().is_ok()).map_or(name, |(name, _)| name);
    let stem = [".clu", ".vec", ".net"].iter().find_map(|ending| name.strip_suffix(ending));
    stem.map_or(name, |stem| stem.rsplit(['\\', '/']).next().unwrap_or(stem))
}

/// Names by number. A relation that has only a number has an empty name.
pub type Relations = BTreeMap<u64, String>;

/// The number of the relation that the settings choose, or nothing if all are to be read.
pub fn relation(relations: &Relations, source: &Source, notes: &mut Notes) -> Parsed<Option<u64>> {
    let key =
        |(number, name): (&u64, &String)| if name.is_empty() { number.to_string() } else { name.clone() };
    let keys: Vec<String> = relations.iter().map(key).collect();
    let Some(wanted) = &source.relation else { return merge_relations(&keys, source, notes).map(|()| None) };
    let by_name = named(&keys, wanted).and_then(|index| relations.iter().nth(index));
    let Some((&number, name)) = by_name.or_else(|| relations.get_key_value(&wanted.parse().ok()?)) else {
        let choices: Vec<String> = relations.iter().map(|(&number, name)| numbered(number, name)).collect();
        fail!("--relation: it has no relation `{wanted}`, only {}", listed(&choices));
    };
    notes.push(format!("read only relation {}", numbered(number, name)));
    Ok(Some(number))
}

/// Refuses several relations, unless the settings merge them.
pub fn merge_relations(names: &[String], source: &Source, notes: &mut Notes) -> Parsed<()> {
    if names.len() > 1 {
        if !source.takes_any() {
            return Err(ask_for_one(&format!("it holds {} relations", names.len()), names, Flag::Relation));
        }
        notes.push(format!("merged {} relations", names.len()));
    }
    Ok(())
}

/// Refuses a network that changes over time, unless the settings merge all times.
pub fn merge_times(source: &Source) -> Parsed<()> {
    let merged = "all times are one network, in which attributes have their last values; or export one time";
    if source.takes_any() { Ok(()) } else { Err(ask("it changes over time", [Flag::any(merged)])) }
}

/// The refusal of a column whose values may each mark a network of its own. A flag calls the column `key`.
pub fn ask_for_layer(shown: &str, key: &str, values: &[impl AsRef<str>]) -> Fault {
    ask_for_one(&format!("the ties differ in {shown}"), values, |value| Flag::Where(format!("{key}={value}")))
}

fn ask_for_one(cause: &str, names: &[impl AsRef<str>], flag: impl Fn(String) -> Flag) -> Fault {
    let each = |name: &str| (flag(name.into()), format!("{} is the network", excerpt(name)));
    ask(cause, names.iter().map(AsRef::as_ref).map(each).chain([Flag::any("all are one network")]))
}

/// The columns of an edge list or a table of nominations.
pub struct Columns<'a> {
    /// Empty if there is no header.
    pub names: Cells<'a>,
    pub count: usize,
}

impl Columns<'_> {
    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    pub fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", AsRef::as_ref)
    }

    /// As a flag would give it.
    pub fn key(&self, column: usize) -> String {
        let name = self.name(column);
        let is_usable = !name.is_empty() && !name.contains([',', '=']) && self.name(0) != "0";
        if is_usable && named(&self.names, name) == Some(column) {
            name.into()
        } else {
            (column + 1).to_string()
        }
    }

    /// As a message would give it.
    pub fn shown(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => excerpt(name),
        }
    }

    /// The reading in which ties run between these two.
    pub fn as_ends(&self, [from, to]: [usize; 2]) -> (Flag, String) {
        let meaning = format!("ties run from {} to {}", self.shown(from), self.shown(to));
        (Flag::Ends(format!("{},{}", self.key(from), self.key(to))), meaning)
    }

    pub fn find(&self, flag: &str, wanted: &str) -> Parsed<usize> {
        let (wanted, names) = (wanted.trim(), &self.names);
        let (by_name, by_number) = (named(names, wanted), counted_from_one(wanted, self.count));
        // pandas names columns 0, 1, 2, but a number in a flag always counts from 1.
        let known = match if self.name(0) == "0" { by_number.or(by_name) } else { by_name.or(by_number) } {
            Some(column) => return Ok(column),
            None if names.is_empty() => {
                format!("; it has no header, and its columns are 1 to {}", self.count)
            }
            None => {
                format!(", only {}{}", listed(names), suggestion(wanted, names.iter().map(AsRef::as_ref)))
            }
        };
        fail!("{flag}: it has no column `{wanted}`{known}")
    }
}
