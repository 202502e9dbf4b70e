//! The JSON files of a run, each of which states its format.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result, refuse};
use crate::inference::FORMAT;

pub(crate) fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

/// `path` is what a message calls the text.
pub(crate) fn from_json<T: DeserializeOwned>(text: &str, path: &Path) -> Result<T> {
    let value: serde_json::Value =
        serde_json::from_str(text).map_err(|error| Error::cannot_read(path, error))?;
    match value["format"].as_u64() {
        Some(format) if format > FORMAT.into() => {
            refuse!("{} has format {format}, and this eergm reads up to {FORMAT}; upgrade it", path.display())
        }
        _ => serde_json::from_value(value).map_err(|error| Error::cannot_read(path, error)),
    }
}
