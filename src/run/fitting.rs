//! A run: a study's chains, wherever they are kept, and what they have found.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::chains::{CHECKPOINT_EVERY, Chains};
use super::estimnet::EstimnetOutput;
use super::job::FolderOptions;
use super::next;
use super::page::page;
use super::results::{self, Pooled};
use super::study::{Study, settings_of};
use crate::analysis::{Goodness, Simulation, Suggestions, goodness_of_fit, suggest};
use crate::config::{Settings, changes};
use crate::error::{Result, refuse};
use crate::estimate::{Estimation, Plan};
use crate::family::{Problem, fresh_seed};
use crate::inference::Fit;
use crate::machine::{self, Monitor};
use crate::model::Model;
use crate::store::{ChainStore, Manifest, MemoryStore, RunFolder, write_atomically};

/// A fit that can be followed, cancelled, resumed and saved: its [`Study`], its chains and its results.
///
/// It lives in memory or in a run folder, and gives the same numbers in both as [`fit`](crate::fit) and the
/// command line do, however often it is stopped.
pub struct Run {
    store: Store,
    /// A run that was opened reads its data only when they are needed.
    study: OnceLock<Study>,
    /// The model as it is fitted, and what all its chains share.
    prepared: OnceLock<(Model, Plan)>,
    /// The one chain to run, if this is one job of many.
    chain: Option<usize>,
    checkpoint_every: Duration,
    /// Time spent that no result has counted yet.
    uncounted: Duration,
}

pub(super) enum Store {
    Memory(MemoryStore),
    Folder(RunFolder),
}

/// A point on a chain's path, as in `trace.csv`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TraceRow {
    /// The chain's number, from 0.
    pub chain: usize,
    /// Such as `estimate` or `check`.
    pub stage: String,
    /// The chain's updates so far.
    pub step: u64,
    /// The chain's proposals so far.
    pub proposals: u64,
    /// The share of proposals accepted since the last row.
    pub acceptance: f64,
    /// Each estimated parameter.
    pub theta: Vec<f64>,
    /// Each one's statistic, less its observed value.
    pub difference: Vec<f64>,
}

impl Run {
    /// A run in memory that has yet to start. Its seed is 1 unless the settings give one.
    ///
    /// # Errors
    /// If a setting is out of range, or the model has nothing to estimate.
    pub fn new(study: Study) -> Result<Self> {
        study.check_direction()?;
        let (began, (model, plan)) = (Instant::now(), prepare(&study)?);
        let manifest = study.manifest(&model, study.settings.estimation.seed.unwrap_or(1))?;
        Ok(Self::begun(
            Store::Memory(MemoryStore::new(manifest, BTreeMap::new())),
            study,
            (model, plan),
            began,
        ))
    }

    /// Begins a run in a folder, or joins the one that is there. Unless the settings give a seed, it has that
    /// run's, or a fresh one.
    ///
    /// # Errors
    /// As [`Run::new`], and if the folder holds another run, or holds this one and the options do not say what
    /// to do about it.
    pub fn in_folder(study: Study, options: &FolderOptions) -> Result<Self> {
        if options.joined().is_none() {
            study.check_direction()?;
        }
        let (began, (model, plan)) = (Instant::now(), prepare(&study)?);
        let wanted = study.manifest(&model, study.settings.estimation.seed.unwrap_or_else(fresh_seed))?;
        let (folder, chain) = open_folder(&study, wanted, &study.settings.estimation, options)?;
        let checkpoint_every = options.checkpoint_every.unwrap_or(CHECKPOINT_EVERY);
        Ok(Self {
            chain,
            checkpoint_every,
            ..Self::begun(Store::Folder(folder), study, (model, plan), began)
        })
    }

