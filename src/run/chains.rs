//! Runs chains on rayon's threads, saving them as they go.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::estimate::{Chain, Estimation, Plan};
use crate::family::{Problem, Sampler, stream};
use crate::inference::{Fit, pool};
use crate::machine::{self, Monitor, Progress, in_parallel};
use crate::model::Model;
use crate::store::ChainStore;
use crate::store::checkpoint::Unusable;
use crate::words::thousands;

/// A chain looks at the clock after this many proposals.
const BETWEEN_LOOKS: u64 = 2000;
/// How often a running chain's trace is written, so that it can be plotted.
const TRACE_EVERY: Duration = Duration::from_secs(5);

/// A process owns so many chains at a time, each by an open file.
const MOST_LOCKS: usize = 200;

/// Rare enough to cost nothing, and often enough that little is lost in a crash.
pub(crate) const CHECKPOINT_EVERY: Duration = Duration::from_secs(600);

/// Chains to run or resume, and when they save and stop.
pub(crate) struct Chains<'a> {
    pub problem: &'a dyn Problem,
    pub plan: &'a Plan,
    pub store: &'a dyn ChainStore,
    pub checkpoint_every: Duration,
    pub deadline: Option<Instant>,
    pub monitor: &'a dyn Monitor,
    /// Called with a chain's number and state at the end of EE.
    pub on_estimated: &'a (dyn Fn(usize, &dyn Sampler) -> Result<()> + Sync),
}

/// What the chains of one call know of each other.
#[derive(Default)]
struct Shared {
    has_failed: AtomicBool,
    /// Whether some chain has a checkpoint, or is sure to write one.
    has_checkpoint: AtomicBool,
}

/// Fits a model in memory, with its chains on rayon's threads.
///
/// The result depends on the seed, and not on the number of threads. Look at its
/// [`verdict`](Fit::verdict) before using its estimates. A [`Run`](crate::Run) does the same, and can
/// also be followed, cancelled, resumed and saved.
///
/// # Errors
/// If a setting is out of range, or the model has nothing to estimate.
pub fn fit(model: &Model, estimation: &Estimation) -> Result<Fit> {
    model.check_can_vary()?;
    fit_problem(&model.estimable(estimation.steps.is_some())?, estimation)
}

/// A chain that runs two starts counts for two.
pub(super) fn chain_count(problem: &dyn Problem, estimation: &Estimation) -> usize {
    let starts = 1 + usize::from(problem.has_two_starts());
    estimation.chains.unwrap_or(estimation.chain_count() / starts)
}

pub(super) fn fit_problem(problem: &dyn Problem, estimation: &Estimation) -> Result<Fit> {
    let plan = Plan::new(problem, estimation)?;
    let numbers: Vec<usize> = (0..chain_count(problem, estimation)).collect();
    let finished = in_parallel(&numbers, machine::chains_at_once(problem.bytes_per_chain())?, |number| {
        let mut chain = Chain::new(&plan);
        if !chain.is_done() {
            let mut sampler = problem.sampler(stream(estimation.seed.unwrap_or(1), number));
            while !chain.is_done() {
                advance(&mut chain, &plan, sampler.as_mut());
            }
        }
        (number, chain)
    });
    Ok(pool(problem.terms(), &finished))
}

/// Steps the chain for a short while, and books the time.
fn advance(chain: &mut Chain, plan: &Plan, sampler: &mut dyn Sampler) {
    let (began, phase, until) = (Instant::now(), chain.phase(), chain.proposals() + BETWEEN_LOOKS);
    let estimated = chain.record.estimate.is_some();
    while !chain.is_done()
        && chain.proposals() < until
        && chain.phase() == phase
        && chain.record.estimate.is_some() == estimated
    {
        chain.step(plan, sampler);
    }
    chain.spent[phase].seconds += began.elapsed().as_secs_f64();
}

