//! The run folder. Each chain writes only its own subfolder, so jobs on many machines can share one.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::checkpoint::{self, Checkpoint, Unusable};
use super::files::{write_atomically, write_durably, write_once};
use super::json::{from_json, to_json};
use super::{ChainStore, Manifest, RESULTS};
use crate::error::{Error, Result, refuse};
use crate::estimate::{Chain, MOST_CHAINS, Trace};
use crate::family::Sampler;
use crate::inference::Fit;
use crate::machine::Monitor;

const MANIFEST: &str = "run.json";

pub(crate) struct RunFolder {
    pub path: PathBuf,
    pub manifest: Manifest,
}

/// What to do about a folder that already holds a run.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Opening {
    pub resume: bool,
    pub force: bool,
    /// The one chain that this process runs, if it is one job of many.
    pub chain: Option<usize>,
    /// If not, a run that is already there lends its own.
    pub seed_was_given: bool,
}

impl RunFolder {
    pub const SETTINGS: &str = "settings.toml";
    /// The network, if it came from memory or from a pipe.
    pub const NETWORK: &str = "network.eergm";

    /// Creates `runs/STEM-1`, or the first such folder that does not exist.
    pub fn fresh_path(stem: &str) -> Result<PathBuf> {
        let parent = Path::new("runs");
        fs::create_dir_all(parent).map_err(|error| Error::cannot_write(parent, error))?;
        let mut number = 0;
        loop {
            number += 1;
            let path = parent.join(format!("{stem}-{number}"));
            match fs::create_dir(&path) {
                Ok(()) => return Ok(path),
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(Error::cannot_write(&path, error)),
            }
        }
    }

    pub fn is_one(path: &Path) -> bool {
        path.join(MANIFEST).exists()
    }

    pub fn open(path: &Path) -> Result<Self> {
        let file = path.join(MANIFEST);
        if !path.exists() {
            refuse!("there is no run folder {}", path.display());
        }
        if !file.exists() {
            refuse!("{} is not a run folder: it has no {MANIFEST}", path.display());
        }
        let text = fs::read_to_string(&file).map_err(|error| Error::cannot_read(&file, error))?;
        Ok(Self { path: path.into(), manifest: from_json(&text, &file)? })
    }

    /// Begins the run that `wanted` describes, or joins it if it is already there.
    pub fn create(path: &Path, mut wanted: Manifest, opening: Opening) -> Result<Self> {
        let shown = path.display();
        if path.is_file() {
            refuse!("{shown} is a file, and --out names a folder");
        }
        fs::create_dir_all(path).map_err(|error| Error::cannot_write(path, error))?;
        if opening.force && opening.chain.is_none() {
            Self { path: path.into(), manifest: wanted.clone() }.clear()?;
        }
        // In this order, because another job writes the manifest before anything else.
        let in_the_way =
            RESULTS.iter().chain(&[Self::SETTINGS, Self::NETWORK]).find(|name| path.join(name).exists());
        if let Some(name) = in_the_way.filter(|_| !Self::is_one(path) && !opening.force) {
            refuse!(
                "{shown} is not a run folder, but has a {name} that a run would replace; choose another --out"
            );
        }
        if write_once(&path.join(MANIFEST), to_json(&wanted).as_bytes())? {
            return Ok(Self { path: path.into(), manifest: wanted });
        }

        let mut folder = Self::open(path)?;
        let advice = "use --resume to go on with it, --force to replace it, or another --out";
        match opening.chain {
            _ if opening.resume || opening.force => {}
            None => refuse!("{shown} already holds a run; {advice}"),
            Some(chain) if folder.checkpoint(chain).exists() => {
                refuse!("{shown} already holds chain {chain}; {advice}")
            }
            Some(_) => {}
        }
        if !opening.seed_was_given {
            wanted.seed = folder.manifest.seed;
        }
        if let Some(difference) = wanted.difference(&folder.manifest.identity()) {
            refuse!(
                "{shown} holds another run: {difference}. Nothing was changed; restore what it began with, or use another --out"
            );
        }
        if let Some(chain) = opening.chain.filter(|_| opening.force) {
            let _lock = folder.lock(chain)?.ok();
            remove(&folder.checkpoint(chain))?;
        }
        if wanted.chains > folder.manifest.chains {
            folder.manifest.chains = wanted.chains;
            write_atomically(&path.join(MANIFEST), |out| {
                out.write_all(to_json(&folder.manifest).as_bytes())
            })?;
        }
        Ok(folder)
    }

    /// Removes what a run wrote, and nothing else.
    fn clear(&self) -> Result<()> {
        let chains = if Self::is_one(&self.path) { self.chains_on_disk() } else { vec![] };
        chains.iter().try_for_each(|&chain| self.lock(chain).map(drop))?;
        for chain in chains {
            let files = [
                "checkpoint",
                "checkpoint.damaged",
                ".checkpoint.new",
                "trace.csv",
                ".trace.csv.new",
                "lock",
            ];
            files.iter().try_for_each(|name| remove(&self.chain_path(chain).join(name)))?;
            // It stays if the user keeps files of their own in it.
            let _ = fs::remove_dir(self.chain_path(chain));
        }
        self.drop_results()?;
        remove(&self.path.join(MANIFEST))
    }

    pub fn chain_path(&self, chain: usize) -> PathBuf {
        self.path.join(format!("chain-{chain}"))
    }

    pub fn trace_path(folder: &Path, chain: usize) -> PathBuf {
        folder.join(format!("chain-{chain}")).join("trace.csv")
    }

    pub(crate) fn checkpoint(&self, chain: usize) -> PathBuf {
        self.chain_path(chain).join("checkpoint")
    }

