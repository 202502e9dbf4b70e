//! A run: a study's chains, wherever they are kept, and what they have found.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::chains::{Chains, plan_for};
use super::estimnet::EstimnetOutput;
use super::job::{FolderOptions, Job};
use super::page::page;
use super::study::Study;
use super::{next, results};
use crate::analysis::{Goodness, Simulation, Suggestions, goodness_of_fit, suggest};
use crate::config::changes;
use crate::error::Result;
use crate::estimate::{Estimation, Plan};
use crate::family::{Problem, Sampler, fresh_seed};
use crate::inference::Fit;
use crate::machine::Monitor;
use crate::model::Model;
use crate::read::Source;
use crate::store::{Manifest, NewRun, Outputs, RESULTS, RunFolder, Store, to_json};

/// A fit that can be followed, cancelled, resumed and saved: its [`Study`], its chains and its results.
///
/// It lives in memory or in a run folder, and gives the same numbers in both as [`fit`](crate::fit) and the
/// command line do, however often it is stopped.
pub struct Run {
    pub(crate) job: Job,
    /// A run that was opened reads its data only when they are needed.
    study: OnceLock<Result<Study>>,
    /// The model as it is fitted, and what all its chains share.
    prepared: OnceLock<(Model, Plan)>,
    /// Time spent that no result has counted yet.
    uncounted: Duration,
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
        let manifest = study.manifest(&model, study.settings.estimation.seed.unwrap_or(1));
        let estimnet = EstimnetOutput::new(&study, None);
        (0..manifest.chains).try_for_each(|chain| estimnet.claim_chain(chain, false))?;
        Ok(Self::begun(Job::of(Store::new(manifest, None)), study, (model, plan), began))
    }

    /// Begins a run in a folder, or joins the one that is there. Unless the settings give a seed, it has that
    /// run's, or a fresh one. The folder holds a copy of the data.
    ///
    /// # Errors
    /// As [`Run::new`], and if the folder holds another run, or holds this one and the options do not say what
    /// to do about it, or a file that eergm did not write is in the way.
    pub fn in_folder(mut study: Study, options: &FolderOptions) -> Result<Self> {
        match options.joined() {
            Some(run) => study.identify_with(&run),
            None => study.check_direction()?,
        }
        let (began, (model, plan)) = (Instant::now(), prepare(&study)?);
        let wanted = study.manifest(&model, study.settings.estimation.seed.unwrap_or_else(fresh_seed));
        let claim = |chain, force| {
            EstimnetOutput::new(&study, options.chain.map(|_| chain)).claim_chain(chain, force)
        };
        let job = open_folder(&study, wanted, &study.settings.estimation, options, claim)?;
        Ok(Self::begun(job, study, (model, plan), began))
    }

    /// The run in a folder that any version of eergm wrote, finished or not.
    ///
    /// # Errors
    /// If that is no run folder, or one of a newer format.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::of(Job::of(Store::open(folder.as_ref())?), None))
    }

    pub(super) fn of(job: Job, study: Option<Result<Study>>) -> Self {
        let study = study.map_or_else(OnceLock::new, OnceLock::from);
        Self { job, study, prepared: OnceLock::new(), uncounted: Duration::ZERO }
    }

    fn begun(job: Job, study: Study, prepared: (Model, Plan), began: Instant) -> Self {
        let uncounted = study.loading_time + began.elapsed();
        Self { prepared: prepared.into(), uncounted, ..Self::of(job, Some(Ok(study))) }
    }

    /// Runs the chains from where they are to their end, on rayon's threads, and pools them. Look at the
    /// result's [`verdict`](Fit::verdict) before using its estimates.
    ///
    /// One job of many runs its chain, and returns that chain's estimates. The verdict is left to the pool.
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
        store.claim_results(&RESULTS)?;
        let estimnet = EstimnetOutput::new(study, self.job.chain);
        let mut fit = Chains {
            deadline: max_time.and_then(|time| began.checked_add(time.saturating_sub(before))),
            on_estimated: &|chain, sampler: &dyn Sampler| estimnet.write_final_network(chain, sampler.ties()),
            ..Chains::new(&self.job, model, plan, monitor)
        }
        .fit()?;
        estimnet.write_chains(store, model.terms(), monitor)?;
        fit.seconds = (before + began.elapsed()).as_secs_f64();
        results::conclude(&self.job, Some(study), &mut fit, monitor).map(|()| fit)
    }

    /// Pools the chains, wherever they ran.
    ///
    /// # Errors
    /// If a chain is missing, unfinished or damaged, or a checkpoint belongs to another run.
    pub fn pool(&mut self, monitor: &dyn Monitor) -> Result<Fit> {
        // An earlier result that lacks chains must not be taken for this one.
        if self.result().is_ok_and(|fit| fit.chains < self.store().expected_chains().len())
            && !self.store().is_read_only()
        {
            self.store().drop_results()?;
        }
        self.pooled(false, monitor)
    }

    /// Pools the chains that have finished. Any that are left out are named in a warning and among the result's
    /// reasons.
    ///
    /// # Errors
    /// If no chain has finished, or a checkpoint belongs to another run.
    pub fn pool_partial(&mut self, monitor: &dyn Monitor) -> Result<Fit> {
        self.pooled(true, monitor)
    }

    fn pooled(&mut self, partial: bool, monitor: &dyn Monitor) -> Result<Fit> {
        let chain = self.job.chain.take();
        let mut fit = self.job.pool(partial).inspect_err(|_| self.job.chain = chain)?;
        let left_out = fit.reasons.last().filter(|_| fit.chains < self.job.chains().len());
        self.manifest().warnings.iter().chain(left_out).for_each(|warning| monitor.warning(warning));
        // Analyses of a result from other chains are out of date.
        if self.result().is_ok_and(|earlier| earlier.chains != fit.chains) && !self.store().is_read_only() {
            self.store().drop_results()?;
        }
        let study = self.study.get().and_then(|study| study.as_ref().ok());
        results::conclude(&self.job, study, &mut fit, monitor).map(|()| fit)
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
        let (study, fit) = (self.study()?, self.job.pool(true)?);
        let settings = next::as_run(self.store(), &study.settings);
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
        self.store().claim_results(&["gof.csv", "gof.json", "report.html"])?;
        let goodness = goodness_of_fit(&self.study()?.model, &fit, simulation, monitor)?;
        results::keep(
            self.store(),
            &fit,
            &[("gof.csv", goodness.to_csv()), ("gof.json", to_json(&goodness))],
            monitor,
        )?;
        Ok(goodness)
    }

    /// As [`suggest`], and the run keeps the outcome for its report.
    ///
    /// # Errors
    /// As [`suggest`], [`Run::result`] and [`Run::study`].
    pub fn suggest(&mut self, simulation: &Simulation, monitor: &dyn Monitor) -> Result<Suggestions> {
        let fit = self.result()?;
        self.store().claim_results(&["suggest.json", "report.html"])?;
        let study = self.study()?;
        let mut suggestions = suggest(&study.model, &fit, simulation, monitor)?;
        if let Some(settings) = study.settings_for_commands(self.store()) {
            for suggestion in &mut suggestions.suggestions {
                suggestion.command =
                    next::adding(&suggestion.term, self.store(), &settings, study).unwrap_or_default();
            }
        }
        results::keep(self.store(), &fit, &[("suggest.json", to_json(&suggestions))], monitor)?;
        Ok(suggestions)
    }

    /// The page `report.html`: the result, the traces, and the analyses that the run has kept.
    ///
    /// # Errors
    /// As [`Run::result`].
    pub fn report(&self) -> Result<String> {
        Ok(page(self.store(), &self.result()?))
    }

    /// Writes that page to a file, in place of an earlier one.
    ///
    /// # Errors
    /// As [`Run::result`], and if a file that eergm did not write is there.
    pub fn write_report(&self, path: impl AsRef<Path>) -> Result<()> {
        let (page, path) = (self.report()?, path.as_ref());
        match self.folder().filter(|folder| folder.join("report.html") == path) {
            Some(_) => self.store().write_result("report.html", &page),
            None => Outputs::default().write(path, |out| out.write_all(page.as_bytes())),
        }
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
        Ok((self.manifest().estimated(), rows))
    }

    /// The model and its settings. A run that was opened reads its copy of the data the first time.
    ///
    /// # Errors
    /// If the run is not of a network, or is an older one that kept no copy and whose files can no longer be read as
    /// they were.
    pub fn study(&self) -> Result<&Study> {
        self.study.get_or_init(|| Study::of_run(self.store())).as_ref().map_err(Clone::clone)
    }

    /// The same, but what is read is not kept: a table's runs may each have a large network.
    pub(super) fn study_in_passing(&self) -> Result<Cow<'_, Study>> {
        match self.study.get() {
            None => Study::of_run(self.store()).map(Cow::Owned),
            Some(_) => self.study().map(Cow::Borrowed),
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
        self.job.chain
    }

    pub(super) fn manifest(&self) -> &Manifest {
        &self.job.store.manifest
    }

    pub(super) fn store(&self) -> &Store {
        &self.job.store
    }
}