impl Chains<'_> {
    /// Runs one chain, or all. Returns the proposals that checkpoints supplied.
    pub fn run(&self, only: Option<usize>) -> Result<u64> {
        let numbers = only.map_or_else(|| self.store.expected_chains(), |number| vec![number]);
        let at_once = machine::chains_at_once(self.problem.bytes_per_chain())?;
        if at_once < rayon::current_num_threads().min(numbers.len()) {
            self.monitor.warning(&format!("there is memory for only {at_once} of the chains at a time"));
        }
        let (mut outcomes, shared) = (vec![], Shared::default());
        for numbers in numbers.chunks(MOST_LOCKS) {
            // Waiting chains are locked too, so that a second process is refused at once and cannot oust this one.
            let _locks = self.store.lock_chains(numbers, self.monitor)?;
            outcomes.extend(in_parallel(numbers, at_once, |number| {
                self.run_one(number, &shared).inspect_err(|_| shared.has_failed.store(true, Relaxed))
            }));
            if outcomes.iter().any(Result::is_err) {
                break;
            }
        }
        // A chain that failed stops the others, and its error is the one to show.
        let is_failure =
            |outcome: &&Result<u64>| matches!(outcome, Err(error) if !matches!(error, Error::Stopped(_)));
        match outcomes.iter().find(is_failure) {
            Some(failure) => failure.clone(),
            None => outcomes.into_iter().sum(),
        }
    }

    fn run_one(&self, number: usize, shared: &Shared) -> Result<u64> {
        let Self { problem, plan, store, monitor, .. } = *self;
        let (mut chain, sampler_bytes) = match store.read_checkpoint(number)? {
            Ok(saved) => (saved.chain, Some(saved.rest)),
            Err(Unusable::Damaged(why)) => {
                let name = store.set_aside(number)?;
                monitor.warning(&format!(
                    "{name} is damaged: {why}. Chain {number} starts again, toward the same result"
                ));
                (Chain::new(plan), None)
            }
            Err(_) => (Chain::new(plan), None),
        };
        let (resumed_from, is_saved) = (chain.proposals(), sampler_bytes.is_some());
        let is_first = !shared.has_checkpoint.swap(true, Relaxed);
        if chain.is_done() && is_saved {
            self.report(number, &chain);
            return Ok(resumed_from);
        }
        store.drop_results()?;
        if chain.is_done() {
            return store.write_checkpoint(number, &chain, None).map(|()| 0);
        }
        // However early a job is stopped, it leaves a checkpoint. However short its time, it makes some way.
        let owes_checkpoint = is_first && !is_saved && store.path().is_some();
        let is_cancelled = || shared.has_failed.load(Relaxed) || monitor.is_cancelled();
        if is_cancelled() && !owes_checkpoint {
            return Err(self.stopped());
        }

        let mut sampler = problem.sampler(stream(store.manifest().seed, number));
        if let Some(mut bytes) = sampler_bytes {
            let unreadable =
                |error| Error::Input(format!("cannot read chain {number} of {}: {error}", store.name()));
            sampler.restore(&mut bytes).map_err(unreadable)?;
            monitor.notice(&format!("chain {number} resumes after {} proposals", thousands(resumed_from)));
        }
        let (mut saved, mut trace_due) = (Instant::now(), Instant::now());
        self.report(number, &chain);
        loop {
            let was_estimated = chain.record.estimate.is_some();
            advance(&mut chain, plan, sampler.as_mut());
            if chain.record.estimate.is_some() && !was_estimated {
                (self.on_estimated)(number, sampler.as_ref())?;
            }
            let stopping = is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
            if chain.is_done() || stopping || saved.elapsed() >= self.checkpoint_every {
                let proposals = chain.proposals();
                monitor.progress(Progress {
                    chain: number,
                    activity: Progress::SAVING,
                    fraction: 1.0,
                    proposals,
                });
                store.write_checkpoint(number, &chain, Some(sampler.as_ref()))?;
                saved = Instant::now();
            } else if Instant::now() >= trace_due {
                let began = Instant::now();
                store.write_trace(number, &chain.trace)?;
                // A long trace or a slow shared disk must not take the chain's time.
                trace_due = Instant::now() + TRACE_EVERY.max(100 * began.elapsed());
            }
            self.report(number, &chain);
            if chain.is_done() {
                return Ok(resumed_from);
            }
            if stopping {
                return Err(self.stopped());
            }
        }
    }

    fn report(&self, number: usize, chain: &Chain) {
        let (activity, fraction) = chain.activity(self.plan);
        self.monitor.progress(Progress { chain: number, activity, fraction, proposals: chain.proposals() });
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
