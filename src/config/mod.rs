//! Settings files, flags and the packages' arguments, all to one value.

mod estimnet;
mod keys;
#[cfg(test)]
mod tests;
mod toml_file;

use std::path::{Path, PathBuf};

pub(crate) use estimnet::{Estimnet, EstimnetFiles};
pub(crate) use keys::{changes, to_flags};
use serde::{Deserialize, Serialize};
use toml_file::from_toml;
pub(crate) use toml_file::to_toml;

use crate::analysis::Simulation;
use crate::error::{Error, Result, refuse};
use crate::estimate::Estimation;
use crate::model::{Constraints, Specification};
use crate::read::{self, Source};

/// All that a settings file holds: where the data are, the model, and how to fit and simulate it.
///
/// Start from [`Settings::read`] or from the default. Then set fields, or keys by name with [`Settings::set`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The files, and how to read them.
    pub network: Source,
    /// The terms.
    pub model: Specification,
    /// The sample space.
    pub constraints: Constraints,
    /// How to fit.
    pub estimation: Estimation,
    /// How to simulate.
    pub simulation: Simulation,
    /// Set if the file was EstimNetDirected's.
    #[serde(skip)]
    pub(crate) estimnet: Option<Estimnet>,
    /// The file that these came from.
    #[serde(skip)]
    pub(crate) file: Option<PathBuf>,
}

impl Settings {
    /// Reads a settings file, TOML or EstimNetDirected's. Its paths become usable from the working directory.
    ///
    /// # Errors
    /// If the file is unreadable, or a key or a value is wrong. The message names the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self { file: Some(path.into()), ..Self::parse(&read::read_text(path)?, path, &Disk)? })
    }

    /// The settings as a TOML file, without those that are unset.
    ///
    /// # Errors
    /// If a path is not Unicode.
    pub fn to_toml(&self) -> Result<String> {
        to_toml(self)
    }

    /// The inverse of [`Self::to_toml`]: paths stay as they are written.
    pub(crate) fn from_toml(text: &str) -> Result<Self> {
        from_toml(text, Path::new("the saved settings"))
    }

    /// The content decides between TOML and EstimNetDirected's form.
    fn parse(text: &str, path: &Path, files: &dyn estimnet::Files) -> Result<Self> {
        if estimnet::is_estimnet(text) {
            return estimnet::translate(text, path, files);
        }
        let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
        if first.is_some_and(|line| {
            line.starts_with(['<', '*']) || !(line.starts_with('[') || text.contains('='))
        }) {
            refuse!(
                "{0} is not a settings file; if it is a network, give it as --network {0}",
                path.display()
            );
        }
        let mut settings: Self = from_toml(text, path)?;
        let blame = |error: Error| toml_file::blame(error, text, path);
        settings.estimation.validate().and_then(|()| settings.simulation.validate()).map_err(blame)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        settings.model.folder.get_or_insert_default();
        settings.map_paths(|path| folder.join(path));
        Ok(settings)
    }

    /// Points an error that names a term or a key at its line in the settings file, if it is there.
    pub(crate) fn blame(error: Error, path: &Path) -> Error {
        match read::read_text(path) {
            Ok(text) => toml_file::blame(error, &text, path),
            Err(_) => error,
        }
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
        let is_directions =
            |sentence: &&str| ["download", "fetch"].iter().any(|word| sentence.contains(word));
        match sentences.find(is_directions).filter(|_| text.contains(&*name)) {
            Some(directions) => {
                refuse!("{} is missing; {} says: {}", input.display(), file.display(), directions.trim())
            }
            None => Ok(()),
        }
    }

    /// The same settings, usable from anywhere. Inputs that are in `folder` are named from it, and move with it.
    pub(crate) fn anchored(&self, folder: Option<&Path>) -> Self {
        let mut settings = self.clone();
        settings.model.folder.get_or_insert_default();
        let folder = folder.map(absolute);
        settings.map_paths(|path| {
            let path = absolute(path);
            match folder.as_ref().and_then(|folder| path.strip_prefix(folder).ok()) {
                Some(inside) => Path::new(".").join(inside),
                None => path,
            }
        });
        settings
    }

    /// Changes every path but standard input's.
    pub(crate) fn map_paths(&mut self, change: impl Fn(&Path) -> PathBuf) {
        let Self { network, model, .. } = self;
        for path in network.file.iter_mut().chain(&mut network.nodes).chain(&mut model.folder) {
            if path != Path::new("-") {
                *path = change(path);
            }
        }
    }
}

/// The path from the root, if the file exists.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    Path::new(".").join(path).canonicalize().unwrap_or(path.into())
}

struct Disk;

impl estimnet::Files for Disk {
    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn columns(&self, source: &Source) -> Vec<Vec<String>> {
        // A pipe can be read only once. A fault in a table is reported when it is loaded.
        let are_files = source.nodes.iter().all(|path| path.is_file());
        are_files.then(|| read::column_names(source).ok()).flatten().unwrap_or_default()
    }
}

#[cfg(any(test, fuzzing))]
struct NoFiles;

#[cfg(any(test, fuzzing))]
impl estimnet::Files for NoFiles {
    fn exists(&self, _: &Path) -> bool {
        false
    }

    fn columns(&self, _: &Source) -> Vec<Vec<String>> {
        vec![]
    }
}

/// For the fuzz targets: settings that are read must come back the same through TOML. No file is opened.
#[cfg(fuzzing)]
pub fn fuzz_settings(text: &str) {
    let parse = |text: &str| Settings::parse(text, Path::new("settings"), &NoFiles);
    let Ok(settings) = parse(text) else { return };
    let formula = settings.model.summands();
    assert!(formula.is_ok() || settings.estimnet.is_none(), "{formula:?}");
    let Ok(written) = to_toml(&settings) else { return };
    let again = parse(&written).expect("read back");
    assert_eq!((settings.model.text(), settings.estimation), (again.model.text(), again.estimation));
    assert_eq!((settings.constraints, settings.simulation), (again.constraints, again.simulation));
}
