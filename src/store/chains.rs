//! Where a run keeps its checkpoints and its results: in a run folder, or in memory.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::checkpoint::{self, Checkpoint, Unusable};
use super::files::write_durably;
use super::folder::{RESULTS, RunFolder, checkpoint_name};
use super::json::from_json;
use super::manifest::Manifest;
use super::outputs::Outputs;
use crate::error::{Error, Result, refuse};
use crate::estimate::{Chain, MOST_CHAINS, Starts, Trace};
use crate::inference::{Finished, Fit};
use crate::words::listed;

/// A run's checkpoints and results.
pub(crate) struct Store {
    pub manifest: Manifest,
    pub folder: Option<RunFolder>,
    /// Without a folder: the files that one would hold, by their names in it.
    memory: Mutex<BTreeMap<String, Vec<u8>>>,
}

impl Store {
    pub fn new(manifest: Manifest, folder: Option<RunFolder>) -> Self {
        Self { manifest, folder, memory: Mutex::default() }
    }

    /// The run in a folder.
    pub fn open(path: &Path) -> Result<Self> {
        let folder = RunFolder { path: path.into(), outputs: Outputs::default().in_run() };
        Ok(Self::new(folder.manifest()?, Some(folder)))
    }

    /// The run folder, if there is one.
    pub fn path(&self) -> Option<&Path> {
        self.folder.as_ref().map(|folder| folder.path.as_path())
    }

    /// What messages call the run.
    pub fn name(&self) -> String {
        self.path().map_or("the run".into(), |path| path.display().to_string())
    }

    pub fn is_read_only(&self) -> bool {
        self.folder.as_ref().is_some_and(RunFolder::is_read_only)
    }

