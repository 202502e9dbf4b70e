//! Runs a problem's chains on rayon's threads, saving them as they go. Every fit comes through here.

use std::fs::File;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde_json::json;

use super::results::pool;
use crate::error::{Error, Result, refuse};
use crate::estimate::{Chain, Estimation, Plan, Starts};
use crate::family::{Problem, Sampler};
use crate::fields::{Ensemble, Family};
use crate::inference::Fit;
use crate::machine::{self, Monitor, Progress, in_parallel};
use crate::model::Model;
use crate::sampler::Conditional;
use crate::store::{Checkpoint, Manifest, Store, checkpoint_name};
use crate::words::thousands;

/// A chain looks at the clock after this many proposals.
const BETWEEN_LOOKS: u64 = 2000;
/// How often a running chain's trace is written, so that it can be plotted.
const TRACE_EVERY: Duration = Duration::from_secs(5);
/// A process owns so many chains at a time, each by an open file.
const MOST_LOCKS: usize = 200;

/// Fits a model in memory, with its chains on rayon's threads.
///
/// The result depends on the seed, and not on the number of threads. Look at its
/// [`verdict`](Fit::verdict) before using its estimates. A [`Run`](crate::Run) does the same, and can
/// also be followed, cancelled, resumed and saved.
///
/// # Errors
/// If a setting is out of range, or the model has nothing to estimate.
pub fn fit(model: &Model, estimation: &Estimation) -> Result<Fit> {
    fit_in_memory(&*problem_of(model, estimation)?, estimation)
}

/// Fits an exponential family to independent observations, with the estimator and the verdicts of
/// [`fit`]. Each term's `observed` is its sum over the observations.
///
/// The verdict rests on the statistics alone: those of a run from the data, and of one from shuffled data.
///
/// # Errors
/// If there are no data, a setting is out of range, or a short trial walk shows that the changes from
/// [`Family::propose`] do not add up to [`Family::statistics`].
pub fn fit_family<F: Family>(family: &F, observed: &[F::State], estimation: &Estimation) -> Result<Fit> {
    let ensemble = Ensemble::new(family, observed)?;
    ensemble.verify()?;
    fit_in_memory(&ensemble, estimation)
}

fn fit_in_memory(problem: &dyn Problem, estimation: &Estimation) -> Result<Fit> {
    let plan = plan_for(problem, estimation)?;
    let mut manifest = Manifest::new("", json!({}), estimation, estimation.seed.unwrap_or(1));
    (manifest.terms, manifest.chains) = (problem.terms().to_vec(), plan.chains);
    fit_chains(&Store::new(manifest, None), problem, &plan, None, &(), &|_, _| Ok(()))
}

/// The model as it is fitted.
pub(super) fn problem_of(model: &Model, estimation: &Estimation) -> Result<Box<dyn Problem + Send>> {
    estimation.validate()?;
    let Some(folds) = estimation.fold_count() else {
        return Ok(Box::new(model.estimable(estimation.steps.is_some())?));
    };
    model.check_can_be_folded()?;
    Ok(Box::new(Conditional::new(model.estimable(estimation.steps.is_some())?, folds, estimation.hold_out)))
}

/// All that can refuse a problem, before anything is written.
pub(crate) fn plan_for(problem: &dyn Problem, estimation: &Estimation) -> Result<Plan> {
    machine::chains_at_once(problem.bytes_per_chain())?;
    Plan::new(problem, estimation)
}

/// Called with a chain's number and state at the end of EE.
type OnEstimated<'a> = &'a (dyn Fn(usize, &dyn Sampler) -> Result<()> + Sync);

/// Runs the chains of this process from where they are to their end, and pools them.
pub(crate) fn fit_chains(
    store: &Store,
    problem: &dyn Problem,
    plan: &Plan,
    deadline: Option<Instant>,
    monitor: &dyn Monitor,
    on_estimated: OnEstimated,
) -> Result<Fit> {
    let plan = Plan {
        chains: store.manifest.planned_chains.unwrap_or(store.manifest.chains).max(1),
        ..plan.clone()
    };
    let (has_failed, has_checkpoint) = Default::default();
    let chains = Chains { store, problem, plan, deadline, monitor, on_estimated, has_failed, has_checkpoint };
    let resumed_from = chains.run()?;
    Ok(Fit { resumed_from, ..pool(store, false)? })
}

/// What the chains of one call share.
struct Chains<'a> {
    store: &'a Store,
    problem: &'a dyn Problem,
    plan: Plan,
    deadline: Option<Instant>,
    monitor: &'a dyn Monitor,
    on_estimated: OnEstimated<'a>,
    has_failed: AtomicBool,
    /// Whether some chain has a checkpoint, or is sure to write one.
    has_checkpoint: AtomicBool,
}

