//! Markov chains at a fixed θ, which yield networks that are nearly independent.
//!
//! Each chain starts at the model's own network. It doubles its burn-in until the statistics of the last
//! window have settled, and then leaves twice their autocorrelation time between samples.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::settings::Simulation;
use crate::error::{Error, Result, refuse};
use crate::estimate::ifd_step;
use crate::family::{Batch, Overlap, Problem, Proposals, Sampler, Tally, stream};
use crate::graph::{Graph, Network, Tie};
use crate::machine::{self, Monitor, Progress, in_parallel};
use crate::model::{Fold, Model};
use crate::numeric::Series;
use crate::sampler::NetworkSampler;
use crate::words::{counted, listed, thousands};

/// Burn-in ends with a window that is worth this many independent draws.
const SETTLED_SIZE: f64 = 12.0;
const LONGEST_BATCH: u64 = 10_000;
/// An automatic burn-in gives up after this many sweeps, or this many proposals if that is more.
const PATIENCE: (u64, u64) = (400, 40_000_000);

/// The dyads that chains change. The others stay as they were observed.
#[derive(Clone, Copy, PartialEq)]
enum Redrawn {
    All,
    Unobserved,
}

pub(crate) struct Simulator<'a> {
    /// It holds the infinite parameters, and `theta` has the others.
    pub model: Model,
    theta: Vec<f64>,
    /// The chains run on this, whose differences are of every statistic, with `weights` as its θ.
    pub canonical: Model,
    weights: Vec<f64>,
    pub monitor: &'a dyn Monitor,
    pub(super) settings: Simulation,
    pub(super) proposals: Proposals,
    most_ties: usize,
    pub(super) patience: (u64, u64),
    /// The proposals that a fit needed to forget the observed network. The statistics can seem settled long before.
    pub(super) least_burn_in: u64,
    /// With `--fix`, the share of the observed ties that a chain from a shuffled network held, if a fit found it.
    pub(super) chance: Option<f64>,
    /// For a conditional estimate. Each chain then redraws one of them, and the rest stay as they were observed.
    pub(super) folds: Vec<Fold>,
    /// What is known before any sample is drawn.
    pub(super) warnings: Vec<String>,
}

/// One simulated network, while its chain waits; or the observed one.
pub(crate) struct Sample<'a> {
    /// Counted from 0, over all chains.
    pub number: usize,
    pub acceptance: f64,
    /// The number of the fold that was redrawn; 0 if the whole network was.
    pub fold: usize,
    pub ties: &'a [Tie],
    simulator: &'a Simulator<'a>,
    sampler: Option<&'a dyn Sampler>,
}

impl Sample<'_> {
    pub fn network(&self) -> Network {
        self.simulator.model.network.with_ties(self.ties.to_vec())
    }

    /// Of every term of [`Simulator::canonical`].
    pub fn statistics(&self) -> Vec<f64> {
        let (model, differences) =
            (&self.simulator.canonical, self.sampler.map_or(&[][..], Sampler::difference));
        if differences.len() == model.terms.len() {
            return model.terms.iter().zip(differences).map(|(term, more)| term.observed + more).collect();
        }
        // A sampler does not follow the statistic of an infinite offset.
        let graph = Graph::new(model.network(), self.ties.to_vec(), &model.statistics.tracking);
        let values = model.statistics.values(&graph);
        model.numbers.iter().map(|&number| values[number]).collect()
    }

    /// For each of the model's parameters, its statistic less the observed one; see [`Sampler::difference`].
    pub fn score(&self) -> Vec<f64> {
        let Simulator { model, theta, canonical, .. } = self.simulator;
        let followed = canonical.terms.iter().zip(&canonical.numbers).filter(|(term, _)| term.is_estimated());
        let (mut by_number, mut score) = (vec![0.0; model.statistics.list.len()], vec![0.0; theta.len()]);
        let differences = self.sampler.map_or(&[][..], Sampler::difference);
        followed.zip(differences).for_each(|((_, &number), &more)| by_number[number] = more);
        model.parameters.weights(theta).project_all(&by_number, &mut score);
        score
    }

    /// How much of the starting network is left; see [`Sampler::overlap`].
    pub fn overlap(&self) -> Vec<Overlap> {
        // A fold is meant to keep to its surroundings.
        let (simulator, sampler) = (self.simulator, self.sampler.filter(|_| self.simulator.folds.is_empty()));
        let overlap = sampler.map_or(vec![], Sampler::overlap);
        if simulator.model.space.fix.is_none() {
            return overlap;
        }
        // Fixed degrees force many ties, which a sampler's own idea of chance does not know.
        let whole = overlap.first().zip(simulator.chance);
        whole.map(|(&whole, by_chance)| Overlap { by_chance, ..whole }).into_iter().collect()
    }
}

