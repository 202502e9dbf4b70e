//! Settings files and flags, all to one validated value.

mod estimnet;
#[cfg(test)]
mod tests;
mod toml_file;

use std::path::{Path, PathBuf};

pub(crate) use estimnet::{Estimnet, EstimnetFiles};
use serde::{Deserialize, Serialize};
use toml_file::from_toml;
pub(crate) use toml_file::to_toml;

use crate::analysis::Simulation;
use crate::error::{Error, Result, refuse};
use crate::estimate::Estimation;
use crate::model::{Constraints, Specification};
use crate::read::{self, Source};

/// A whole settings file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    pub network: Source,
    pub model: Specification,
    pub constraints: Constraints,
    pub estimation: Estimation,
    pub simulation: Simulation,
    /// Set if the file was EstimNetDirected's.
    #[serde(skip)]
    pub estimnet: Option<Estimnet>,
}

impl Settings {
    /// Reads a settings file. Its paths become usable from the working directory.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&read::read_text(path)?, path, &Disk)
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
    pub fn blame(error: Error, path: &Path) -> Error {
        match read::read_text(path) {
            Ok(text) => toml_file::blame(error, &text, path),
            Err(_) => error,
        }
    }

    /// Changes every path but standard input's.
    pub fn map_paths(&mut self, change: impl Fn(&Path) -> PathBuf) {
        let Self { network, model, .. } = self;
        for path in network.file.iter_mut().chain(&mut network.nodes).chain(&mut model.folder) {
            if path != Path::new("-") {
                *path = change(path);
            }
        }
    }

    pub fn formula(&self) -> String {
        self.model.terms.join(" + ")
    }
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
    let formula = crate::terms::parse(&settings.formula());
    assert!(formula.is_ok() || settings.estimnet.is_none(), "{formula:?}");
    let Ok(written) = to_toml(&settings) else { return };
    let again = parse(&written).expect("read back");
    assert_eq!((settings.formula(), settings.estimation), (again.formula(), again.estimation));
    assert_eq!((settings.constraints, settings.simulation), (again.constraints, again.simulation));
}
