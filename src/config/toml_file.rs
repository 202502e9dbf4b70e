//! TOML in and out, with errors that point at the line.

use std::path::Path;

use serde::Deserialize;
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use super::settings::Settings;
use crate::error::{Error, Result};
use crate::read::excerpt;
use crate::words::suggestion;

/// In the order in which one thinks of them.
pub(super) const TABLES: [&str; 5] = ["network", "model", "constraints", "estimation", "simulation"];
/// The keys whose values are one of a few words.
pub(super) const CHOICES: [&str; 6] = ["sampler", "update", "format", "spelling", "fix", "estimate"];

impl Settings {
    /// The settings as a TOML file, without those that are unset.
    ///
    /// # Errors
    /// If a path is not Unicode.
    pub fn to_toml(&self) -> Result<String> {
        let mut chosen = self.chosen()?;
        let tables = TABLES.into_iter().filter_map(|table| chosen.remove_entry(table));
        Ok(tables.map(|table| Table::from_iter([table]).to_string()).collect::<Vec<_>>().join("\n"))
    }

    /// The inverse of [`Self::to_toml`]: paths stay as they are written.
    pub(crate) fn from_toml(text: &str) -> Result<Self> {
        from_toml(text, Path::new("the saved settings"))
    }

    /// The keys that are not at their defaults.
    pub(super) fn chosen(&self) -> Result<Table> {
        let unwritable = |error| Error::Input(format!("cannot write the settings: {error}"));
        let mut chosen = Table::try_from(self).map_err(unwritable)?;
        drop_defaults(&mut chosen, &Table::try_from(Self::default()).map_err(unwritable)?);
        Ok(chosen)
    }
}

fn drop_defaults(table: &mut Table, defaults: &Table) {
    table.retain(|key, value| defaults.get(key) != Some(value));
    for (key, value) in table.iter_mut() {
        if let (Value::Table(inner), Some(Value::Table(defaults))) = (value, defaults.get(key)) {
            drop_defaults(inner, defaults);
        }
    }
}

/// Each table with each of its keys, which serde lists when it meets an unknown one.
pub(super) fn all_keys() -> impl Iterator<Item = (&'static str, String)> {
    TABLES.into_iter().flat_map(|table| {
        let error = toml::from_str::<Settings>(&format!("{table}.'?' = 0")).expect_err("an unknown key");
        Vec::from_iter(error.message().split('`').skip(3).step_by(2).map(|key| (table, key.into())))
    })
}

/// Keys, and the names of choices such as samplers, may be in any letter case.
pub(super) fn from_toml(text: &str, path: &Path) -> Result<Settings> {
    // Within a string of several lines, what looks like a setting is not one.
    let text = match text.contains("\"\"\"") || text.contains("'''") {
        true => text.into(),
        false => text.lines().map(as_meant).collect::<Vec<_>>().join("\n"),
    };
    let line = |error: &toml::de::Error| {
        text.bytes().take(error.span().map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count()
    };
    let mut table = DeTable::parse(&text).map_err(|error| {
        let written = text.lines().nth(line(&error)).unwrap_or("");
        Error::at_line(path.display(), line(&error) + 1, syntax_fault(error.message(), written))
    })?;
    fold_case(table.get_mut());
    Settings::deserialize(toml::de::Deserializer::from(table))
        .map_err(|error| Error::at_line(path.display(), line(&error) + 1, reword(error.message())))
}

/// A line as people type or paste it, in strict TOML: `True`, `1e8` for a count, curled quotes, no-break spaces.
fn as_meant(line: &str) -> String {
    let line = if line.contains(['"', '\'']) { line.into() } else { line.replace(['“', '”'], "\"") };
    let (bare, rest) = line.split_at(line.find(['"', '\'', '#']).unwrap_or(line.len()));
    let bare = bare.replace('\u{a0}', " ");
    let strict = bare.split_once('=').and_then(|(key, value)| {
        let value = value.trim().to_lowercase();
        let is_count = |number: &f64| value.contains('e') && number.fract() == 0.0 && number.abs() < 1e16;
        let count = value.parse().ok().filter(is_count).map(|number| number.to_string());
        let switch = value.parse::<bool>().ok().map(|switch| switch.to_string());
        Some(format!("{key}= {} ", count.or(switch)?))
    });
    strict.unwrap_or(bare) + rest
}

fn syntax_fault(message: &str, line: &str) -> String {
    let value = line.split_once('=').map_or("", |(_, value)| value.trim_start_matches([' ', '\t', '[']));
    let is_bare = value.starts_with(|first: char| first.is_alphabetic() || "./".contains(first));
    let fault = if message.contains("escape") || message.contains("unicode") {
        "write a path that has backslashes in single quotes, or with forward slashes"
    } else if is_bare && !message.contains("duplicate") {
        "text needs quotes around it"
    } else {
        message
    };
    format!("{fault}, in {}", excerpt(line.trim()))
}

fn fold_case(table: &mut DeTable) {
    for (mut key, mut value) in std::mem::take(table) {
        let folded = key.get_ref().to_lowercase();
        match value.get_mut() {
            DeValue::Table(inner) => fold_case(inner),
            DeValue::String(word) if CHOICES.contains(&folded.as_str()) => *word = word.to_lowercase().into(),
            _ => {}
        }
        // A key given twice keeps an odd spelling, and is then refused as unknown.
        let is_known = table.contains_key(folded.as_str());
        *key.get_mut() = if is_known { format!("{} (given twice)", key.get_ref()) } else { folded }.into();
        table.insert(key, value);
    }
}

/// Serde's message in a user's words, with the nearest name picked out of those that it expected.
pub(super) fn reword(message: &str) -> String {
    let names: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    let is_key = message.starts_with("unknown field");
    if let Some((given, known)) = names.split_first().filter(|_| message.starts_with("unknown ")) {
        if let Some((table, _)) = all_keys().find(|(_, key)| is_key && key == given) {
            return format!("unknown key `{given}` here; it belongs under [{table}]");
        }
        let what = if is_key { "key" } else { "value" };
        let nearest = suggestion(given, known.iter().copied());
        return format!("unknown {what} `{given}`{nearest} (known here: {})", known.join(", "));
    }
    let Some((found, expected)) = message.rsplit_once(", expected ") else { return message.into() };
    let expected = match expected {
        "u32" | "u64" | "usize" => "a whole number from 0, without quotes",
        "f64" => "a number, without quotes",
        "a boolean" => "true or false, without quotes",
        table if table.starts_with("struct ") => "a table: its name in square brackets, and its keys below",
        other => other,
    };
    format!("{found}, expected {expected}")
}
