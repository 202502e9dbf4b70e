//! The columns of an edge list, by name or by number.

use crate::error::{Error, Result, refuse};
use crate::read::cells::Cells;
use crate::read::choice;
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

    pub fn find(&self, flag: &str, wanted: &str) -> Result<usize> {
        let wanted = wanted.trim();
        let numbered = wanted
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&index| index < self.count);
        // pandas names columns 0, 1, 2, but a number in a flag always counts from 1.
        match numbered
            .filter(|_| self.name(0) == "0")
            .or_else(|| choice::find(&self.names, wanted))
            .or(numbered)
        {
            Some(column) => Ok(column),
            None if self.names.is_empty() => {
                refuse!(
                    "{flag}: {} has no column `{wanted}`; it has no header, and its columns are 1 to {}",
                    self.file,
                    self.count
                )
            }
            None => refuse!(
                "{flag}: {} has no column `{wanted}`, only {}{}",
                self.file,
                listed(&self.names),
                suggestion(wanted, self.names.iter().map(AsRef::as_ref))
            ),
        }
    }
}
