//! Markov chains at a fixed θ, which yield networks that are nearly independent.
//!
//! Each chain starts at the model's own network. It doubles its burn-in until the statistics of the last
//! window have settled, and then leaves twice their autocorrelation time between samples.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::settings::Simulation;
use crate::error::{Error, Result, refuse};
use crate::estimate::ifd_step;
use crate::family::{Batch, Generator, Overlap, Problem, Proposals, Sampler, Tally, stream};
use crate::graph::{Graph, Network, Tie};
use crate::machine::{self, Monitor, Progress, in_parallel};
use crate::model::Model;
use crate::numeric::Series;
use crate::sampler::NetworkSampler;
use crate::words::{counted, listed, thousands};

/// Burn-in ends with a window that is worth this many independent draws.
const SETTLED_SIZE: f64 = 12.0;
const LONGEST_BATCH: u64 = 10_000;
/// An automatic burn-in gives up after this many sweeps, or this many proposals if that is more.
const PATIENCE: (u64, u64) = (400, 40_000_000);

#[derive(Clone)]
pub(crate) struct Simulator<'a> {
    /// It holds the infinite parameters, and `theta` has the others.
    pub model: Model,
    theta: Vec<f64>,
    /// The chains run on this, whose differences are of every statistic, with `weights` as its θ.
    pub canonical: Model,
    weights: Vec<f64>,
    /// Whether the chains change only the unobserved dyads.
    imputes: bool,
    pub monitor: &'a dyn Monitor,
    pub(super) settings: Simulation,
    pub(super) proposals: Proposals,
    most_ties: usize,
    pub(super) patience: (u64, u64),
    /// The proposals that a fit needed to forget the observed network. The statistics can seem settled long before.
    pub(super) least_burn_in: u64,
    /// With `--fix`, the share of the observed ties that a chain from a shuffled network held, if a fit found it.
    pub(super) chance: Option<f64>,
    /// What is known before any sample is drawn.
    pub(super) warnings: Vec<String>,
}

/// One simulated network, while its chain waits.
pub(crate) struct Sample<'a> {
    /// Counted from 0, over all chains.
    pub number: usize,
    pub acceptance: f64,
    walk: &'a Walk<'a>,
}

impl Sample<'_> {
    pub fn network(&self) -> Network {
        self.walk.simulator.model.network.with_ties(self.walk.sampler.ties().to_vec())
    }

    pub fn ties(&self) -> &[Tie] {
        self.walk.sampler.ties()
    }

    /// Of every term of [`Simulator::canonical`].
    pub fn statistics(&self) -> Vec<f64> {
        let model = &self.walk.simulator.canonical;
        let differences = self.walk.sampler.difference();
        if differences.len() == model.terms.len() {
            return model.terms.iter().zip(differences).map(|(term, more)| term.observed + more).collect();
        }
        // A sampler does not follow the statistic of an infinite offset.
        let graph = Graph::new(model.network(), self.ties().to_vec(), &model.statistics.tracking);
        let values = model.statistics.values(&graph);
        model.numbers.iter().map(|&number| values[number]).collect()
    }

    /// For each of the model's parameters, its statistic less the observed one; see [`Sampler::difference`].
    pub fn score(&self) -> Vec<f64> {
        let Simulator { model, theta, canonical, .. } = self.walk.simulator;
        let followed = canonical.terms.iter().zip(&canonical.numbers).filter(|(term, _)| term.is_estimated());
        let (mut by_number, mut score) = (vec![0.0; model.statistics.list.len()], vec![0.0; theta.len()]);
        followed
            .zip(self.walk.sampler.difference())
            .for_each(|((_, &number), &more)| by_number[number] = more);
        model.parameters.weights(theta).project_all(&by_number, &mut score);
        score
    }

    /// How much of the starting network is left; see [`Sampler::overlap`].
    pub fn overlap(&self) -> Vec<Overlap> {
        let (simulator, overlap) = (self.walk.simulator, self.walk.sampler.overlap());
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
        let names = model.free_names();
        if theta.len() != names.len() {
            refuse!(
                "theta has {}, but needs one for each of {}",
                counted(theta.len(), "value"),
                listed(&names)
            );
        }
        if let Some((name, value)) = names
            .iter()
            .zip(theta)
            .find(|(_, value)| value.is_nan() || value.is_finite() && value.abs() >= 1e100)
        {
            refuse!("theta for {name} must be a finite number, not {value}");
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
        let plausible =
            [10 * model.network.tie_count(), 30 * model.network.node_count(), 2 * expected, 300_000];
        let most_ties = settings
            .max_ties
            .unwrap_or(plausible.into_iter().chain(settings.ties.map(|ties| ties + 1)).max().unwrap_or(0));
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
            imputes: false,
            monitor,
            settings: settings.clone(),
            proposals,
            most_ties,
            patience: PATIENCE,
            least_burn_in: 0,
            chance: None,
            warnings: vec![],
        })
    }

    /// The same simulation, conditional on the observed dyads; `None` if all are observed.
    pub fn imputing(&self) -> Option<Self> {
        (!self.model.space.unobserved.is_empty()).then(|| Self { imputes: true, ..self.clone() })
    }

    pub fn seed(&self) -> u64 {
        self.settings.seed.unwrap_or(1)
    }

    fn sampler(&self, generator: Generator) -> Result<Box<dyn Sampler + '_>> {
        let model = &self.canonical;
        if let Some(sampler) = self.imputes.then(|| model.conditional_sampler(generator.clone())).flatten() {
            return Ok(sampler);
        }
        let Some(ties) = self.settings.ties else { return Ok(model.free_sampler(generator)) };
        let mut sampler = NetworkSampler::new(model, generator);
        if ties as f64 > model.capacity() + sampler.ties().len() as f64 || !sampler.hold_ties(ties) {
            refuse!(
                "no network with {} was found on these nodes and under these constraints",
                counted(ties, "tie")
            );
        }
        Ok(Box::new(sampler))
    }

    /// Calls `take` with each sample, on the thread of the chain that drew it.
    pub fn run<T: Send>(&self, take: impl Fn(Sample) -> Result<T> + Sync) -> Result<Drawn<T>> {
        let samples = self.settings.samples.unwrap_or(1);
        let chains: Vec<usize> = (0..self.settings.chains.unwrap_or(4).min(samples)).collect();
        let failed = AtomicBool::new(false);
        let draw = |chain: usize| {
            let mut walk = Walk::new(self, chain, &failed)?;
            let (interval, settled) = walk.burn_in()?;
            let burn_in = walk.proposals;
            let mut taken = vec![];
            let numbers = chain * samples / chains.len()..(chain + 1) * samples / chains.len();
            walk.activity = (
                "simulating",
                burn_in..burn_in.saturating_add(interval.saturating_mul(numbers.len() as u64)),
            );
            for number in numbers {
                // A burn-in that was set by hand may be 0, and the starting network is no sample.
                let acceptance = walk.advance(
                    if taken.is_empty() && self.settings.burn_in.is_none() { 0 } else { interval },
                    false,
                )?;
                walk.reach_held_ties()?;
                taken.push(take(Sample { number, acceptance, walk: &walk })?);
            }
            walk.activity.0 = "done";
            walk.report()?;
            Ok((taken, burn_in, interval, settled))
        };
        let at_once = machine::chains_at_once(self.model.bytes_per_chain())?;
        let mut outcomes =
            in_parallel(&chains, at_once, |chain| draw(chain).inspect_err(|_| failed.store(true, Relaxed)));
        // A chain that failed stops the others, and its error is the one to show.
        outcomes.sort_by_key(|outcome| matches!(outcome, Err(Error::Stopped(_))));

        let mut all = Drawn { samples: vec![], burn_in: 0, interval: 0, warnings: self.warnings.clone() };
        for outcome in outcomes {
            let (taken, burn_in, interval, settled) = outcome?;
            all.samples.extend(taken);
            (all.burn_in, all.interval) = (all.burn_in.max(burn_in), all.interval.max(interval));
            if !settled && all.warnings.len() == self.warnings.len() {
                let warning = format!(
                    "the statistics were still drifting after {} proposals, so these networks depend on where \
                     the simulation started and are not typical of the model; --burn-in sets a longer wait",
                    thousands(burn_in)
                );
                self.monitor.warning(&warning);
                all.warnings.push(warning);
            }
        }
        Ok(all)
    }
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

