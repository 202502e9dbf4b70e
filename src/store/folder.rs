//! A run's files, by their names in a run folder. A run without a folder keeps the same files in memory.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::de::DeserializeOwned;

use super::files::{Content, Draft, read_if_there, write_durably};
use super::formats::from_json;
use super::manifest::Manifest;
use super::outputs::Outputs;
use crate::error::{Error, Result, refuse};

pub(crate) const MANIFEST: &str = "run.json";
pub(crate) const SETTINGS: &str = "settings.toml";
/// The data as they were read.
pub(crate) const NETWORK: &str = "network.eergm";
pub(crate) const PAGE: &str = "report.html";
/// What a pooled run has besides its chains, and what goes stale when they change.
pub(crate) const RESULTS: [&str; 7] =
    ["result.json", "estimates.csv", PAGE, "gof.json", "gof.csv", "suggest.json", "field.json"];

/// Rare enough to cost nothing, and often enough that little is lost in a crash.
const CHECKPOINT_EVERY: Duration = Duration::from_secs(600);

/// A run of a network or a field, as one process has it open.
pub(crate) struct Store {
    pub manifest: Manifest,
    /// The one chain to run, if this process is one job of many.
    pub chain: Option<usize>,
    pub checkpoint_every: Duration,
    pub(super) folder: Option<PathBuf>,
    pub(super) outputs: Outputs,
    memory: Mutex<BTreeMap<String, Vec<u8>>>,
}

impl Store {
    pub fn new(manifest: Manifest, folder: Option<PathBuf>) -> Self {
        let (outputs, memory) = (Outputs::default().in_run(), Mutex::default());
        Self { manifest, chain: None, checkpoint_every: CHECKPOINT_EVERY, folder, outputs, memory }
    }

    /// The run in a folder.
    pub fn open(path: &Path) -> Result<Self> {
        let (file, shown) = (path.join(MANIFEST), path.display());
        match path.exists().then(|| read_if_there(&file)).transpose()? {
            Some(Some(text)) => Ok(Self::new(from_json(&text, &file)?, Some(path.into()))),
            Some(None) => refuse!("{shown} is not a run folder: it has no {MANIFEST}"),
            None => refuse!("there is no run folder {shown}"),
        }
    }

    /// The run folder, if there is one.
    pub fn path(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// What messages call the run.
    pub fn name(&self) -> String {
        self.path().map_or("the run".into(), |path| path.display().to_string())
    }

    /// The path of one of its files. Without a folder that is only a name for messages.
    pub fn file(&self, name: &str) -> PathBuf {
        self.path().unwrap_or(Path::new("")).join(name)
    }

    pub fn is_read_only(&self) -> bool {
        let refusal = self.path().and_then(|path| Draft::new(&path.join("trial"), |_| Ok(())).err());
        matches!(
            refusal.map(|error| error.kind()),
            Some(ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
        )
    }

    fn memory(&self) -> MutexGuard<'_, BTreeMap<String, Vec<u8>>> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if there is no such file.
    pub fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        self.path()
            .map_or_else(|| Ok(self.memory().get(name).cloned()), |path| read_if_there(&path.join(name)))
    }

    pub fn read_json<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        self.read(name)?.map(|text| from_json(&text, &self.file(name))).transpose()
    }

    pub fn write_with(&self, name: &str, content: impl Content) -> Result<()> {
        match self.path() {
            // A chain's files change too often to have receipts.
            Some(path) if name.starts_with("chain-") => write_durably(&path.join(name), content),
            Some(path) => self.outputs.write(&path.join(name), content),
            None => {
                let mut bytes = vec![];
                content(&mut bytes).map_err(|error| Error::cannot_write(Path::new(name), error))?;
                self.memory().insert(name.into(), bytes);
                Ok(())
            }
        }
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(name, |out| out.write_all(bytes.as_ref()))
    }

    /// Refuses if a file of the user's stands where one of these would go.
    pub fn claim(&self, names: &[&str]) -> Result<()> {
        let Some(path) = self.path() else { return Ok(()) };
        names.iter().try_for_each(|name| self.outputs.check(&path.join(name)))
    }

    /// Removes the results, which a chain that runs on would outdate.
    pub fn drop_results(&self) -> Result<()> {
        self.memory().retain(|name, _| !RESULTS.contains(&name.as_str()));
        let Some(path) = self.path() else { return Ok(()) };
        RESULTS.iter().try_for_each(|name| self.outputs.remove(&path.join(name)))
    }
}
