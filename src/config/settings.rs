//! All that a fit or a simulation can be told, as one value.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::analysis::Simulation;
use crate::estimate::Estimation;
use crate::model::{Constraints, Specification};
use crate::read::Source;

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

/// What an EstimNetDirected file asks for beyond our settings.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Estimnet {
    /// Each term's heading in the output files; empty once the terms are no longer the file's.
    pub headings: Vec<String>,
    pub files: EstimnetFiles,
    pub notices: Vec<String>,
}

/// The files to write. All but `statistics` are prefixes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum EstimnetFiles {
    Fit {
        theta: PathBuf,
        difference: PathBuf,
        observed: Option<PathBuf>,
        network: Option<PathBuf>,
        first_suffix: Option<u64>,
    },
    Simulation {
        statistics: Option<PathBuf>,
        networks: Option<PathBuf>,
    },
}

impl Settings {
    /// The same settings, usable from anywhere. Inputs that are in `folder` are named from it, and move with it.
    pub(crate) fn anchored(&self, folder: Option<&Path>) -> Self {
        let mut settings = self.clone();
        settings.model.folder.get_or_insert_default();
        let folder = folder.map(absolute);
        settings.map_paths(|path| {
            let path = absolute(path);
            let inside = folder.as_ref().and_then(|folder| path.strip_prefix(folder).ok());
            inside.map_or(path.clone(), |inside| Path::new(".").join(inside))
        });
        settings
    }

    /// Changes every path but standard input's.
    pub(crate) fn map_paths(&mut self, change: impl Fn(&Path) -> PathBuf) {
        let Self { network, model, .. } = self;
        let paths = network.file.iter_mut().chain(&mut network.nodes).chain(&mut model.folder);
        paths.filter(|path| *path != Path::new("-")).for_each(|path| *path = change(path));
    }
}

/// The path from the root, if the file exists.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    Path::new(".").join(path).canonicalize().unwrap_or(path.into())
}
