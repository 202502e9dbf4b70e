//! The columns of an edge list or a table of nominations, by name or by number.

use crate::error::{Error, Result};
use crate::read::cells::Cells;
use crate::read::choice;
use crate::read::doubt::Flag;
use crate::read::text::excerpt;
use crate::words::{listed, suggestion};

pub struct Columns<'a> {
    pub file: &'a str,
    /// Empty if there is no header.
    pub names: Cells<'a>,
    pub count: usize,
}

impl Columns<'_> {
    /// A refusal that is about no line in particular.
    pub fn fault(&self, what: String) -> Error {
        Error::Input(what).within(self.file)
    }

    pub fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", AsRef::as_ref)
    }

    /// As a flag would give it.
    pub fn key(&self, column: usize) -> String {
        let name = self.name(column);
        let is_usable = !name.is_empty()
            && !name.contains([',', '='])
            && self.name(0) != "0"
            && choice::find(&self.names, name) == Some(column);
        if is_usable { name.into() } else { (column + 1).to_string() }
    }

    /// As a message would give it.
    pub fn shown(&self, column: usize) -> String {
        if self.name(column).is_empty() {
            format!("column {}", column + 1)
        } else {
            excerpt(self.name(column))
        }
    }

    /// The reading in which ties run between these two.
    pub fn as_ends(&self, [from, to]: [usize; 2]) -> (Flag, String) {
        let meaning = format!("ties run from {} to {}", self.shown(from), self.shown(to));
        (Flag::Ends(format!("{},{}", self.key(from), self.key(to))), meaning)
    }

    pub fn find(&self, flag: &str, wanted: &str) -> Result<usize> {
        let wanted = wanted.trim();
        let numbered =
            wanted.parse().ok().filter(|number| (1..=self.count).contains(number)).map(|number| number - 1);
        // pandas names columns 0, 1, 2, but a number in a flag always counts from 1.
        let named = choice::find(&self.names, wanted).filter(|_| numbered.is_none() || self.name(0) != "0");
        let known = || match &self.names[..] {
            [] => format!("; it has no header, and its columns are 1 to {}", self.count),
            names => {
                format!(", only {}{}", listed(names), suggestion(wanted, names.iter().map(AsRef::as_ref)))
            }
        };
        named
            .or(numbered)
            .ok_or_else(|| Error::Input(format!("{flag}: {} has no column `{wanted}`{}", self.file, known())))
    }
}
