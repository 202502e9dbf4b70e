//! One process's share of a run, for a network or a field: all its chains, or one as a job of many.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use crate::error::{Error, Result, refuse};
use crate::estimate::{Estimation, MOST_CHAINS};
use crate::inference::{Advice, Fit, Verdict, pool};
use crate::machine::Assignment;
use crate::store::{NewRun, Opening, Store, fresh_folder};
use crate::words::listed;

/// Rare enough to cost nothing, and often enough that little is lost in a crash.
const CHECKPOINT_EVERY: Duration = Duration::from_secs(600);

pub(crate) struct Job {
    pub store: Store,
    /// The one chain to run, if this is one job of many.
    pub chain: Option<usize>,
    pub checkpoint_every: Duration,
}

impl Job {
    /// All the chains of this run.
    pub fn of(store: Store) -> Self {
        Self { store, chain: None, checkpoint_every: CHECKPOINT_EVERY }
    }

    pub fn chains(&self) -> Vec<usize> {
        self.chain.map_or_else(|| self.store.expected_chains(), |number| vec![number])
    }

    /// What its chains have found. Unless a `partial` result will do, all must have finished; if it will, its last
    /// reason names those that have not.
    pub fn pool(&self, partial: bool) -> Result<Fit> {
        let (store, name, expected) = (&self.store, self.store.name(), self.store.expected_chains().len());
        let (finished, left_out) = store.finished_chains(&self.chains())?;
        let (pooled, which) = (finished.len(), listed(&left_out));
        if finished.is_empty() {
            refuse!("{name} has no finished chain: {which}");
        }
        if !left_out.is_empty() && !partial {
            refuse!(
                "{name} has only {pooled} of its {expected} chains: {which}. Run the rest with --resume, or pool \
                 without them with --partial"
            );
        }
        let mut fit = pool(&store.manifest.terms, &finished);
        if !left_out.is_empty() {
            fit.reasons.push(format!(
                "Only {pooled} of {expected} chains were pooled: {which}. Run the rest with --resume, then pool again."
            ));
        }
        let has_passed = fit.verdict == Verdict::Converged || fit.advice == [Advice::MoreChains];
        if let Some(chain) = self.chain.filter(|_| expected > 1 && has_passed) {
            fit.terms.iter_mut().for_each(|term| term.has_inference = false);
            fit.verdict = Verdict::NotConverged;
            fit.reasons = vec![format!(
                "This is chain {chain} alone, of {expected}. It found nothing wrong, but only the pool of all chains can converge."
            )];
        }
        Ok(fit)
    }
}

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
            ("auto", _) => Ok(Self::Auto),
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
    pub(super) fn joined(&self) -> Option<Store> {
        Store::open(self.path.as_ref().filter(|_| !self.force || self.chain.is_some())?).ok()
    }

    fn assignment(&self, joined: Option<&Store>) -> Result<Option<Assignment>> {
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

    /// Begins the run, or joins it. A fresh folder is named after the file `named_after`. Whatever `estimation`
    /// leaves unset of the chains, a run that is already there decides, and otherwise the new one's manifest.
    /// Before anything is changed, `claim` is given the chains that the job will run, each with whether it may replace
    /// its earlier outputs.
    pub(crate) fn open(
        &self,
        mut run: NewRun,
        estimation: &Estimation,
        named_after: Option<&PathBuf>,
        claim: impl Fn(usize, bool) -> Result<()>,
    ) -> Result<Job> {
        let (joined, wanted) = (self.joined(), &mut run.manifest);
        let assignment = self.assignment(joined.as_ref())?;
        let launched = assignment.and_then(|assignment| assignment.chains);
        let asked = estimation.chains.max(launched.map(|chains| chains.min(MOST_CHAINS)));
        // The default must not add chains to a run that was begun with fewer.
        wanted.chains = asked.unwrap_or(if joined.is_some() { 1 } else { wanted.chains });
        wanted.first_task = assignment.map_or(wanted.first_task, |assignment| assignment.first_task);
        let chain = assignment.map(|assignment| assignment.chain);

        let begun = joined
            .as_ref()
            .and_then(|run| run.folder.as_ref())
            .map(|folder| folder.chains())
            .unwrap_or_default();
        let count = joined.map_or(0, |run| run.expected_chains().len()).max(wanted.chains);
        let mut numbers = chain.map_or(0..count, |number| number..number + 1);
        numbers.try_for_each(|number| claim(number, self.force || begun.contains(&number)))?;

        let fresh = || fresh_folder(&stem(named_after.map(PathBuf::as_path)));
        let path = self.path.clone().map_or_else(fresh, Ok)?;
        let store = run.open(&path, Opening { resume: self.resume, force: self.force, chain })?;
        Ok(Job { store, chain, checkpoint_every: self.checkpoint_every.unwrap_or(CHECKPOINT_EVERY) })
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