    fn memory(&self) -> MutexGuard<'_, BTreeMap<String, Vec<u8>>> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        self.folder.as_ref().map_or_else(|| Ok(self.memory().get(name).cloned()), |folder| folder.read(name))
    }

    /// The chains that were asked for, and any added later. A gap is a job that never started.
    pub fn expected_chains(&self) -> Vec<usize> {
        let begun = self.folder.iter().flat_map(RunFolder::chains).map(|number| number + 1);
        (0..begun.fold(self.manifest.chains.clamp(1, MOST_CHAINS), usize::max)).collect()
    }

    /// The outer error is for a checkpoint that must not be touched; the inner one for a missing or damaged one.
    pub fn read_checkpoint(&self, number: usize) -> Result<Result<Checkpoint, Unusable>> {
        let path = self.path().unwrap_or(Path::new("")).join(checkpoint_name(number));
        let read = match self.folder {
            Some(_) => checkpoint::open(&path),
            None => self
                .checkpoint_bytes(number)?
                .map(Cursor::new)
                .ok_or(Unusable::Missing)
                .and_then(checkpoint::read),
        };
        let shown = path.display();
        match read {
            Ok(saved) => match self.manifest.difference(&saved.run) {
                Some(difference) => refuse!("{shown} belongs to another run: {difference}"),
                None if saved.number != number => {
                    refuse!("{shown} is a copy of chain {}, not chain {number}", saved.number)
                }
                None => Ok(Ok(saved)),
            },
            Err(Unusable::Newer(format)) => {
                refuse!("{shown} has format {format}, which a newer eergm wrote; upgrade it")
            }
            Err(Unusable::Unreadable(error)) => Err(Error::cannot_read(&path, error)),
            Err(other) => Ok(Err(other)),
        }
    }

    /// The trace goes first, so that a finished checkpoint always has its whole trace beside it.
    pub fn write_checkpoint(&self, number: usize, chain: &Chain, starts: Option<&Starts>) -> Result<()> {
        self.write_trace(number, &chain.trace)?;
        let (run, mut bytes) = (self.manifest.identity(), vec![]);
        if let Some(folder) = &self.folder {
            return checkpoint::save(&folder.checkpoint(number), &run, number, chain, starts);
        }
        checkpoint::write(&mut bytes, &run, number, chain, starts)
            .map_err(|error| Error::Failed(format!("cannot keep chain {number}: {error}")))?;
        self.put_checkpoint(number, bytes)
    }

    /// A checkpoint as it is stored, for copying.
    pub fn checkpoint_bytes(&self, number: usize) -> Result<Option<Vec<u8>>> {
        self.read(&checkpoint_name(number))
    }

    /// Takes over a checkpoint from another store of the same run.
    pub fn put_checkpoint(&self, number: usize, bytes: Vec<u8>) -> Result<()> {
        let Some(folder) = &self.folder else {
            self.memory().insert(checkpoint_name(number), bytes);
            return Ok(());
        };
        let _lock = folder.lock(number)?;
        write_durably(&folder.checkpoint(number), |out| out.write_all(&bytes))?;
        self.read_checkpoint(number)?.map_or(Ok(()), |saved| self.write_trace(number, &saved.chain.trace))
    }

    pub fn write_trace(&self, number: usize, trace: &Trace) -> Result<()> {
        self.folder
            .iter()
            .try_for_each(|folder| folder.write_trace(number, &self.manifest.estimated(), trace))
    }

    /// One of the [`RESULTS`], if it has been written.
    pub fn read_result(&self, name: &str) -> Result<Option<String>> {
        Ok(self.read(name)?.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
    }

    pub fn write_result(&self, name: &str, text: &str) -> Result<()> {
        match &self.folder {
            Some(folder) => folder.write(name, |out| out.write_all(text.as_bytes()))?,
            None => _ = self.memory().insert(name.into(), text.into()),
        }
        Ok(())
    }

    /// Refuses if a file of the user's stands where one of these results would go.
    pub fn claim_results(&self, names: &[&str]) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        names.iter().try_for_each(|name| folder.outputs.check(&folder.path.join(name)))
    }

    /// Removes the results, which a chain that runs on would outdate.
    pub fn drop_results(&self) -> Result<()> {
        self.memory().retain(|name, _| !RESULTS.contains(&name.as_str()));
        let Some(folder) = &self.folder else { return Ok(()) };
        RESULTS.iter().try_for_each(|name| folder.outputs.remove(&folder.path.join(name)))
    }

    /// The pooled result as it was last written.
    pub fn result(&self) -> Result<Fit> {
        match (self.read_result("result.json")?, self.path()) {
            (Some(text), path) => from_json(&text, &path.unwrap_or(Path::new("")).join("result.json")),
            (None, Some(path)) => {
                refuse!("{0} has no result yet; finish the fit, or run `eergm pool {0}`", path.display())
            }
            (None, None) => refuse!("the run has no result yet; finish the fit"),
        }
    }

    /// Those of these chains that have finished, and a sentence for each kind of chain that has not.
    pub fn finished_chains(&self, numbers: &[usize]) -> Result<(Vec<Finished>, Vec<String>)> {
        let has_begun = |number| self.folder.as_ref().is_some_and(|folder| folder.chain(number).exists());
        let mut finished = vec![];
        let mut left_out = [("missing", vec![]), ("unfinished", vec![]), ("damaged", vec![])];
        for &number in numbers {
            match self.read_checkpoint(number)? {
                Ok(saved) if saved.chain.is_done() => finished.push((number, saved.chain)),
                Ok(_) => left_out[1].1.push(number.to_string()),
                Err(Unusable::Missing) => left_out[usize::from(has_begun(number))].1.push(number.to_string()),
                Err(_) => left_out[2].1.push(number.to_string()),
            }
        }
        let sentence = |(state, numbers): &(&str, Vec<String>)| match numbers.len() {
            0 => None,
            1 => Some(format!("chain {} is {state}", numbers[0])),
            _ => Some(format!("chains {} are {state}", listed(numbers))),
        };
        Ok((finished, left_out.iter().filter_map(sentence).collect()))
    }

    pub fn finished_chain(&self, number: usize) -> Result<Chain> {
        match self.read_checkpoint(number)? {
            Ok(saved) if saved.chain.is_done() => Ok(saved.chain),
            _ => refuse!("chain {number} of {} has not finished", self.name()),
        }
    }
}