pub(crate) struct Drawn<T> {
    /// By number.
    pub samples: Vec<T>,
    /// The longest of any chain, in proposals.
    pub burn_in: u64,
    pub interval: u64,
    pub warnings: Vec<String>,
}

impl<'a> Simulator<'a> {
    pub fn new(
        model: &Model,
        theta: &[f64],
        settings: &Simulation,
        monitor: &'a dyn Monitor,
    ) -> Result<Self> {
        settings.validate()?;
        model.check_can_vary()?;
        let (names, given) = (model.free_names(), counted(theta.len(), "value"));
        if theta.len() != names.len() {
            refuse!("theta has {given}, but needs one for each of {}", listed(&names));
        }
        for (name, value) in names.iter().zip(theta) {
            if value.is_nan() || value.is_finite() && value.abs() >= 1e100 {
                refuse!("theta for {name} must be a finite number, not {value}");
            }
        }
        let proposals = match settings.sampler {
            _ if settings.ties.is_some() => Proposals::Ifd,
            Proposals::Ifd if model.network.tie_count() == 0 => {
                refuse!("the ifd sampler holds the number of ties; give it with --ties N")
            }
            Proposals::Auto => Proposals::Closure,
            chosen => chosen,
        };
        let expected = model.expected_ties(theta).filter(|&ties| ties < 2e7).unwrap_or(0.0) as usize;
        let (network, held) = (model.network(), settings.ties.map_or(0, |ties| ties + 1));
        let plausible = [10 * network.tie_count(), 30 * network.node_count(), 2 * expected, held];
        let most_ties = settings.max_ties.unwrap_or(plausible.into_iter().fold(300_000, usize::max));
        if settings.ties.is_some() && model.space.fix.is_some() {
            refuse!("--ties cannot be used with --fix, which already holds the number of ties");
        }
        let (model, theta) = model.with_infinite(theta);
        let (canonical, weights) = (model.canonical(), model.canonical_theta(&theta));
        Ok(Self {
            model,
            theta,
            canonical,
            weights,
            monitor,
            settings: settings.clone(),
            proposals,
            most_ties,
            patience: PATIENCE,
            least_burn_in: 0,
            chance: None,
            folds: vec![],
            warnings: vec![],
        })
    }

    pub fn seed(&self) -> u64 {
        self.settings.seed.unwrap_or(1)
    }

    pub fn samples(&self) -> usize {
        self.settings.samples.unwrap_or(1)
    }

    /// Calls `take` with each sample, on the thread of the chain that drew it.
    pub fn run<T: Send>(&self, take: impl Fn(&Sample) -> Result<T> + Sync) -> Result<Drawn<T>> {
        self.draw(Redrawn::All, take)
    }

    /// Measures the observed network; or, if it has unobserved dyads, samples in which the model fills those in.
    pub fn data<T: Send>(&self, measure: impl Fn(&Sample) -> T + Sync) -> Result<Vec<T>> {
        if !self.model.space.unobserved.is_empty() {
            return Ok(self.draw(Redrawn::Unobserved, |sample| Ok(measure(sample)))?.samples);
        }
        let ties = &self.model.network.ties;
        Ok(vec![measure(&Sample {
            number: 0,
            acceptance: 0.0,
            fold: 0,
            ties,
            simulator: self,
            sampler: None,
        })])
    }