    /// The run in a folder that any version of eergm wrote, finished or not. Its result, traces and report
    /// need only the folder; all else also needs its input files, unchanged.
    ///
    /// # Errors
    /// If that is no run folder, or one of a newer format.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::of(Store::Folder(RunFolder::open(folder.as_ref())?), None))
    }

    pub(super) fn of(store: Store, study: Option<Study>) -> Self {
        Self {
            store,
            study: study.map_or_else(OnceLock::new, OnceLock::from),
            prepared: OnceLock::new(),
            chain: None,
            checkpoint_every: CHECKPOINT_EVERY,
            uncounted: Duration::ZERO,
        }
    }

    fn begun(store: Store, study: Study, prepared: (Model, Plan), began: Instant) -> Self {
        let uncounted = study.loading_time + began.elapsed();
        Self { prepared: prepared.into(), uncounted, ..Self::of(store, Some(study)) }
    }

    /// Runs the chains from where they are to their end, on rayon's threads, and pools them. Look at the
    /// result's [`verdict`](Fit::verdict) before using its estimates.
    ///
    /// One job of many runs its chain, and returns what that chain gives alone.
    ///
    /// # Errors
    /// [`Error::Stopped`](crate::Error::Stopped) if the monitor cancels or `max_time` passes, which the first
    /// call counts from the loading of the study. Nothing is then lost: call this again to go on.
    pub fn fit(&mut self, max_time: Option<Duration>, monitor: &dyn Monitor) -> Result<Fit> {
        let (began, before) = (Instant::now(), std::mem::take(&mut self.uncounted));
        let (study, store) = (self.study()?, self.store());
        let (model, plan) = match self.prepared.get() {
            Some(prepared) => prepared,
            None => prepare(study).map(|prepared| self.prepared.get_or_init(|| prepared))?,
        };
        let estimnet = EstimnetOutput::new(study);
        let is_one_of_serial_jobs =
            estimnet.has_suffix_base() && self.chain.is_none() && study.settings.estimation.chains.is_none();
        let is_written =
            |chain: usize| self.chain.unwrap_or(if is_one_of_serial_jobs { 0 } else { chain }) == chain;
        let chains = Chains {
            problem: model,
            plan,
            store,
            checkpoint_every: self.checkpoint_every,
            deadline: max_time.and_then(|time| began.checked_add(time.saturating_sub(before))),
            monitor,
            on_estimated: &|chain, sampler| {
                if is_written(chain) { estimnet.write_final_network(chain, sampler.ties()) } else { Ok(()) }
            },
        };
        let resumed_from = chains.run(self.chain)?;

        let chains = store.expected_chains();
        for &chain in chains.iter().filter(|&&chain| is_written(chain)) {
            estimnet.write_chain(chain, model.terms(), || Ok(store.finished_chain(chain)?.trace))?;
        }
        if is_one_of_serial_jobs {
            monitor.notice(
                "with outputFileSuffixBase only chain 0's files are written, as the next suffix may be another \
                 job's; --chains N writes N",
            );
        } else if !estimnet.is_simulation() {
            estimnet.strays(chains.len()).iter().for_each(|warning| monitor.warning(warning));
        }
        self.conclude(Pooled::new(store, self.chain)?.timed(resumed_from, before + began.elapsed()))
    }

    /// Pools the chains that have finished, wherever they ran. Any that are left out are named in a warning and
    /// among the result's reasons.
    ///
    /// # Errors
    /// If no chain has finished, or a checkpoint belongs to another run.
    pub fn pool(&mut self, monitor: &dyn Monitor) -> Result<Fit> {
        let pooled = Pooled::new(self.store(), None)?;
        self.manifest().warnings.iter().chain(&pooled.left_out).for_each(|warning| monitor.warning(warning));
        self.conclude(pooled)
    }

    fn conclude(&self, mut pooled: Pooled) -> Result<Fit> {
        if let Store::Folder(folder) = &self.store {
            pooled.advise(folder, self.study.get());
        } else if let Some(settings) = self.settings_with_files()? {
            pooled.fit.next = next::for_network(self.store(), &settings, self.study.get(), &pooled.fit);
        }
        pooled.keep(self.store())?;
        Ok(pooled.fit)
    }

    /// Settings that a command could be given; none if the data are only in memory.
    fn settings_with_files(&self) -> Result<Option<Settings>> {
        match &self.store {
            Store::Folder(folder) => settings_of(folder).map(Some),
            Store::Memory(_) => {
                self.study().map(|study| (!study.needs_snapshot()).then(|| study.settings.clone()))
            }
        }
    }

    /// The result as it was last pooled.
    ///
    /// # Errors
    /// If the chains have not been pooled since they last ran.
    pub fn result(&self) -> Result<Fit> {
        self.store().result()
    }

    /// What the commands in [`Fit::next`] change, for a front end that has no commands: each key that differs,
    /// with its new value as TOML spells it, or `None` if it is to be left unset.
    ///
    /// # Errors
    /// If no chain has finished, or as [`Run::study`].
    pub fn changes_to_try(&self) -> Result<Vec<BTreeMap<String, Option<String>>>> {
        let (study, fit) = (self.study()?, Pooled::new(self.store(), self.chain)?.fit);
        let settings = next::as_run(self.store(), &study.settings, Some(study));
        next::settings_to_try(&settings, Some(study), &fit)
            .iter()
            .map(|other| changes(&settings, other))
            .collect()
    }

    /// As [`goodness_of_fit`], and the run keeps the outcome for its report.
    ///
    /// # Errors
    /// As [`goodness_of_fit`], [`Run::result`] and [`Run::study`].
    pub fn goodness_of_fit(&mut self, simulation: &Simulation, monitor: &dyn Monitor) -> Result<Goodness> {
        let fit = self.result()?;
        let goodness = goodness_of_fit(&self.study()?.model, &fit, simulation, monitor)?;
        results::keep_goodness(self.store(), &fit, &goodness)?;
        Ok(goodness)
    }

    /// As [`suggest`], and the run keeps the outcome for its report.
    ///
    /// # Errors
    /// As [`suggest`], [`Run::result`] and [`Run::study`].
    pub fn suggest(&mut self, simulation: &Simulation, monitor: &dyn Monitor) -> Result<Suggestions> {
        let fit = self.result()?;
        let study = self.study()?;
        let mut suggestions = suggest(&study.model, &fit, simulation, monitor)?;
        if let Some(settings) = self.settings_with_files()? {
            for suggestion in &mut suggestions.suggestions {
                suggestion.command =
                    next::adding(&suggestion.term, self.store(), &settings, study).unwrap_or_default();
            }
        }
        results::keep_suggestions(self.store(), &fit, &suggestions)?;
        Ok(suggestions)
    }

    /// The page `report.html`: the result, the traces, and the analyses that the run has kept.
    ///
    /// # Errors
    /// As [`Run::result`].
    pub fn report(&self) -> Result<String> {
        Ok(page(self.store(), &self.result()?))
    }

    /// The names of the estimated terms, and every chain's path as far as it was saved, thinned.
    ///
    /// # Errors
    /// If a checkpoint belongs to another run.
    pub fn traces(&self) -> Result<(Vec<String>, Vec<TraceRow>)> {
        let mut rows = vec![];
        for chain in self.store().expected_chains() {
            let Ok(saved) = self.store().read_checkpoint(chain)? else { continue };
            for stretch in saved.chain.trace.stretches {
                rows.extend(stretch.rows.into_iter().map(|row| TraceRow {
                    chain,
                    stage: stretch.stage.clone(),
                    step: row.step,
                    proposals: row.proposals,
                    acceptance: row.acceptance,
                    theta: row.theta,
                    difference: row.difference,
                }));
            }
        }
        let estimated = self.manifest().terms.iter().filter(|term| term.is_estimated());
        Ok((estimated.map(|term| term.name.clone()).collect(), rows))
    }

    /// The model and its settings. A run that was opened reads its input files the first time.
    ///
    /// # Errors
    /// If those files are missing or have changed, or the run is not of a network.
    pub fn study(&self) -> Result<&Study> {
        match (self.study.get(), &self.store) {
            (Some(study), _) => Ok(study),
            (None, Store::Folder(folder)) => {
                Study::of_run(folder).map(|study| self.study.get_or_init(|| study))
            }
            (None, Store::Memory(_)) => refuse!("the run has no model"),
        }
    }

    /// The same, but what is read is not kept: a table's runs may each have a large network.
    pub(super) fn study_in_passing(&self) -> Result<Cow<'_, Study>> {
        match (self.study.get(), &self.store) {
            (None, Store::Folder(folder)) => Study::of_run(folder).map(Cow::Owned),
            _ => self.study().map(Cow::Borrowed),
        }
    }

    /// The seed of all chains.
    pub fn seed(&self) -> u64 {
        self.manifest().seed
    }

    /// The run folder, unless the run is in memory.
    pub fn folder(&self) -> Option<&Path> {
        self.store().path()
    }

    /// The one chain that [`Run::fit`] runs, if this is one job of many.
    pub fn chain(&self) -> Option<usize> {
        self.chain
    }

    pub(crate) fn manifest(&self) -> &Manifest {
        self.store().manifest()
    }

    pub(super) fn store(&self) -> &dyn ChainStore {
        match &self.store {
            Store::Memory(store) => store,
            Store::Folder(folder) => folder,
        }
    }
}

