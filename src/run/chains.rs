//! Runs a job's chains on rayon's threads, saving them as they go. Every fit comes through here.

use std::fs::File;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::job::Job;
use crate::error::{Error, Result};
use crate::estimate::{Chain, Estimation, Plan, Starts};
use crate::family::{Problem, Sampler, stream};
use crate::inference::Fit;
use crate::machine::{self, Monitor, Progress, in_parallel};
use crate::store::checkpoint::Unusable;
use crate::words::thousands;

/// A chain looks at the clock after this many proposals.
const BETWEEN_LOOKS: u64 = 2000;
/// How often a running chain's trace is written, so that it can be plotted.
const TRACE_EVERY: Duration = Duration::from_secs(5);

/// A process owns so many chains at a time, each by an open file.
const MOST_LOCKS: usize = 200;

/// Chains to run or resume, and when they stop.
pub(crate) struct Chains<'a> {
    pub problem: &'a dyn Problem,
    pub plan: Plan,
    pub job: &'a Job,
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

/// All that can refuse a problem, before anything is written.
pub(crate) fn plan_for(problem: &dyn Problem, estimation: &Estimation) -> Result<Plan> {
    machine::chains_at_once(problem.bytes_per_chain())?;
    Plan::new(problem, estimation)
}

/// Steps the chain for a short while, and books the time.
fn advance(chain: &mut Chain, plan: &Plan, starts: &mut Starts) {
    let (began, phase, until) = (Instant::now(), chain.phase(), chain.proposals() + BETWEEN_LOOKS);
    let estimated = chain.record.estimate.is_some();
    while !chain.is_done()
        && chain.proposals() < until
        && chain.phase() == phase
        && chain.record.estimate.is_some() == estimated
    {
        chain.step(plan, starts);
    }
    chain.spent[phase].seconds += began.elapsed().as_secs_f64();
}

impl<'a> Chains<'a> {
    pub fn new(job: &'a Job, problem: &'a dyn Problem, plan: &Plan, monitor: &'a dyn Monitor) -> Self {
        let manifest = &job.store.manifest;
        let plan = Plan { chains: manifest.planned_chains.unwrap_or(manifest.chains).max(1), ..plan.clone() };
        Self { problem, plan, job, deadline: None, monitor, on_estimated: &|_, _| Ok(()) }
    }

    /// Runs the chains from where they are to their end, and pools them.
    pub fn fit(&self) -> Result<Fit> {
        let resumed_from = self.run()?;
        Ok(Fit { resumed_from, ..self.job.pool(false)? })
    }

    /// Returns the proposals that checkpoints supplied.
    fn run(&self) -> Result<u64> {
        let numbers = self.job.chains();
        let at_once = machine::chains_at_once(self.problem.bytes_per_chain())?;
        if at_once < rayon::current_num_threads().min(numbers.len()) {
            self.monitor.warning(&format!("there is memory for only {at_once} of the chains at a time"));
        }
        let (mut outcomes, shared) = (vec![], Shared::default());
        for numbers in numbers.chunks(MOST_LOCKS) {
            // Waiting chains are locked too, so that a second process is refused at once and cannot oust this one.
            let _locks = self.lock(numbers)?;
            self.tidy_memory();
            outcomes.extend(in_parallel(numbers, at_once, |number| {
                let outcome = self.run_one(number, &shared);
                self.tidy_memory();
                outcome.inspect_err(|_| shared.has_failed.store(true, Relaxed))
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

    /// A small fit has nothing to gain, and may be one of thousands in a large program.
    fn tidy_memory(&self) {
        if !self.plan.is_small() {
            machine::give_back_free_memory();
        }
    }

    fn lock(&self, numbers: &[usize]) -> Result<Vec<File>> {
        let Some(folder) = &self.job.store.folder else { return Ok(vec![]) };
        let locks = numbers.iter().map(|&number| folder.lock(number)).collect::<Result<Vec<_>>>()?;
        if let Some(Err(cause)) = locks.iter().find(|lock| lock.is_err()) {
            self.monitor.warning(&format!(
                "files in {} cannot be locked ({cause}), so take care that no two processes run the same chain",
                folder.path.display()
            ));
        }
        Ok(locks.into_iter().flatten().collect())
    }

    fn run_one(&self, number: usize, shared: &Shared) -> Result<u64> {
        let Self { problem, ref plan, job: Job { store, checkpoint_every, .. }, monitor, .. } = *self;
        let (mut chain, sampler_bytes) = match store.read_checkpoint(number)? {
            Ok(saved) => (saved.chain, Some(saved.rest)),
            Err(Unusable::Damaged(why)) => {
                let name = store
                    .folder
                    .as_ref()
                    .map_or(Ok("a checkpoint".into()), |folder| folder.set_aside(number))?;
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

        let mut starts = Starts::new(problem, stream(store.manifest.seed, number));
        if let Some(mut bytes) = sampler_bytes {
            let unreadable =
                |error| Error::Input(format!("cannot read chain {number} of {}: {error}", store.name()));
            starts.restore(&mut bytes).map_err(unreadable)?;
            monitor.notice(&format!("chain {number} resumes after {} proposals", thousands(resumed_from)));
        }
        let (mut saved, mut trace_due) = (Instant::now(), Instant::now());
        self.report(number, &chain);
        loop {
            let was_estimated = chain.record.estimate.is_some();
            advance(&mut chain, plan, &mut starts);
            if chain.record.estimate.is_some() && !was_estimated {
                (self.on_estimated)(number, &*starts.first)?;
            }
            let stopping = is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
            if chain.is_done() || stopping || saved.elapsed() >= *checkpoint_every {
                let proposals = chain.proposals();
                monitor.progress(Progress {
                    chain: number,
                    activity: Progress::SAVING,
                    fraction: 1.0,
                    proposals,
                });
                store.write_checkpoint(number, &chain, Some(&starts))?;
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
        let (activity, fraction) = chain.activity(&self.plan);
        self.monitor.progress(Progress { chain: number, activity, fraction, proposals: chain.proposals() });
    }

    fn stopped(&self) -> Error {
        Error::Stopped(match self.job.store.path().map(|path| path.display()) {
            Some(shown) => format!(
                "stopped, with checkpoints in {shown}; to go on, repeat the command with --out {shown} --resume"
            ),
            None => "stopped; the chains are kept, and the fit can be resumed".into(),
        })
    }
}