impl<'a> Walk<'a> {
    fn new(simulator: &'a Simulator<'a>, chain: usize, failed: &'a AtomicBool) -> Result<Self> {
        let mut generator = stream(simulator.seed(), chain);
        if simulator.imputes {
            generator.long_jump();
        }
        let sampler = simulator.sampler(generator)?;
        let activity = ("burn-in", 0..simulator.settings.burn_in.unwrap_or(0));
        Ok(Self {
            simulator,
            sampler,
            theta: simulator.weights.clone(),
            proposals: 0,
            chain,
            activity,
            failed,
        })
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
        if self.failed.load(Relaxed) {
            return Err(Error::Stopped("cancelled".into()));
        }
        Ok(())
    }

    fn sweep(&self) -> u64 {
        let ties = self.sampler.ties().len() as f64;
        // Uniform toggles meet a given tie only once in as many proposals as there are pairs.
        let sweep = if self.simulator.proposals == Proposals::Uniform {
            self.simulator.model.capacity()
        } else {
            ties
        };
        sweep.max(100.0) as u64
    }

    /// Returns the share of proposals that were accepted. While `tuning`, proposals adapt and IFD's Arc parameter moves.
    fn advance(&mut self, proposals: u64, tuning: bool) -> Result<f64> {
        let Simulator { ref model, most_ties, .. } = *self.simulator;
        let held = self.held_index().filter(|_| tuning);
        let (end, mut tally) = (self.proposals + proposals, Tally::default());
        while self.proposals < end {
            let size = (end - self.proposals).min(if held.is_some() { 1000 } else { LONGEST_BATCH });
            self.sampler.advance(
                Batch { theta: &self.theta, size, proposals: self.simulator.proposals, jitter: None },
                &mut tally,
            );
            if tuning {
                self.sampler.adapt();
            }
            self.proposals += size;
            held.into_iter().for_each(|index| {
                self.theta[index] += ifd_step(None, std::mem::take(&mut tally.imbalance), size)
            });
            let ties = self.sampler.ties().len();
            let nearly_full = || {
                let (capacity, began) = (model.capacity(), model.network.tie_count() as f64);
                capacity >= 400.0
                    && ties as f64 > 0.9 * capacity
                    && began < 0.6 * capacity
                    && !model.has_independent_pairs()
            };
            if ties > most_ties
                || self.simulator.settings.max_ties.is_none()
                    && self.simulator.settings.ties.is_none()
                    && nearly_full()
            {
                refuse!(
                    "the simulation ran off toward a full network ({} after {} proposals), so the model is degenerate \
                     or very dense at these parameters. Lower them; or, if so many ties are meant, raise --max-ties",
                    counted(ties, "tie"),
                    thousands(self.proposals)
                );
            }
            self.report()?;
        }
        Ok(tally.accepted as f64 / proposals as f64)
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
                let decorrelation = if settled {
                    (2.0 * length as f64 / size) as u64
                } else {
                    self.sweep().max(self.proposals / 64)
                };
                return Ok((settings.interval.unwrap_or(decorrelation), settled));
            }
            length *= 2;
        }
    }
}
