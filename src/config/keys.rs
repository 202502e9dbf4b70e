//! Settings by name. A key, its flag and the packages' argument are one name: `max_degree` is `--max-degree`.

use std::collections::BTreeMap;

use serde::Serialize;
use toml::{Table, Value};

use super::settings::Settings;
use super::toml_file::{CHOICES, all_keys, reword};
use crate::error::{Error, Result, refuse};
use crate::words::suggestion;

/// The two keys whose flags have another name, as (table, key, name).
const RENAMED: [(&str, &str, &str); 2] =
    [("network", "file", "network"), ("constraints", "formula", "constraints")];
/// The flag that sets each of these keys to false.
const OPPOSITES: [(&str, &str); 3] =
    [("directed", "undirected"), ("two_mode", "one-mode"), ("header", "no-header")];

impl Settings {
    /// Sets one key, by the name of its flag in `eergm fit`, with underscores. A key of `[simulation]`, or of
    /// any other table, can also be named with its table.
    ///
    /// ```
    /// let mut settings = eergm::Settings::default();
    /// settings.set("terms", "Edge + AltKTriangles(2)")?.set("max_degree", 8)?.set("simulation.samples", 50)?;
    /// assert_eq!(settings.constraints.max_degree, Some(8));
    /// # Ok::<(), eergm::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such key, or the value is of the wrong type. The settings then stay as they were.
    pub fn set(&mut self, name: &str, value: impl Serialize) -> Result<&mut Self> {
        let (table, key) = locate(name)?;
        let shown = name.rsplit('.').next().unwrap_or(name);
        let fault = |what: String| Error::Input(format!("`{shown}`: {what}"));
        let mut value = Value::try_from(value).map_err(|error| fault(error.to_string()))?;
        tidy(&mut value, CHOICES.contains(&key.as_str()));
        let mut tables = self.chosen()?;
        let mut keys = tables.get(table).and_then(Value::as_table).cloned().unwrap_or_default();
        let restates_model = table == "model" && ["terms", "formula"].contains(&key.as_str());
        if restates_model {
            keys.retain(|key, _| !["terms", "formula", "folder"].contains(&key));
        }
        let mut with = |value: Value| {
            keys.insert(key.clone(), value);
            tables.insert(table.into(), keys.clone().into());
            tables.clone().try_into::<Self>()
        };
        // A list of one may be given bare, and a number where a name would do.
        let as_text = value.as_integer().map(|number| Value::String(number.to_string()));
        let mut changed = with(value.clone())
            .or_else(|error| with(vec![value].into()).map_err(|_| error))
            .or_else(|error| as_text.and_then(|text| with(text).ok()).ok_or(error))
            .map_err(|error| fault(reword(error.message())))?;

        changed.model.covariates = std::mem::take(&mut self.model.covariates);
        (changed.estimnet, changed.file) = (self.estimnet.take(), self.file.take());
        changed.estimnet.iter_mut().filter(|_| restates_model).for_each(|estimnet| estimnet.headings.clear());
        *self = changed;
        Ok(self)
    }
}

/// R has no whole numbers, and people write a choice in any letter case.
fn tidy(value: &mut Value, is_choice: bool) {
    match value {
        Value::Float(whole) if whole.fract() == 0.0 && whole.abs() < 9e18 => *value = (*whole as i64).into(),
        Value::String(text) if is_choice => *text = text.to_lowercase().replace('_', "-"),
        Value::Array(items) => items.iter_mut().for_each(|item| tidy(item, is_choice)),
        _ => {}
    }
}

/// The first table that has the key.
fn locate(name: &str) -> Result<(&'static str, String)> {
    if let Some(&(table, key, _)) = RENAMED.iter().find(|renamed| renamed.2 == name) {
        return Ok((table, key.into()));
    }
    let (named, key) = name.split_once('.').map_or((None, name), |(table, key)| (Some(table), key));
    let is_meant = |table: &str| named.map_or(table != "simulation", |named| named == table);
    let known: Vec<_> = all_keys().filter(|(table, _)| is_meant(table)).collect();
    let names = known.iter().map(|(_, key)| key.as_str()).chain(RENAMED.map(|renamed| renamed.2));
    let Some(found) = known.iter().find(|(_, known)| known == key) else {
        refuse!("there is no setting `{key}`{}", suggestion(key, names))
    };
    Ok(found.clone())
}

/// The keys that are set and that bear on a fit, each under its flag's name.
fn named(settings: &Settings) -> Result<Table> {
    let mut named = Table::new();
    for (table, keys) in settings.chosen()?.iter().filter(|(table, _)| *table != "simulation") {
        for (key, value) in keys.as_table().into_iter().flatten() {
            let renamed = RENAMED.iter().find(|renamed| renamed.0 == table && renamed.1 == key);
            named.insert(renamed.map_or(key.as_str(), |renamed| renamed.2).into(), value.clone());
        }
    }
    named.remove("theta");
    if named.contains_key("terms") {
        named.insert("terms".into(), settings.model.terms.join(" + ").into());
    }
    Ok(named)
}

/// The flags of `eergm fit` that give these settings: the data, the model, and then all else.
pub(crate) fn to_flags(settings: &Settings) -> Result<Vec<String>> {
    let named = named(settings)?;
    let rank = |key: &str| ["network", "nodes", "terms", "formula"].iter().position(|first| *first == key);
    let mut keys: Vec<_> = named.iter().collect();
    keys.sort_by_key(|(key, _)| (*key == "fix", rank(key).unwrap_or(usize::MAX)));
    Ok(keys.into_iter().flat_map(|(key, value)| flags_of(key, value)).collect())
}

/// One key as flags. Numbers are joined by commas, and a flag is repeated for each of several texts.
pub(crate) fn flags_of(key: &str, value: &Value) -> Vec<String> {
    let flag = format!("--{}", key.replace('_', "-"));
    let opposite = OPPOSITES.iter().filter(|pair| pair.0 == key).map(|pair| format!("--{}", pair.1));
    let text = match value {
        Value::Boolean(is_on) => return if *is_on { vec![flag] } else { opposite.collect() },
        Value::Array(items) if items.iter().all(Value::is_str) => {
            return items.iter().flat_map(|item| flags_of(key, item)).collect();
        }
        Value::Array(items) => items.iter().map(Value::to_string).collect::<Vec<_>>().join(","),
        other => other.as_str().map_or(other.to_string(), String::from),
    };
    if text.starts_with('-') { vec![format!("{flag}={text}")] } else { vec![flag, text] }
}

/// Each key that differs, with its new value as TOML spells it, or `None` if it is no longer set.
pub(crate) fn changes(old: &Settings, new: &Settings) -> Result<BTreeMap<String, Option<String>>> {
    let (old, new) = (named(old)?, named(new)?);
    let changed = old.keys().chain(new.keys()).filter(|&key| old.get(key) != new.get(key));
    Ok(changed.map(|key| (key.clone(), new.get(key).map(Value::to_string))).collect())
}
