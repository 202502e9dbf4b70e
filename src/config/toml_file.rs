//! TOML in and out, with errors that point at the line.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};
use crate::read::excerpt;
use crate::words::suggestion;

/// In the order in which one thinks of them.
pub(super) const TABLES: [&str; 5] = ["network", "model", "constraints", "estimation", "simulation"];
/// The keys whose values are one of a few words.
pub(super) const CHOICES: [&str; 6] = ["sampler", "update", "format", "spelling", "fix", "estimate"];

/// Keys, and the names of choices such as samplers, may be in any letter case.
pub(super) fn from_toml<T: DeserializeOwned>(text: &str, path: &Path) -> Result<T> {
    // Within a string of several lines, what looks like a setting is not one.
    let has_long_strings = text.contains("\"\"\"") || text.contains("'''");
    let text = if has_long_strings {
        text.into()
    } else {
        text.lines().map(as_meant).collect::<Vec<_>>().join("\n")
    };
    let line = |error: &toml::de::Error| {
        let before = &text.as_bytes()[..error.span().map_or(0, |span| span.start.min(text.len()))];
        before.iter().filter(|&&byte| byte == b'\n').count() + 1
    };
    let mut table = DeTable::parse(&text).map_err(|error| {
        let written = text.lines().nth(line(&error) - 1).unwrap_or("");
        Error::at_line(path.display(), line(&error), syntax_fault(error.message(), written))
    })?;
    fold_case(table.get_mut());
    T::deserialize(toml::de::Deserializer::from(table))
        .map_err(|error| Error::at_line(path.display(), line(&error), reword::<T>(error.message())))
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
    let fault = if message.contains("escape") || message.contains("unicode") {
        "write a path that has backslashes in single quotes, or with forward slashes"
    } else if value.starts_with(|first: char| first.is_alphabetic() || "./".contains(first))
        && !message.contains("duplicate")
    {
        "text needs quotes around it"
    } else {
        message
    };
    format!("{fault}, in {}", excerpt(line.trim()))
}

fn fold_case(table: &mut DeTable) {
    for (mut key, mut value) in std::mem::take(table) {
        let spelling = std::mem::take(key.get_mut());
        let folded = spelling.to_lowercase();
        match value.get_mut() {
            DeValue::Table(inner) => fold_case(inner),
            DeValue::String(choice) if CHOICES.contains(&folded.as_str()) => {
                *choice = choice.to_lowercase().into();
            }
            _ => {}
        }
        // A key given twice keeps an odd spelling, and is then refused as unknown.
        *key.get_mut() = if table.contains_key(folded.as_str()) {
            format!("{spelling} (given twice)").into()
        } else {
            folded.into()
        };
        table.insert(key, value);
    }
}

/// Serde's message in a user's words, with the nearest name picked out of those that it expected.
pub(super) fn reword<T: DeserializeOwned>(message: &str) -> String {
    let names: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    let is_key = message.starts_with("unknown field");
    if let Some((given, known)) = names.split_first().filter(|_| message.starts_with("unknown ")) {
        let is_word = given.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        let takes_it = |table: &&str| {
            let trial = toml::from_str::<T>(&format!("{table}.{given:?} = 0"));
            trial.err().is_none_or(|error| !error.message().starts_with("unknown field"))
        };
        if let Some(table) = TABLES.into_iter().filter(|_| is_key && is_word).find(takes_it) {
            return format!("unknown key `{given}` here; it belongs under [{table}]");
        }
        let (what, nearest) =
            (if is_key { "key" } else { "value" }, suggestion(given, known.iter().copied()));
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

/// Leaves out what is unset, so that a file shows only the choices that were made.
pub(super) fn to_toml<T: Serialize + Default>(value: &T) -> Result<String> {
    let mut chosen = chosen(value)?;
    // Keys outside any table must come first.
    let last: Vec<toml::Table> = TABLES
        .iter()
        .filter_map(|&key| chosen.get(key)?.is_table().then(|| chosen.remove_entry(key))?)
        .map(|entry| [entry].into_iter().collect())
        .collect();
    let texts =
        std::iter::once(&chosen).chain(&last).filter(|table| !table.is_empty()).map(ToString::to_string);
    Ok(texts.collect::<Vec<_>>().join("\n"))
}

/// The keys that are not at their defaults.
pub(super) fn chosen<T: Serialize + Default>(value: &T) -> Result<toml::Table> {
    let table = |value| {
        toml::Table::try_from(value)
            .map_err(|error| Error::Input(format!("cannot write the settings: {error}")))
    };
    let mut chosen = table(value)?;
    drop_defaults(&mut chosen, &table(&T::default())?);
    Ok(chosen)
}

fn drop_defaults(table: &mut toml::Table, defaults: &toml::Table) {
    table.retain(|key, value| defaults.get(key) != Some(value));
    for (key, value) in table.iter_mut() {
        if let Some((inner, defaults)) =
            value.as_table_mut().zip(defaults.get(key).and_then(toml::Value::as_table))
        {
            drop_defaults(inner, defaults);
        }
    }
}

/// Puts the file and line in front of an error that names a term or a key which the file has.
pub(super) fn blame(error: Error, text: &str, path: &Path) -> Error {
    let message = error.to_string();
    let is_part_of_name = |character: char| character.is_alphanumeric() || character == '_';
    let term = message
        .strip_prefix("term ")
        .unwrap_or(&message)
        .split(|character| !is_part_of_name(character))
        .next();
    let named =
        if message.starts_with("term ") || message.contains(" networks, and this") { term } else { None };
    let Some(name) = named.filter(|name| *name != "the").or(message.split('`').nth(1)) else { return error };
    let mentions = |line: &str| {
        let code = line.split('#').next().unwrap_or("");
        code.split(|character| !is_part_of_name(character)).any(|word| word.eq_ignore_ascii_case(name))
    };
    match text.lines().position(mentions) {
        Some(line) => error.within(format!("{}, line {}", path.display(), line + 1)),
        None => error,
    }
}