fn prepare(study: &Study) -> Result<(Model, Plan)> {
    let model = study.estimable()?;
    plan_for(&model, &study.settings.estimation).map(|plan| (model, plan))
}

/// Begins or joins a folder, which keeps the settings and a copy of the data.
pub(super) fn open_folder(
    study: &Study,
    manifest: Manifest,
    estimation: &Estimation,
    options: &FolderOptions,
    claim: impl Fn(usize, bool) -> Result<()>,
) -> Result<Job> {
    study.check_can_be_saved()?;
    let settings = |run: &Manifest, folder: &Path| {
        let mut settings = study.settings.anchored(Some(folder));
        if !study.has_files(|path, _| path.is_file() || (study.copy.is_some() && !path.exists())) {
            settings.network = Source::new(Path::new(".").join(RunFolder::NETWORK));
        }
        (settings.estimation.seed, settings.estimation.chains) = (Some(run.seed), Some(run.chains));
        settings.to_toml().map(String::into_bytes)
    };
    let run = NewRun {
        manifest,
        records: &[
            (RunFolder::NETWORK, &|_, _| study.snapshot()?.to_bytes()),
            (RunFolder::SETTINGS, &settings),
        ],
        outputs: study.outputs(),
        seed_was_given: estimation.seed.is_some(),
    };
    options.open(
        run,
        estimation,
        study.settings.file.as_ref().or(study.settings.network.file.as_ref()),
        claim,
    )
}
