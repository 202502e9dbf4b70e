//! Settings files of either form.

use std::path::Path;

use super::estimnet;
use super::settings::Settings;
use super::toml_file::from_toml;
use crate::error::{Error, Result, refuse};
use crate::read;

impl Settings {
    /// Reads a settings file, TOML or EstimNetDirected's. Its paths become usable from the working directory.
    ///
    /// # Errors
    /// If the file is unreadable, or a key or a value is wrong. The message names the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut text = read::read_text(path)?;
        // The settings of an older run may have this key. Its migration finds the flags that stand for it.
        if path.with_file_name("run.json").exists() {
            text = text.replace("\nlegacy_reading = true\n", "\n\n");
        }
        Ok(Self { file: Some(path.into()), ..Self::parse(&text, path, true)? })
    }

    /// The content decides between TOML and EstimNetDirected's form.
    pub(super) fn parse(text: &str, path: &Path, opens_files: bool) -> Result<Self> {
        if estimnet::is_estimnet(text) {
            return estimnet::translate(text, path, opens_files);
        }
        let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
        let has_keys = text.contains('=');
        if first.is_some_and(|line| line.starts_with(['<', '*']) || !(line.starts_with('[') || has_keys)) {
            let path = path.display();
            refuse!("{path} is not a settings file; if it is a network, give it as --network {path}");
        }
        let (mut settings, blame) = (from_toml(text, path)?, |error| blame(error, text, path));
        settings.estimation.validate().and_then(|()| settings.simulation.validate()).map_err(blame)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        settings.model.folder.get_or_insert_default();
        settings.map_paths(|path| folder.join(path));
        Ok(settings)
    }

    /// Points an error that names a term or a key at its line in the settings file, if it is there.
    pub(crate) fn blame(error: Error, path: &Path) -> Error {
        blame(error, &read::read_text(path).unwrap_or_default(), path)
    }

    /// Refuses if the settings file names an input that does not exist and has a comment on how to get it.
    pub(crate) fn explain_missing_input(&self) -> Result<()> {
        let mut inputs = self.network.file.iter().chain(&self.network.nodes);
        let missing = inputs.find(|input| *input != Path::new("-") && !input.exists());
        let Some((input, file)) = missing.zip(self.file.as_ref().filter(|file| file.is_file())) else {
            return Ok(());
        };
        let text = read::read_text(file)?;
        let name = input.file_name().unwrap_or_default().to_string_lossy();
        let comments = text.lines().filter_map(|line| line.trim().strip_prefix('#'));
        let mut sentences = comments.flat_map(|comment| comment.split(". "));
        let directions =
            sentences.find(|sentence| sentence.contains("download") || sentence.contains("fetch"));
        let Some(directions) = directions.filter(|_| text.contains(&*name)) else { return Ok(()) };
        refuse!("{} is missing; {} says: {}", input.display(), file.display(), directions.trim())
    }
}

/// Puts the file and line in front of an error that names a term or a key which the file has.
fn blame(error: Error, text: &str, path: &Path) -> Error {
    let (message, ends_name) = (error.to_string(), |next: char| !next.is_alphanumeric() && next != '_');
    let term = message.strip_prefix("term ").or(message.contains(" networks, and this").then_some(&message));
    let term = term.and_then(|rest| rest.split(ends_name).next()).filter(|name| *name != "the");
    let Some(name) = term.or(message.split('`').nth(1)) else { return error };
    let mentions = |code: &str| code.split(ends_name).any(|word| word.eq_ignore_ascii_case(name));
    match text.lines().filter_map(|line| line.split('#').next()).position(mentions) {
        Some(line) => error.within(format!("{}, line {}", path.display(), line + 1)),
        None => error,
    }
}

/// For the fuzz targets: settings that are read must come back the same through TOML. No file is opened.
#[cfg(fuzzing)]
pub fn fuzz_settings(text: &str) {
    let parse = |text: &str| Settings::parse(text, Path::new("settings"), false);
    let Ok(settings) = parse(text) else { return };
    let formula = settings.model.summands();
    assert!(formula.is_ok() || settings.estimnet.is_none(), "{formula:?}");
    let Ok(written) = settings.to_toml() else { return };
    let again = parse(&written).expect("read back");
    assert_eq!((settings.model.text(), settings.estimation), (again.model.text(), again.estimation));
    assert_eq!((settings.constraints, settings.simulation), (again.constraints, again.simulation));
}
