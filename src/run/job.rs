//! Begins or joins a run in a folder, for a network or a field, alone or as one job of many.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use crate::error::{Error, Result, refuse};
use crate::estimate::{Estimation, MOST_CHAINS};
use crate::machine::Assignment;
use crate::store::{Manifest, Opening, RunFolder};

/// Where a [`Run`](crate::Run) is kept while its chains run, and what to do about a run that is already there.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct FolderOptions {
    /// The run folder. Default: a fresh one under `runs/`.
    pub path: Option<PathBuf>,
    /// Replace the run that is in the folder; with `chain`, that chain alone.
    pub force: bool,
    /// Go on from the folder's checkpoints, or start if there are none.
    pub resume: bool,
    /// Run only this chain, as one job of many.
    pub chain: Option<ChainChoice>,
    /// How often each chain is saved. Default: 10 minutes.
    pub checkpoint_every: Option<Duration>,
}

/// Which chain a job runs. It is parsed from a number, or from `auto`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChainChoice {
    /// This one, counted from 0.
    Number(usize),
    /// The one that Slurm or an MPI launcher gives this process.
    Auto,
}

impl FromStr for ChainChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match (text, text.parse()) {
            (_, Ok(number)) => Ok(Self::Number(number)),
            ("auto" | "env", _) => Ok(Self::Auto),
            _ => refuse!("--chain must be a number from 0, or auto, not `{text}`"),
        }
    }
}

impl FolderOptions {
    /// The folder at this path, which must not hold a run yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..Self::default() }
    }

    /// The run that is in the folder, unless it is to be replaced.
    pub(super) fn joined(&self) -> Option<RunFolder> {
        RunFolder::open(self.path.as_ref().filter(|_| !self.force || self.chain.is_some())?).ok()
    }

    fn assignment(&self, joined: Option<&RunFolder>) -> Result<Option<Assignment>> {
        if self.path.is_none() && (self.chain.is_some() || self.resume) {
            refuse!("--chain and --resume need --out DIR, the run folder");
        }
        if self.force && self.resume {
            refuse!("a run cannot be both replaced (--force) and resumed (--resume)");
        }
        let assignment = match self.chain {
            None => return Ok(None),
            Some(ChainChoice::Number(chain)) => Assignment { chain, ..Assignment::default() },
            Some(ChainChoice::Auto) => {
                Assignment::from_environment(joined.map(|run| run.manifest.first_task))?
            }
        };
        if assignment.chain >= MOST_CHAINS {
            refuse!("--chain must be below {MOST_CHAINS}, not {}", assignment.chain);
        }
        Ok(Some(assignment))
    }

    /// Returns the folder, and the one chain to run if this is one job of many. A fresh folder is named after
    /// the file `named_after`. Whatever `estimation` leaves unset of the seed and the chains, a run that is
    /// already there decides, and otherwise `wanted`.
    pub(crate) fn open(
        &self,
        mut wanted: Manifest,
        estimation: &Estimation,
        named_after: Option<&PathBuf>,
    ) -> Result<(RunFolder, Option<usize>)> {
        let joined = self.joined();
        let assignment = self.assignment(joined.as_ref())?;
        let launched = assignment.and_then(|assignment| assignment.chains);
        let asked = estimation.chains.max(launched.map(|chains| chains.min(MOST_CHAINS)));
        // The default must not add chains to a run that was begun with fewer.
        wanted.chains = asked.unwrap_or(if joined.is_some() { 1 } else { wanted.chains });
        wanted.first_task = assignment.map_or(wanted.first_task, |assignment| assignment.first_task);
        let path = self
            .path
            .clone()
            .map_or_else(|| RunFolder::fresh_path(&stem(named_after.map(PathBuf::as_path))), Ok)?;
        let chain = assignment.map(|assignment| assignment.chain);
        let opening = Opening {
            resume: self.resume,
            force: self.force,
            chain,
            seed_was_given: estimation.seed.is_some(),
        };
        Ok((RunFolder::create(&path, wanted, opening)?, chain))
    }
}

/// A plain word from a file's name, for naming a folder.
pub(crate) fn stem(file: Option<&Path>) -> String {
    let name = file.and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    let stem: String = name
        .chars()
        .take_while(|&letter| letter.is_alphanumeric() || "-_".contains(letter))
        .take(40)
        .collect();
    if stem.starts_with(char::is_alphanumeric) { stem } else { "run".into() }
}
