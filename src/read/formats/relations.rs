//! `--relation`: one of the relations of a Pajek, DL or SIF file.

use std::collections::BTreeMap;

use crate::error::{Result, refuse};
use crate::read::choice::numbered;
use crate::read::doubt::Notes;
use crate::read::text::Text;
use crate::read::{Source, selection};
use crate::words::listed;

/// Names by number. A relation that has only a number has an empty name.
pub type Relations = BTreeMap<u64, String>;

/// The number of the relation that the settings choose, or nothing if all are to be read.
pub fn choose(text: &Text, relations: &Relations, source: &Source, notes: &mut Notes) -> Result<Option<u64>> {
    let Some(wanted) = &source.relation else {
        let key =
            |(number, name): (&u64, &String)| if name.is_empty() { number.to_string() } else { name.clone() };
        selection::check_relations(text.name, &relations.iter().map(key).collect::<Vec<_>>(), source, notes)?;
        return Ok(None);
    };
    let found = (relations.iter().find(|(_, name)| *name == wanted))
        .or_else(|| relations.iter().find(|(_, name)| name.to_lowercase() == wanted.to_lowercase()))
        .or_else(|| relations.get_key_value(&wanted.parse().ok()?));
    let Some((&number, name)) = found else {
        let choices: Vec<String> = relations.iter().map(|(&number, name)| numbered(number, name)).collect();
        refuse!("--relation: {} has no relation `{wanted}`; it has {}", text.name, listed(&choices));
    };
    notes.push(format!("read only relation {}", numbered(number, name)));
    Ok(Some(number))
}