    fn sampler(&self, redrawn: Redrawn, chain: usize) -> Result<Box<dyn Sampler + '_>> {
        let (model, mut generator) = (&self.canonical, stream(self.seed(), chain));
        if redrawn == Redrawn::Unobserved {
            generator.long_jump();
            return Ok(model.conditional_sampler(generator).expect("some dyads are unobserved"));
        }
        let Some(ties) = self.settings.ties else { return Ok(model.free_sampler(generator)) };
        let mut sampler = NetworkSampler::new(model, generator);
        if ties as f64 > model.capacity() + sampler.ties().len() as f64 || !sampler.hold_ties(ties) {
            let ties = counted(ties, "tie");
            refuse!("no network with {ties} was found on these nodes and under these constraints");
        }
        Ok(Box::new(sampler))
    }

    fn draw<T: Send>(
        &self,
        redrawn: Redrawn,
        take: impl Fn(&Sample) -> Result<T> + Sync,
    ) -> Result<Drawn<T>> {
        let chains: Vec<usize> = (0..self.settings.chains.unwrap_or(4).min(self.samples())).collect();
        let (first_sample, failed) = (|chain| chain * self.samples() / chains.len(), &AtomicBool::new(false));
        let walk = |chain: usize| {
            let fold = self.folds.iter().cycle().nth(chain).map(|fold| self.canonical.in_fold(fold));
            let theta = self.weights.clone();
            let sampler = match &fold {
                Some(fold) => {
                    Box::new(NetworkSampler::new(fold, stream(self.seed(), chain)).informed_at(&theta))
                }
                None => self.sampler(redrawn, chain)?,
            };
            let activity = ("burn-in", 0..self.settings.burn_in.unwrap_or(0));
            let walk = Walk { simulator: self, sampler, theta, proposals: 0, chain, activity, failed };
            walk.draw(first_sample(chain)..first_sample(chain + 1), &take)
        };
        let at_once = machine::chains_at_once(self.model.bytes_per_chain())?;
        let mut outcomes =
            in_parallel(&chains, at_once, |chain| walk(chain).inspect_err(|_| failed.store(true, Relaxed)));
        // A chain that failed stops the others, and its error is the one to show.
        outcomes.sort_by_key(|outcome| matches!(outcome, Err(Error::Stopped(_))));

        let mut all = Drawn { samples: vec![], burn_in: 0, interval: 0, warnings: self.warnings.clone() };
        let mut drifting = None;
        for outcome in outcomes {
            let Drawn { samples, burn_in, interval, mut warnings } = outcome?;
            all.samples.extend(samples);
            (all.burn_in, all.interval) = (all.burn_in.max(burn_in), all.interval.max(interval));
            drifting = drifting.or(warnings.pop());
        }
        drifting.into_iter().for_each(|warning| warn(self.monitor, &mut all.warnings, warning));
        Ok(all)
    }
}

/// A warning is both told at once and kept with the result.
pub(super) fn warn(monitor: &dyn Monitor, kept: &mut Vec<String>, warning: String) {
    monitor.warning(&warning);
    kept.push(warning);
}

/// One chain of a simulation.
struct Walk<'a> {
    simulator: &'a Simulator<'a>,
    sampler: Box<dyn Sampler + 'a>,
    theta: Vec<f64>,
    proposals: u64,
    chain: usize,
    /// What it is doing, and over which of its proposals.
    activity: (&'static str, Range<u64>),
    failed: &'a AtomicBool,
}

