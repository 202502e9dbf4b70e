//! Begins a run in a folder, replaces one, or joins one. Many jobs may do so at once: one of them writes
//! `run.json`, before anything else, and the others join its run.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use super::checkpoint::{checkpoint_name, trace_name};
use super::files::{Draft, fresh_folder, make_folder, stem, write_once};
use super::folder::{MANIFEST, NETWORK, RESULTS, SETTINGS, Store};
use super::formats::to_json;
use super::manifest::Manifest;
use super::outputs::Outputs;
use crate::error::{Error, Result, refuse};
use crate::estimate::{Estimation, MOST_CHAINS};
use crate::machine::Assignment;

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
    pub(crate) fn joined(&self) -> Option<Store> {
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
}

/// Makes a file's bytes, for a run that came to have this estimation, in this folder.
type Record<'a> = &'a dyn Fn(Estimation, &Path) -> Result<Vec<u8>>;

/// A run that is to be kept in a folder.
pub(crate) struct NewRun<'a> {
    /// What this leaves unset of the seed and the chains, a run that is there decides, and otherwise the manifest.
    pub estimation: &'a Estimation,
    /// The files that say what the run is, by name.
    pub records: &'a [(&'a str, Record<'a>)],
    pub outputs: Outputs,
    /// A fresh folder is named after this file.
    pub named_after: Option<&'a PathBuf>,
}

impl NewRun<'_> {
    /// Begins the run, or joins it. Before anything is changed, `claim` is given the chains that the process will run,
    /// each with whether it may replace its earlier outputs.
    pub fn open(
        &self,
        mut wanted: Manifest,
        options: &FolderOptions,
        claim: impl Fn(usize, bool) -> Result<()>,
    ) -> Result<Store> {
        let joined = options.joined();
        let assignment = options.assignment(joined.as_ref())?;
        let launched = assignment.and_then(|assignment| assignment.chains);
        let asked = self.estimation.chains.max(launched.map(|chains| chains.min(MOST_CHAINS)));
        // The default must not add chains to a run that was begun with fewer.
        wanted.chains = asked.unwrap_or(if joined.is_some() { 1 } else { wanted.chains });
        wanted.first_task = assignment.map_or(wanted.first_task, |assignment| assignment.first_task);
        let chain = assignment.map(|assignment| assignment.chain);

        let (begun, count) = joined.map(|run| (run.begun_chains(), run.chain_count())).unwrap_or_default();
        let mut numbers = chain.map_or(0..count.max(wanted.chains), |number| number..number + 1);
        numbers.try_for_each(|number| claim(number, options.force || begun.contains(&number)))?;

        let fresh = || fresh_folder(&stem(self.named_after.map(PathBuf::as_path)));
        let path = options.path.clone().map_or_else(fresh, Ok)?;
        if path.is_file() {
            refuse!("{} is a file, and --out names a folder", path.display());
        }
        make_folder(&path)?;
        let (manifest, replaces) = (path.join(MANIFEST), options.force && chain.is_none());
        let mut store = Store::new(wanted, Some(path));
        (store.chain, store.outputs) = (chain, self.outputs.clone());
        store.checkpoint_every = options.checkpoint_every.unwrap_or(store.checkpoint_every);

        let is_new = !manifest.exists();
        if is_new {
            // What was in the way may be the work of a quicker job.
            self.clear(&store, replaces)
                .or_else(|error| if manifest.exists() { Ok(()) } else { Err(error) })?;
        }
        store.outputs = self.outputs.in_run();
        if replaces && !is_new {
            found_in(&store)?;
            self.clear(&store, true)?;
            std::fs::remove_file(&manifest).map_err(|error| Error::cannot_write(&manifest, error))?;
        }
        let has_begun_it = write_once(&manifest, to_json(&store.manifest).as_bytes())?;
        let has_grown = !has_begun_it && self.join(&mut store, options)?;
        for &(name, record) in self.records {
            // The settings state the number of chains. They stay if they are an input, or have been edited.
            if !store.file(name).exists() || (has_grown && name == SETTINGS && store.claim(&[name]).is_ok()) {
                store.write(name, self.bytes_of(record, &store)?)?;
            }
        }
        Ok(store)
    }

    fn bytes_of(&self, record: Record, store: &Store) -> Result<Vec<u8>> {
        let (seed, chains) = (Some(store.manifest.seed), Some(store.manifest.chains));
        record(Estimation { seed, chains, ..self.estimation.clone() }, &store.file("."))
    }

    /// Removes an earlier run's files. If any may not be removed, none is.
    fn clear(&self, store: &Store, force: bool) -> Result<()> {
        let (chains, mut names) = (store.begun_chains(), [&RESULTS[..], &[SETTINGS, NETWORK]].concat());
        for &(name, record) in self.records {
            // A run that is repeated from its own files needs none of them replaced.
            if store.claim(&[name]).is_err() && store.read(name)? == Some(self.bytes_of(record, store)?) {
                names.retain(|&other| other != name);
            }
        }
        let of_chains = chains.iter().flat_map(|&number| [checkpoint_name(number), trace_name(number)]);
        let files = names.iter().map(|name| store.file(name));
        store.outputs.claim(files.clone().chain(of_chains.map(|name| store.file(&name))), force)?;
        if force {
            chains.iter().try_for_each(|&number| store.lock(number).map(drop))?;
            chains.iter().try_for_each(|&number| store.remove_chain(number))?;
            files.into_iter().try_for_each(|path| store.outputs.remove(&path))?;
        }
        Ok(())
    }

    /// Takes on the manifest of the run that is there, which must be this one. Returns whether that adds chains to it.
    fn join(&self, store: &mut Store, options: &FolderOptions) -> Result<bool> {
        let (found, shown) = (found_in(store)?, store.name());
        let mut wanted = std::mem::replace(&mut store.manifest, found);
        store.claim(&RESULTS)?;
        let advice = "use --resume to go on with it, --force to replace it, or another --out";
        match store.chain {
            _ if options.resume || options.force => {}
            None => refuse!("{shown} already holds a run; {advice}"),
            Some(chain) if store.file(&checkpoint_name(chain)).exists() => {
                refuse!("{shown} already holds chain {chain}; {advice}")
            }
            Some(_) => {}
        }
        wanted.seed = self.estimation.seed.unwrap_or(store.manifest.seed);
        if let Some(difference) = wanted.departure(&store.manifest) {
            refuse!(
                "{shown} holds another run: {difference}. Nothing was changed; restore what it began with, or use another --out"
            );
        }
        if let Some(chain) = store.chain.filter(|_| options.force) {
            let _lock = store.lock(chain)?;
            store.claim(&[&checkpoint_name(chain)])?;
            store.outputs.remove(&store.file(&checkpoint_name(chain)))?;
        }
        if wanted.chains <= store.manifest.chains {
            return Ok(false);
        }
        store.manifest.planned_chains.get_or_insert(store.manifest.chains);
        store.manifest.chains = wanted.chains;
        store.drop_results()?;
        let (path, text) = (store.file(MANIFEST), to_json(&store.manifest));
        let draft = Draft::new(&path, |out| out.write_all(text.as_bytes()));
        draft.and_then(|draft| draft.publish(&path)).map_err(|error| Error::cannot_write(&path, error))?;
        Ok(true)
    }
}

/// A `run.json` that cannot be read may be the user's own.
fn found_in(store: &Store) -> Result<Manifest> {
    let found = Store::open(store.path().unwrap_or(Path::new(""))).map(|run| run.manifest);
    found.or_else(|error| refuse!("{error}. That file is left as it is; choose another --out"))
}
