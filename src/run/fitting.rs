//! A run: a study's chains, wherever they are kept, and what they have found.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use super::chains::{fit_chains, plan_for, problem_of};
use super::estimnet::EstimnetOutput;
use super::next;
use super::results::{conclude, pool};
use super::study::Study;
use crate::config::changes;
use crate::error::{Result, refuse};
use crate::estimate::Plan;
use crate::family::{Problem, Sampler, fresh_seed};
use crate::inference::Fit;
use crate::machine::Monitor;
use crate::store::{FolderOptions, Manifest, RESULTS, Store};

/// A fit that can be followed, cancelled, resumed and saved: its [`Study`], its chains and its results.
///
/// It lives in memory or in a run folder, and gives the same numbers in both as [`fit`](crate::fit) and the
/// command line do, however often it is stopped.
pub struct Run {
    pub(crate) store: Store,
    /// A run that was opened reads its data only when they are needed.
    pub(super) study: OnceLock<Result<Study>>,
    /// The model as it is fitted, and what all its chains share.
    prepared: OnceLock<(Box<dyn Problem + Send>, Plan)>,
    /// Time spent that no result has counted yet.
    uncounted: Duration,
}

impl Run {
    /// A run in memory that has yet to start. Its seed is 1 unless the settings give one.
    ///
    /// # Errors
    /// If a setting is out of range, or the model has nothing to estimate.
    pub fn new(study: Study) -> Result<Self> {
        study.check_direction()?;
        Self::begin(study, 1, |study, manifest| {
            let estimnet = EstimnetOutput::new(study, None);
            (0..manifest.chains).try_for_each(|chain| estimnet.claim_chain(chain, false))?;
            Ok(Store::new(manifest, None))
        })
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
        Self::begin(study, fresh_seed(), |study, manifest| {
            let files = |chain| EstimnetOutput::new(study, options.chain.and(Some(chain)));
            let claim = |chain, force| files(chain).claim_chain(chain, force);
            study.open_folder(manifest, &study.settings.estimation, options, claim)
        })
    }

    /// The run in a folder that any version of eergm wrote, finished or not.
    ///
    /// # Errors
    /// If that is no run folder, or one of a newer format.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::of(Store::open(folder.as_ref())?, None))
    }

    pub(super) fn of(store: Store, study: Option<Result<Study>>) -> Self {
        let study = study.map_or_else(OnceLock::new, OnceLock::from);
        Self { store, study, prepared: OnceLock::new(), uncounted: Duration::ZERO }
    }

    /// The store is opened once nothing else can refuse the run. `seed` is for settings that give none.
    fn begin(
        mut study: Study,
        seed: u64,
        open: impl FnOnce(&Study, Manifest) -> Result<Store>,
    ) -> Result<Self> {
        let (began, (model, plan)) = (Instant::now(), prepare(&study)?);
        if plan.folding.is_some() {
            study.settings.estimation.chains = Some(plan.chains);
        }
        let store = open(&study, study.manifest(&*model, study.settings.estimation.seed.unwrap_or(seed)))?;
        let uncounted = study.loading_time + began.elapsed();
        Ok(Self { prepared: (model, plan).into(), uncounted, ..Self::of(store, Some(Ok(study))) })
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
        let (study, store) = (self.study()?, &self.store);
        let (model, plan) = match self.prepared.get() {
            Some(prepared) => prepared,
            None => prepare(study).map(|prepared| self.prepared.get_or_init(|| prepared))?,
        };
        store.claim(&RESULTS)?;
        let estimnet = EstimnetOutput::new(study, store.chain);
        let on_estimated = |chain, sampler: &dyn Sampler| estimnet.write_final_network(chain, sampler.ties());
        let deadline = max_time.and_then(|time| began.checked_add(time.saturating_sub(before)));
        let mut fit = fit_chains(store, &**model, plan, deadline, monitor, &on_estimated)?;
        estimnet.write_chains(store, model.terms(), monitor)?;
        fit.seconds = (before + began.elapsed()).as_secs_f64();
        conclude(store, Some(study), fit, monitor)
    }

    /// Pools the chains, wherever they ran.
    ///
    /// # Errors
    /// If a chain is missing, unfinished or damaged, or a checkpoint belongs to another run.
    pub fn pool(&mut self, monitor: &dyn Monitor) -> Result<Fit> {
        // An earlier result that lacks chains must not be taken for this one.
        self.drop_results_if(|earlier| earlier < self.store.chain_count())?;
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
        let chain = self.store.chain.take();
        let fit = pool(&self.store, partial).inspect_err(|_| self.store.chain = chain)?;
        let left_out = fit.reasons.last().filter(|_| fit.chains < self.store.chain_count());
        self.store.manifest.warnings.iter().chain(left_out).for_each(|warning| monitor.warning(warning));
        // Analyses of a result from other chains are out of date.
        self.drop_results_if(|earlier| earlier != fit.chains)?;
        conclude(&self.store, self.study.get().and_then(|study| study.as_ref().ok()), fit, monitor)
    }

    /// The test is given the number of chains that they were pooled from.
    fn drop_results_if(&self, is_stale: impl Fn(usize) -> bool) -> Result<()> {
        let is_stale = self.result().is_ok_and(|earlier| is_stale(earlier.chains));
        if is_stale && !self.store.is_read_only() { self.store.drop_results() } else { Ok(()) }
    }

    /// The result as it was last pooled.
    ///
    /// # Errors
    /// If the chains have not been pooled since they last ran.
    pub fn result(&self) -> Result<Fit> {
        match (self.store.read_json("result.json")?, self.folder().map(Path::display)) {
            (Some(fit), _) => Ok(fit),
            (None, Some(path)) => {
                refuse!("{path} has no result yet; finish the fit, or run `eergm pool {path}`")
            }
            (None, None) => refuse!("the run has no result yet; finish the fit"),
        }
    }

    /// What the commands in [`Fit::next`] change, for a front end that has no commands: each key that differs,
    /// with its new value as TOML spells it, or `None` if it is to be left unset.
    ///
    /// # Errors
    /// If no chain has finished, or as [`Run::study`].
    pub fn changes_to_try(&self) -> Result<Vec<BTreeMap<String, Option<String>>>> {
        let (study, fit) = (self.study()?, pool(&self.store, true)?);
        let settings = next::as_run(&self.store, study.settings.clone());
        let others = next::settings_to_try(&settings, Some(study), &fit);
        others.iter().map(|other| changes(&settings, other)).collect()
    }

    /// The model and its settings. A run that was opened reads its copy of the data the first time.
    ///
    /// # Errors
    /// If the run is not of a network, or is an older one that kept no copy and whose files can no longer be read as
    /// they were.
    pub fn study(&self) -> Result<&Study> {
        self.study.get_or_init(|| Study::of_run(&self.store)).as_ref().map_err(Clone::clone)
    }

    /// The seed of all chains.
    pub fn seed(&self) -> u64 {
        self.store.manifest.seed
    }

    /// The run folder, unless the run is in memory.
    pub fn folder(&self) -> Option<&Path> {
        self.store.path()
    }

    /// The one chain that [`Run::fit`] runs, if this is one job of many.
    pub fn chain(&self) -> Option<usize> {
        self.store.chain
    }
}

fn prepare(study: &Study) -> Result<(Box<dyn Problem + Send>, Plan)> {
    let model = problem_of(&study.model, &study.settings.estimation)?;
    plan_for(&*model, &study.settings.estimation).map(|plan| (model, plan))
}
