//! Runs chains on rayon's threads, saving them as they go.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::estimate::{Chain, Estimation, Plan};
use crate::family::{Problem, Sampler, stream};
use crate::inference::{Fit, pool};
use crate::machine::{self, Monitor, Progress, in_parallel};
use crate::model::Model;
use crate::store::RunFolder;
use crate::store::checkpoint::{self, Unusable};
use crate::words::thousands;

/// A chain looks at the clock after this many proposals.
const BETWEEN_LOOKS: u64 = 2000;
/// How often a running chain's trace is written, so that it can be plotted.
const TRACE_EVERY: Duration = Duration::from_secs(5);

/// A process owns so many chains at a time, each by an open file.
const MOST_LOCKS: usize = 200;

/// When chains save and stop, and who is told.
pub(crate) struct Control<'a> {
    pub checkpoint_every: Duration,
    pub deadline: Option<Instant>,
    /// Once this is set, every chain saves itself and stops.
    pub stop: &'a AtomicBool,
    pub monitor: &'a dyn Monitor,
    /// Called with a chain's number and state at the end of EE.
    pub on_estimated: &'a (dyn Fn(usize, &dyn Sampler) -> Result<()> + Sync),
}

/// Fits a model in memory, with its chains on rayon's threads.
///
/// The result depends on the seed, and not on the number of threads. Look at its
/// [`verdict`](Fit::verdict) before using its estimates.
///
/// # Errors
/// If a setting is out of range, or the model has nothing to estimate.
pub fn fit(model: &Model, estimation: &Estimation) -> Result<Fit> {
    model.check_can_vary()?;
    fit_problem(model, estimation)
}

pub(crate) fn fit_problem(problem: &dyn Problem, estimation: &Estimation) -> Result<Fit> {
    let plan = Plan::new(problem, estimation)?;
    let numbers: Vec<usize> = (0..estimation.chain_count()).collect();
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

/// Runs or resumes these chains in a folder. Returns the proposals that checkpoints supplied.
pub(crate) fn run_chains(
    problem: &dyn Problem,
    plan: &Plan,
    folder: &RunFolder,
    numbers: &[usize],
    control: &Control,
) -> Result<u64> {
    let at_once = machine::chains_at_once(problem.bytes_per_chain())?;
    if at_once < rayon::current_num_threads().min(numbers.len()) {
        control.monitor.warning(&format!("there is memory for only {at_once} of the chains at a time"));
    }
    let mut outcomes = vec![];
    for numbers in numbers.chunks(MOST_LOCKS) {
        // Waiting chains are locked too, so that a second process is refused at once and cannot oust this one.
        let _locks = numbers.iter().map(|&number| folder.lock(number)).collect::<Result<Vec<_>>>()?;
        outcomes.extend(in_parallel(numbers, at_once, |number| {
            run_chain(problem, plan, folder, number, control)
                .inspect_err(|_| control.stop.store(true, Relaxed))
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

fn run_chain(
    problem: &dyn Problem,
    plan: &Plan,
    folder: &RunFolder,
    number: usize,
    control: &Control,
) -> Result<u64> {
    let (path, identity) = (folder.checkpoint(number), folder.manifest.identity());
    let (mut chain, mut sampler_bytes) = match folder.read_checkpoint(number)? {
        Ok(saved) => (saved.chain, Some(saved.rest)),
        Err(Unusable::Damaged(why)) => {
            let kept = path.with_extension("damaged");
            std::fs::rename(&path, &kept).map_err(|error| Error::cannot_write(&kept, error))?;
            control.monitor.warning(&format!(
                "{} is damaged: {why}. Chain {number} starts again, toward the same result",
                path.display()
            ));
            (Chain::new(plan), None)
        }
        Err(_) => (Chain::new(plan), None),
    };
    let resumed_from = chain.proposals();
    let tell = |chain: &Chain| {
        let (activity, fraction) = chain.activity(plan);
        control.monitor.progress(Progress {
            chain: number,
            activity,
            fraction,
            proposals: chain.proposals(),
        });
    };
    // The trace goes first, so that a finished checkpoint always has its whole trace beside it.
    let save = |chain: &Chain, sampler: Option<&dyn Sampler>| {
        folder.write_trace(number, &chain.trace)?;
        checkpoint::save(&path, &identity, number, chain, sampler)
    };
    let must_stop = || {
        control.stop.load(Relaxed)
            || control.monitor.check().is_err()
            || control.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    };
    let stopped = || {
        let shown = folder.path.display();
        Error::Stopped(format!(
            "stopped, with checkpoints in {shown}; to go on, repeat the command with --out {shown} --resume"
        ))
    };
    if chain.is_done() && sampler_bytes.is_some() {
        tell(&chain);
        return Ok(resumed_from);
    }
    folder.drop_results()?;
    if chain.is_done() {
        return save(&chain, None).map(|()| 0);
    }
    // Not the deadline: however short the time allowed, a run makes some way, and so ends if requeued enough.
    if control.stop.load(Relaxed) {
        return Err(stopped());
    }

    let mut sampler = problem.sampler(stream(folder.manifest.seed, number));
    if let Some(mut bytes) = sampler_bytes.take() {
        sampler.restore(&mut bytes).map_err(|error| Error::cannot_read(&path, error))?;
        control
            .monitor
            .notice(&format!("chain {number} resumes after {} proposals", thousands(resumed_from)));
    }
    let (mut saved, mut trace_due) = (Instant::now(), Instant::now());
    loop {
        tell(&chain);
        let was_estimated = chain.record.estimate.is_some();
        advance(&mut chain, plan, sampler.as_mut());
        if chain.record.estimate.is_some() && !was_estimated {
            (control.on_estimated)(number, sampler.as_ref())?;
        }
        let stopping = must_stop();
        if chain.is_done() || stopping || saved.elapsed() >= control.checkpoint_every {
            save(&chain, Some(sampler.as_ref()))?;
            saved = Instant::now();
        } else if Instant::now() >= trace_due {
            let began = Instant::now();
            folder.write_trace(number, &chain.trace)?;
            // A long trace or a slow shared disk must not take the chain's time.
            trace_due = Instant::now() + TRACE_EVERY.max(100 * began.elapsed());
        }
        if chain.is_done() {
            tell(&chain);
            return Ok(resumed_from);
        }
        if stopping {
            return Err(stopped());
        }
    }
}