impl Walk<'_> {
    /// The samples of these numbers.
    fn draw<T>(mut self, numbers: Range<usize>, take: impl Fn(&Sample) -> Result<T>) -> Result<Drawn<T>> {
        let (interval, settled) = self.burn_in()?;
        let (simulator, burn_in, mut samples) = (self.simulator, self.proposals, vec![]);
        let end = burn_in.saturating_add(interval.saturating_mul(numbers.len() as u64));
        self.activity = ("simulating", burn_in..end);
        for number in numbers {
            // A burn-in that was set by hand may be 0, and the starting network is no sample.
            let is_ready = samples.is_empty() && simulator.settings.burn_in.is_none();
            let acceptance = self.advance(if is_ready { 0 } else { interval }, false)?;
            self.reach_held_ties()?;
            let (ties, sampler) = (self.sampler.ties(), Some(&*self.sampler as _));
            let fold = self.chain % simulator.folds.len().max(1);
            samples.push(take(&Sample { number, acceptance, fold, ties, simulator, sampler })?);
        }
        self.activity.0 = "done";
        self.report()?;
        let drifting = format!(
            "the statistics were still drifting after {} proposals, so these networks depend on where the \
             simulation started and are not typical of the model; --burn-in sets a longer wait",
            thousands(burn_in)
        );
        Ok(Drawn { samples, burn_in, interval, warnings: if settled { vec![] } else { vec![drifting] } })
    }

    /// The index of the weight that IFD tunes.
    fn held_index(&self) -> Option<usize> {
        self.simulator.canonical.held_index(self.simulator.proposals).ok().flatten()
    }

    /// Tells the monitor how far it is, and fails if it should stop.
    fn report(&self) -> Result<()> {
        let Self { chain, proposals, activity: (activity, ref span), .. } = *self;
        let fraction = ((proposals - span.start) as f64 / (span.end - span.start).max(1) as f64).min(1.0);
        self.simulator.monitor.progress(Progress { chain, activity, fraction, proposals });
        self.simulator.monitor.check()?;
        (self.failed as &dyn Monitor).check()
    }

    fn sweep(&self) -> u64 {
        // Uniform toggles meet a given tie only once in as many proposals as there are pairs.
        let is_uniform = self.simulator.proposals == Proposals::Uniform;
        let sweep =
            if is_uniform { self.simulator.model.capacity() } else { self.sampler.ties().len() as f64 };
        sweep.max(100.0) as u64
    }

    /// Returns the share of proposals that were accepted. While `tuning`, proposals adapt and IFD's Arc parameter moves.
    fn advance(&mut self, count: u64, tuning: bool) -> Result<f64> {
        let (held, proposals) = (self.held_index().filter(|_| tuning), self.simulator.proposals);
        let (end, mut tally) = (self.proposals + count, Tally::default());
        while self.proposals < end {
            let size = (end - self.proposals).min(if held.is_some() { 1000 } else { LONGEST_BATCH });
            self.sampler.advance(Batch { theta: &self.theta, size, proposals, jitter: None }, &mut tally);
            self.proposals += size;
            if tuning {
                self.sampler.adapt();
            }
            if let Some(index) = held {
                self.theta[index] += ifd_step(None, std::mem::take(&mut tally.imbalance), size);
            }
            self.check_not_run_off()?;
            self.report()?;
        }
        Ok(tally.accepted as f64 / count as f64)
    }

    fn check_not_run_off(&self) -> Result<()> {
        let Simulator { model, settings, most_ties, .. } = self.simulator;
        let ties = self.sampler.ties().len();
        let (capacity, began) = (model.capacity(), model.network.tie_count() as f64);
        let has_filled = capacity >= 400.0 && ties as f64 > 0.9 * capacity && began < 0.6 * capacity;
        let is_bounded = settings.max_ties.is_some() || settings.ties.is_some();
        if ties > *most_ties || has_filled && !is_bounded && !model.has_independent_pairs() {
            let (ties, proposals) = (counted(ties, "tie"), thousands(self.proposals));
            refuse!(
                "the simulation ran off toward a full network ({ties} after {proposals} proposals), so the model is \
                 degenerate or very dense at these parameters. Lower them; or, if so many ties are meant, raise --max-ties"
            );
        }
        Ok(())
    }

    /// IFD is at one tie too many about half the time.
    fn reach_held_ties(&mut self) -> Result<()> {
        let Simulator { ref model, ref settings, proposals, .. } = *self.simulator;
        let held = settings.ties.unwrap_or(model.network.tie_count());
        while proposals == Proposals::Ifd && self.sampler.ties().len() != held {
            if self.advance(self.sweep().min(1000) | 1, true)? == 0.0 && self.held_index().is_none() {
                refuse!("the ifd sampler is stuck; add the Arc or Edge term, which it tunes to keep moving");
            }
        }
        Ok(())
    }

    /// Returns the interval between samples, and whether the chain is known or trusted to have settled.
    fn burn_in(&mut self) -> Result<(u64, bool)> {
        let Simulator { ref settings, patience, least_burn_in, .. } = *self.simulator;
        if let Some(burn_in) = settings.burn_in {
            self.advance(burn_in, true)?;
            return Ok((settings.interval.unwrap_or((burn_in / 4).max(4 * self.sweep())), true));
        }
        const OBSERVATIONS: u64 = 128;
        let mut length = 100_000;
        loop {
            self.activity.1.end = self.proposals + length;
            let mut window = Series::new(self.sampler.difference().len());
            for _ in 0..OBSERVATIONS {
                self.advance(length / OBSERVATIONS, true)?;
                window.push(self.sampler.difference());
            }
            let sizes = window.effective_sizes().into_iter().filter(|&size| size > 0.0);
            let size = sizes.fold(OBSERVATIONS as f64, f64::min);
            let settled = size >= SETTLED_SIZE && length >= 16 * self.sweep() && self.proposals > length;
            let is_overdue = self.proposals + 2 * length > (patience.0 * self.sweep()).max(patience.1);
            if (settled || is_overdue) && self.proposals >= least_burn_in {
                let unsettled = self.sweep().max(self.proposals / 64);
                let decorrelation = if settled { (2.0 * length as f64 / size) as u64 } else { unsettled };
                return Ok((settings.interval.unwrap_or(decorrelation), settled));
            }
            length *= 2;
        }
    }
}
