//! Where a run keeps its checkpoints and its results: in a run folder, or in memory.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Cursor;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Manifest;
use super::checkpoint::{self, Checkpoint, Unusable};
use super::json::from_json;
use crate::error::{Error, Result, refuse};
use crate::estimate::{Chain, Trace};
use crate::family::Sampler;
use crate::inference::{Finished, Fit};
use crate::machine::Monitor;
use crate::words::listed;

/// What a pooled run has besides its chains, and what goes stale when they change.
pub(crate) const RESULTS: [&str; 7] =
    ["result.json", "estimates.csv", "report.html", "gof.json", "gof.csv", "suggest.json", "field.json"];

/// A run's checkpoints and results. The methods that do nothing by default matter only on a disk.
pub(crate) trait ChainStore: Sync {
    fn manifest(&self) -> &Manifest;

    /// The run folder, if there is one.
    fn path(&self) -> Option<&Path>;

    /// The chains that were asked for, and any added later.
    fn expected_chains(&self) -> Vec<usize>;

    /// The outer error is for a checkpoint that must not be touched; the inner one for a missing or damaged one.
    fn read_checkpoint(&self, number: usize) -> Result<Result<Checkpoint, Unusable>>;

    fn write_checkpoint(&self, number: usize, chain: &Chain, sampler: Option<&dyn Sampler>) -> Result<()>;

    /// A checkpoint as it is stored, for copying.
    fn checkpoint_bytes(&self, number: usize) -> Result<Option<Arc<[u8]>>>;

    /// One of the [`RESULTS`], if it has been written.
    fn read_result(&self, name: &str) -> Result<Option<String>>;

    fn write_result(&self, name: &str, text: &str) -> Result<()>;

    /// Removes the results, which a chain that runs on would outdate.
    fn drop_results(&self) -> Result<()>;

    /// Makes this process the chains' owner until the files are dropped, or the process dies.
    fn lock_chains(&self, _numbers: &[usize], _monitor: &dyn Monitor) -> Result<Vec<File>> {
        Ok(vec![])
    }

    /// Whether a job has begun this chain, though it may have saved nothing yet.
    fn has_begun(&self, _number: usize) -> bool {
        false
    }

    /// Lets other programs watch a running chain.
    fn write_trace(&self, _number: usize, _trace: &Trace) -> Result<()> {
        Ok(())
    }

    /// Keeps a damaged checkpoint out of the way. Returns what to call it.
    fn set_aside(&self, number: usize) -> Result<String> {
        Ok(format!("the checkpoint of chain {number}"))
    }

    /// What messages call the run.
    fn name(&self) -> String {
        self.path().map_or("the run".into(), |path| path.display().to_string())
    }

    /// The pooled result as it was last written.
    fn result(&self) -> Result<Fit> {
        match (self.read_result("result.json")?, self.path()) {
            (Some(text), path) => from_json(&text, &path.unwrap_or(Path::new("")).join("result.json")),
            (None, Some(path)) => {
                refuse!("{0} has no result yet; finish the fit, or run `eergm pool {0}`", path.display())
            }
            (None, None) => refuse!("the run has no result yet; finish the fit"),
        }
    }

    /// The finished chains, and a sentence for each kind of chain that is not.
    fn finished_chains(&self) -> Result<(Vec<Finished>, Vec<String>)> {
        let mut finished = vec![];
        let mut left_out = [("missing", vec![]), ("unfinished", vec![]), ("damaged", vec![])];
        for number in self.expected_chains() {
            match self.read_checkpoint(number)? {
                Ok(saved) if saved.chain.is_done() => finished.push((number, saved.chain)),
                Ok(_) => left_out[1].1.push(number.to_string()),
                Err(Unusable::Missing) => {
                    left_out[usize::from(self.has_begun(number))].1.push(number.to_string())
                }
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

    fn finished_chain(&self, number: usize) -> Result<Chain> {
        match self.read_checkpoint(number)? {
            Ok(saved) if saved.chain.is_done() => Ok(saved.chain),
            _ => refuse!("chain {number} of {} has not finished", self.name()),
        }
    }
}

/// Checkpoints in memory, with the bytes that a run folder would hold.
pub(crate) struct MemoryStore {
    manifest: Manifest,
    checkpoints: Mutex<BTreeMap<usize, Arc<[u8]>>>,
    results: Mutex<BTreeMap<String, String>>,
}

impl MemoryStore {
    pub fn new(manifest: Manifest, checkpoints: BTreeMap<usize, Arc<[u8]>>) -> Self {
        Self { manifest, checkpoints: Mutex::new(checkpoints), results: Mutex::default() }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl ChainStore for MemoryStore {
    fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    fn path(&self) -> Option<&Path> {
        None
    }

    fn expected_chains(&self) -> Vec<usize> {
        let held = locked(&self.checkpoints).last_key_value().map_or(0, |(last, _)| last + 1);
        (0..self.manifest.chains.max(held)).collect()
    }

    fn read_checkpoint(&self, number: usize) -> Result<Result<Checkpoint, Unusable>> {
        let bytes = self.checkpoint_bytes(number)?.ok_or(Unusable::Missing);
        match bytes.and_then(|bytes| checkpoint::read(Cursor::new(bytes))) {
            Err(Unusable::Newer(_)) => refuse!("a newer eergm made this run; upgrade it"),
            Err(Unusable::Unreadable(error)) => refuse!("cannot read chain {number}: {error}"),
            read => Ok(read),
        }
    }

    fn write_checkpoint(&self, number: usize, chain: &Chain, sampler: Option<&dyn Sampler>) -> Result<()> {
        let mut bytes = vec![];
        checkpoint::write(&mut bytes, &self.manifest.identity(), number, chain, sampler)
            .map_err(|error| Error::Failed(format!("cannot keep chain {number}: {error}")))?;
        locked(&self.checkpoints).insert(number, bytes.into());
        Ok(())
    }

    fn checkpoint_bytes(&self, number: usize) -> Result<Option<Arc<[u8]>>> {
        Ok(locked(&self.checkpoints).get(&number).cloned())
    }

    fn read_result(&self, name: &str) -> Result<Option<String>> {
        Ok(locked(&self.results).get(name).cloned())
    }

    fn write_result(&self, name: &str, text: &str) -> Result<()> {
        locked(&self.results).insert(name.into(), text.into());
        Ok(())
    }

    fn drop_results(&self) -> Result<()> {
        locked(&self.results).clear();
        Ok(())
    }
}