/// All that can refuse a fit, before anything is written.
fn prepare(study: &Study) -> Result<(Model, Plan)> {
    let model = study.estimable()?;
    machine::chains_at_once(model.bytes_per_chain())?;
    let plan = Plan::new(&model, &study.settings.estimation)?;
    let estimnet = EstimnetOutput::new(study);
    if !estimnet.is_simulation() {
        estimnet.prepare()?;
    }
    Ok((model, plan))
}

/// Begins or joins a folder, and writes the settings, with a copy of the data if no file holds them.
pub(super) fn open_folder(
    study: &Study,
    wanted: Manifest,
    estimation: &Estimation,
    options: &FolderOptions,
) -> Result<(RunFolder, Option<usize>)> {
    study.check_can_be_saved()?;
    let named_after = study.settings.file.as_ref().or(study.settings.network.file.as_ref());
    let (folder, chain) = options.open(wanted, estimation, named_after)?;
    let mut settings = study.settings.anchored(Some(&folder.path));
    if study.needs_snapshot() {
        let snapshot = study.snapshot()?;
        write_atomically(&folder.path.join(RunFolder::NETWORK), |out| snapshot.write(out))?;
        settings.network = crate::read::Source::new(Path::new(".").join(RunFolder::NETWORK));
    }
    (settings.estimation.seed, settings.estimation.chains) =
        (Some(folder.manifest.seed), Some(folder.manifest.chains));
    let text = settings.to_toml()?;
    write_atomically(&folder.path.join(RunFolder::SETTINGS), |out| out.write_all(text.as_bytes()))?;
    Ok((folder, chain))
}