    fn chains_on_disk(&self) -> Vec<usize> {
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let numbers =
            entries.filter_map(|entry| entry.file_name().to_str()?.strip_prefix("chain-")?.parse().ok());
        numbers.filter(|&number| number < MOST_CHAINS && self.chain_path(number).is_dir()).collect()
    }

    /// The inner error says why this file system has no locks.
    fn lock(&self, chain: usize) -> Result<std::io::Result<File>> {
        let path = self.chain_path(chain).join("lock");
        // Windows cannot lock a file that is open only for appending, nor NFS one that is open only for reading.
        let open = || File::options().create(true).truncate(false).read(true).write(true).open(&path);
        let file = fs::create_dir_all(self.chain_path(chain))
            .and_then(|()| open())
            .map_err(|error| Error::cannot_write(&path, error))?;
        match file.try_lock() {
            Ok(()) => Ok(Ok(file)),
            Err(TryLockError::WouldBlock) => {
                refuse!("chain {chain} of {} is being run by another process", self.path.display())
            }
            Err(TryLockError::Error(error)) => Ok(Err(error)),
        }
    }

    /// Takes over a chain of the same run from another store.
    pub fn copy_chain(&self, number: usize, from: &dyn ChainStore) -> Result<()> {
        let (Ok(saved), Some(bytes)) = (from.read_checkpoint(number)?, from.checkpoint_bytes(number)?) else {
            return Ok(());
        };
        let _lock = self.lock(number)?.ok();
        self.write_trace(number, &saved.chain.trace)?;
        write_durably(&self.checkpoint(number), |out| out.write_all(&bytes))
    }

    /// The result as it was last written.
    pub fn result(&self) -> Result<Fit> {
        ChainStore::result(self)
    }

    pub fn write_json(&self, name: &str, value: &impl serde::Serialize) -> Result<()> {
        self.write_result(name, &to_json(value))
    }
}

impl ChainStore for RunFolder {
    fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    fn path(&self) -> Option<&Path> {
        Some(&self.path)
    }

    /// A gap is a job that never started.
    fn expected_chains(&self) -> Vec<usize> {
        let asked = self.manifest.chains.clamp(1, MOST_CHAINS);
        (0..self.chains_on_disk().into_iter().fold(asked, |count, chain| count.max(chain + 1))).collect()
    }

    fn read_checkpoint(&self, number: usize) -> Result<Result<Checkpoint, Unusable>> {
        let path = self.checkpoint(number);
        let shown = path.display();
        match checkpoint::open(&path) {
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
    fn write_checkpoint(&self, number: usize, chain: &Chain, sampler: Option<&dyn Sampler>) -> Result<()> {
        self.write_trace(number, &chain.trace)?;
        checkpoint::save(&self.checkpoint(number), &self.manifest.identity(), number, chain, sampler)
    }

    fn checkpoint_bytes(&self, number: usize) -> Result<Option<Arc<[u8]>>> {
        let path = self.checkpoint(number);
        if_present(&path, fs::read(&path).map(Arc::from))
    }

    fn read_result(&self, name: &str) -> Result<Option<String>> {
        let path = self.path.join(name);
        if_present(&path, fs::read_to_string(&path))
    }

    fn write_result(&self, name: &str, text: &str) -> Result<()> {
        write_atomically(&self.path.join(name), |out| out.write_all(text.as_bytes()))
    }

    fn lock_chains(&self, numbers: &[usize], monitor: &dyn Monitor) -> Result<Vec<File>> {
        let locks = numbers.iter().map(|&number| self.lock(number)).collect::<Result<Vec<_>>>()?;
        if let Some(Err(cause)) = locks.iter().find(|lock| lock.is_err()) {
            monitor.warning(&format!(
                "files in {} cannot be locked ({cause}), so take care that no two processes run the same chain",
                self.path.display()
            ));
        }
        Ok(locks.into_iter().flatten().collect())
    }

    fn has_begun(&self, number: usize) -> bool {
        self.chain_path(number).exists()
    }

    fn write_trace(&self, number: usize, trace: &Trace) -> Result<()> {
        let names = || self.manifest.terms.iter().filter(|term| term.is_estimated()).map(|term| &term.name);
        let columns =
            ["theta", "dz"].into_iter().flat_map(|part| names().map(move |name| format!("{part}:{name}")));
        write_durably(&Self::trace_path(&self.path, number), |out| {
            let mut table = csv::Writer::from_writer(out);
            table.write_record(
                ["stage", "step", "proposals", "acceptance"].map(String::from).into_iter().chain(columns),
            )?;
            for stretch in &trace.stretches {
                for row in &stretch.rows {
                    let (acceptance, values) = (row.acceptance as f32, [&row.theta, &row.difference]);
                    let values: Vec<f32> = values.into_iter().flatten().map(|&value| value as f32).collect();
                    table.serialize((&stretch.stage, row.step, row.proposals, acceptance, values))?;
                }
            }
            table.flush()
        })
    }

    fn set_aside(&self, number: usize) -> Result<String> {
        let (path, kept) = (self.checkpoint(number), self.checkpoint(number).with_extension("damaged"));
        fs::rename(&path, &kept).map_err(|error| Error::cannot_write(&kept, error))?;
        Ok(path.display().to_string())
    }

    fn drop_results(&self) -> Result<()> {
        RESULTS.iter().try_for_each(|name| remove(&self.path.join(name)))
    }
}

/// What was read from `path`, or `None` if there is no such file.
fn if_present<T>(path: &Path, read: std::io::Result<T>) -> Result<Option<T>> {
    match read {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        read => read.map(Some).map_err(|error| Error::cannot_read(path, error)),
    }
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::cannot_write(path, error)),
        _ => Ok(()),
    }
}
