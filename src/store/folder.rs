//! The run folder. Each chain writes only its own subfolder, so jobs on many machines can share one.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::Manifest;
use super::checkpoint::{self, Unusable};
use super::files::{write_atomically, write_durably, write_once};
use crate::error::{Error, Result, refuse};
use crate::estimate::{Chain, MOST_CHAINS, Trace};
use crate::inference::{FORMAT, Finished, Fit, pool};
use crate::words::listed;

const MANIFEST: &str = "run.json";
/// What a pooled run has besides its chains, and what goes stale when they change.
const RESULTS: [&str; 6] =
    ["result.json", "estimates.csv", "report.html", "gof.json", "gof.csv", "field.json"];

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
                Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {}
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
        Ok(Self { path: path.into(), manifest: read_json(&file)? })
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
        let in_the_way = RESULTS.iter().chain([&Self::SETTINGS]).find(|name| path.join(name).exists());
        if let Some(name) = in_the_way.filter(|_| !Self::is_one(path) && !opening.force) {
            refuse!(
                "{shown} is not a run folder, but has a {name} that a run would replace; choose another --out"
            );
        }
        if write_once(&path.join(MANIFEST), &to_json(&wanted))? {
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
            let _lock = folder.lock(chain)?;
            remove(&folder.checkpoint(chain))?;
        }
        if wanted.chains > folder.manifest.chains {
            folder.manifest.chains = wanted.chains;
            write_atomically(&path.join(MANIFEST), |out| out.write_all(&to_json(&folder.manifest)))?;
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

    /// Removes the pooled results, which a chain that runs on would outdate.
    pub(crate) fn drop_results(&self) -> Result<()> {
        RESULTS.iter().try_for_each(|name| remove(&self.path.join(name)))
    }

    pub fn chain_path(&self, chain: usize) -> PathBuf {
        self.path.join(format!("chain-{chain}"))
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

    /// The chains that were asked for, and any added later. A gap is a job that never started.
    pub fn expected_chains(&self) -> Vec<usize> {
        let asked = self.manifest.chains.clamp(1, MOST_CHAINS);
        (0..self.chains_on_disk().into_iter().fold(asked, |count, chain| count.max(chain + 1))).collect()
    }

    /// Makes this process the chain's owner until the file is dropped, or the process dies.
    pub(crate) fn lock(&self, chain: usize) -> Result<File> {
        let path = self.chain_path(chain).join("lock");
        let open = || File::options().create(true).append(true).open(&path);
        let file = fs::create_dir_all(self.chain_path(chain))
            .and_then(|()| open())
            .map_err(|error| Error::cannot_write(&path, error))?;
        match file.try_lock() {
            Ok(()) => Ok(file),
            Err(TryLockError::WouldBlock) => {
                refuse!("chain {chain} of {} is being run by another process", self.path.display())
            }
            Err(TryLockError::Error(error)) => Err(Error::Failed(format!(
                "cannot lock {}: {error}; put the run folder on a file system that has file locks",
                path.display()
            ))),
        }
    }

    pub(crate) fn write_trace(&self, chain: usize, trace: &Trace) -> Result<()> {
        let names = || self.manifest.terms.iter().filter(|term| term.fixed.is_none()).map(|term| &term.name);
        let columns =
            ["theta", "dz"].into_iter().flat_map(|part| names().map(move |name| format!("{part}:{name}")));
        write_durably(&self.chain_path(chain).join("trace.csv"), |out| {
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

    /// The finished chains, and a sentence for each kind of chain that is not.
    pub fn finished_chains(&self) -> Result<(Vec<Finished>, Vec<String>)> {
        let mut finished = vec![];
        let mut left_out = [("missing", vec![]), ("unfinished", vec![]), ("damaged", vec![])];
        for number in self.expected_chains() {
            match self.read_checkpoint(number)? {
                Ok(saved) if saved.chain.is_done() => finished.push((number, saved.chain)),
                Ok(_) => left_out[1].1.push(number.to_string()),
                Err(Unusable::Missing) => {
                    left_out[usize::from(self.chain_path(number).exists())].1.push(number.to_string())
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

    /// The outer error is for a checkpoint that must not be touched; the inner one for a missing or damaged one.
    pub(crate) fn read_checkpoint(&self, number: usize) -> Result<Result<checkpoint::Checkpoint, Unusable>> {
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
            Err(Unusable::Newer(format)) => Err(too_new(&path, format)),
            Err(Unusable::Unreadable(error)) => Err(Error::cannot_read(&path, error)),
            Err(other) => Ok(Err(other)),
        }
    }

    /// Pools the finished chains. What was left out is among the reasons, and is returned as well.
    pub fn pool(&self) -> Result<(Fit, Option<String>)> {
        let (finished, left_out) = self.finished_chains()?;
        if finished.is_empty() {
            refuse!("{} has no finished chain: {}", self.path.display(), listed(&left_out));
        }
        let mut fit = pool(&self.manifest.terms, &finished);
        let warning = (!left_out.is_empty()).then(|| {
            let (pooled, expected) = (finished.len(), self.expected_chains().len());
            format!("Only {pooled} of {expected} chains were pooled: {}. Run the rest with --resume, then pool again.", listed(&left_out))
        });
        fit.reasons.extend(warning.clone());
        Ok((fit, warning))
    }

    /// What one finished chain gives alone.
    pub fn result_of(&self, number: usize) -> Result<Fit> {
        Ok(pool(&self.manifest.terms, &[(number, self.finished_chain(number)?)]))
    }

    pub fn finished_chain(&self, number: usize) -> Result<Chain> {
        match self.read_checkpoint(number)? {
            Ok(saved) if saved.chain.is_done() => Ok(saved.chain),
            _ => refuse!("chain {number} of {} has not finished", self.path.display()),
        }
    }

    /// The result as it was last written.
    pub fn result(&self) -> Result<Fit> {
        let file = self.path.join("result.json");
        if !file.exists() {
            refuse!("{0} has no result yet; finish the fit, or run `eergm pool {0}`", self.path.display());
        }
        read_json(&file)
    }

    pub fn write_json(&self, name: &str, value: &impl serde::Serialize) -> Result<()> {
        write_atomically(&self.path.join(name), |out| out.write_all(&to_json(value)))
    }
}

fn to_json(value: &impl serde::Serialize) -> Vec<u8> {
    let mut bytes = serde_json::to_vec_pretty(value).unwrap_or_default();
    bytes.push(b'\n');
    bytes
}

fn read_json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    let bytes = fs::read(path).map_err(|error| Error::cannot_read(path, error))?;
    let value: serde_json::Value =
        serde_json::from_slice(&bytes).map_err(|error| Error::cannot_read(path, error))?;
    match value["format"].as_u64() {
        Some(format) if format > FORMAT.into() => Err(too_new(path, format)),
        _ => serde_json::from_value(value).map_err(|error| Error::cannot_read(path, error)),
    }
}

fn too_new(path: &Path, format: impl std::fmt::Display) -> Error {
    Error::Input(format!(
        "{} has format {format}, and this eergm reads up to {FORMAT}; upgrade it",
        path.display()
    ))
}

fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => Err(Error::cannot_write(path, error)),
        _ => Ok(()),
    }
}