impl Chains<'_> {
    /// Returns the proposals that checkpoints supplied.
    fn run(&self) -> Result<u64> {
        let numbers = self.store.own_chains();
        let at_once = machine::chains_at_once(self.problem.bytes_per_chain())?;
        if at_once < rayon::current_num_threads().min(numbers.len()) {
            self.monitor.warning(&format!("there is memory for only {at_once} of the chains at a time"));
        }
        // A small fit has nothing to gain, and may be one of thousands in a large program.
        let tidy_memory = || (!self.plan.is_small()).then(machine::give_back_free_memory);
        let mut resumed_from = 0;
        for numbers in numbers.chunks(MOST_LOCKS) {
            // Waiting chains are locked too, so that a second process is refused at once and cannot oust this one.
            let _locks = self.lock(numbers)?;
            tidy_memory();
            let mut outcomes = in_parallel(numbers, at_once, |number| {
                let outcome = self.run_one(number).inspect_err(|_| self.has_failed.store(true, Relaxed));
                tidy_memory();
                outcome
            });
            // A chain that failed stops the others, and its error is the one to show.
            outcomes.sort_by_key(|outcome| matches!(outcome, Err(Error::Stopped(_))));
            resumed_from += outcomes.into_iter().sum::<Result<u64>>()?;
        }
        Ok(resumed_from)
    }

    fn lock(&self, numbers: &[usize]) -> Result<Vec<File>> {
        let Some(folder) = self.store.path() else { return Ok(vec![]) };
        let locks = numbers.iter().map(|&number| self.store.lock(number)).collect::<Result<Vec<_>>>()?;
        if let Some(Err(cause)) = locks.iter().find(|lock| lock.is_err()) {
            self.monitor.warning(&format!(
                "files in {} cannot be locked ({cause}), so take care that no two processes run the same chain",
                folder.display()
            ));
        }
        Ok(locks.into_iter().flatten().collect())
    }

    fn run_one(&self, number: usize) -> Result<u64> {
        let Self { store, problem, ref plan, monitor, .. } = *self;
        let (mut chain, saved_starts) = match store.checkpoint(number)? {
            Checkpoint::Found(chain, starts) => (*chain, Some(starts)),
            Checkpoint::Missing => (Chain::new(plan), None),
            Checkpoint::Damaged(why) => {
                store.set_aside(number)?;
                let file = store.file(&checkpoint_name(number)).display().to_string();
                monitor.warning(&format!(
                    "{file} is damaged: {why}. Chain {number} starts again, toward the same result"
                ));
                (Chain::new(plan), None)
            }
        };
        let report = |chain: &Chain, (activity, fraction)| {
            monitor.progress(Progress { chain: number, activity, fraction, proposals: chain.proposals() })
        };
        let (resumed_from, is_saved) = (chain.proposals(), saved_starts.is_some());
        let is_first = !self.has_checkpoint.swap(true, Relaxed);
        if chain.is_done() && is_saved {
            report(&chain, chain.activity(plan));
            return Ok(resumed_from);
        }
        store.drop_results()?;
        if chain.is_done() {
            return store.write_checkpoint(number, &chain, None).map(|()| 0);
        }
        // However early a job is stopped, it leaves a checkpoint. However short its time, it makes some way.
        let owes_checkpoint = is_first && !is_saved && store.path().is_some();
        let is_cancelled = || self.has_failed.load(Relaxed) || monitor.is_cancelled();
        if is_cancelled() && !owes_checkpoint {
            return Err(self.stopped());
        }

        let mut starts = Starts::new(problem, store.manifest.seed, number);
        if let Some(mut bytes) = saved_starts {
            starts
                .restore(&mut bytes)
                .or_else(|error| refuse!("cannot read chain {number} of {}: {error}", store.name()))?;
            monitor.notice(&format!("chain {number} resumes after {} proposals", thousands(resumed_from)));
        }
        let (mut saved, mut trace_due, mut stopping) = (Instant::now(), Instant::now(), false);
        report(&chain, chain.activity(plan));
        while !(chain.is_done() || stopping) {
            if advance(&mut chain, plan, &mut starts) {
                (self.on_estimated)(number, &*starts.first)?;
            }
            let now = Instant::now();
            stopping = is_cancelled() || self.deadline.is_some_and(|deadline| now >= deadline);
            if chain.is_done() || stopping || now - saved >= store.checkpoint_every {
                report(&chain, (Progress::SAVING, 1.0));
                store.write_checkpoint(number, &chain, Some(&starts))?;
                saved = Instant::now();
            } else if now >= trace_due {
                store.write_trace(number, &chain.trace)?;
                // A long trace or a slow shared disk must not take the chain's time.
                trace_due = Instant::now() + TRACE_EVERY.max(100 * now.elapsed());
            }
            report(&chain, chain.activity(plan));
        }
        if chain.is_done() { Ok(resumed_from) } else { Err(self.stopped()) }
    }

    fn stopped(&self) -> Error {
        Error::Stopped(match self.store.path().map(|path| path.display()) {
            Some(shown) => format!(
                "stopped, with checkpoints in {shown}; to go on, repeat the command with --out {shown} --resume"
            ),
            None => "stopped; the chains are kept, and the fit can be resumed".into(),
        })
    }
}

/// Steps the chain for a short while, and books the time. Returns whether that ended EE.
fn advance(chain: &mut Chain, plan: &Plan, starts: &mut Starts) -> bool {
    let (began, phase, until) = (Instant::now(), chain.phase(), chain.proposals() + BETWEEN_LOOKS);
    let was_estimated = chain.record.estimate.is_some();
    let is_as_it_was =
        |chain: &Chain| chain.phase() == phase && chain.record.estimate.is_some() == was_estimated;
    while !chain.is_done() && chain.proposals() < until && is_as_it_was(chain) {
        chain.step(plan, starts);
    }
    chain.spent[phase].seconds += began.elapsed().as_secs_f64();
    chain.record.estimate.is_some() && !was_estimated
}
