//! Draws networks from a model at a given θ.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Simulation;
use crate::error::{Error, Result, refuse};
use crate::estimate::ifd_step;
use crate::family::{Batch, Overlap, Problem, Proposals, Sampler, Tally, stream};
use crate::graph::Network;
use crate::machine::{self, in_parallel};
use crate::model::Model;
use crate::numeric::Series;
use crate::sampler::NetworkSampler;
use crate::words::{counted, listed, thousands};

/// Burn-in ends with a window that is worth this many independent draws.
const SETTLED_SIZE: f64 = 12.0;
const LONGEST_BATCH: u64 = 10_000;

/// Draws networks from a model, starting from its own network. `theta` has a value for each statistic
/// that is not an offset. Beside the networks come warnings to show, such as that a chain had not settled.
///
/// # Errors
/// If `theta` or a setting does not suit the model, or the simulation runs off toward a full network.
pub fn simulate(
    model: &Model,
    theta: &[f64],
    simulation: &Simulation,
) -> Result<(Vec<Network>, Vec<String>)> {
    let simulated = Simulator::new(model, theta, simulation)?.run(|sample| Ok(sample.network()))?;
    Ok((simulated.samples, simulated.warnings))
}

pub(crate) struct Simulator<'a> {
    model: &'a Model,
    theta: &'a [f64],
    settings: &'a Simulation,
    proposals: Proposals,
    most_ties: usize,
    /// An automatic burn-in gives up after this many sweeps, or this many proposals if that is more.
    pub patience: (u64, u64),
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

    /// In the order asked for.
    pub fn statistics(&self) -> Vec<f64> {
        self.walk.sampler.statistics()
    }

    /// How much of the starting network is left; see [`Sampler::overlap`].
    pub fn overlap(&self) -> Vec<Overlap> {
        self.walk.sampler.overlap()
    }
}

pub(crate) struct Simulated<T> {
    /// By number.
    pub samples: Vec<T>,
    /// The longest of any chain, in proposals.
    pub burn_in: u64,
    pub interval: u64,
    pub warnings: Vec<String>,
}

impl<'a> Simulator<'a> {
    pub fn new(model: &'a Model, theta: &'a [f64], settings: &'a Simulation) -> Result<Self> {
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
        if let Some((name, value)) =
            names.iter().zip(theta).find(|(_, value)| value.is_nan() || value.abs() >= 1e100)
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
        Ok(Self { model, theta, settings, proposals, most_ties, patience: (400, 40_000_000) })
    }

    /// With ordinary proposals unless a sampler was chosen: they keep to where a `local` estimate holds.
    pub fn staying_local(self) -> Self {
        let unchosen = self.settings.sampler == Proposals::Auto && self.settings.ties.is_none();
        Self { proposals: if unchosen { Proposals::Auto } else { self.proposals }, ..self }
    }

    /// Calls `take` with each sample, on the thread of the chain that drew it.
    pub fn run<T: Send>(&self, take: impl Fn(Sample) -> Result<T> + Sync) -> Result<Simulated<T>> {
        let samples = self.settings.samples.unwrap_or(1);
        let chains: Vec<usize> = (0..self.settings.chains.unwrap_or(4).min(samples)).collect();
        let failed = AtomicBool::new(false);
        let draw = |chain: usize| {
            let mut walk = Walk::new(self, chain, &failed)?;
            let (interval, settled) = walk.burn_in()?;
            let burn_in = walk.proposals;
            let mut taken = vec![];
            for number in chain * samples / chains.len()..(chain + 1) * samples / chains.len() {
                // A burn-in that was set by hand may be 0, and the starting network is no sample.
                let acceptance = walk.advance(
                    if taken.is_empty() && self.settings.burn_in.is_none() { 0 } else { interval },
                    false,
                )?;
                walk.reach_held_ties()?;
                taken.push(take(Sample { number, acceptance, walk: &walk })?);
            }
            Ok((taken, burn_in, interval, settled))
        };
        let at_once = machine::chains_at_once(self.model.bytes_per_chain())?;
        let mut outcomes =
            in_parallel(&chains, at_once, |chain| draw(chain).inspect_err(|_| failed.store(true, Relaxed)));
        // A chain that failed stops the others, and its error is the one to show.
        outcomes.sort_by_key(|outcome| matches!(outcome, Err(Error::Stopped(_))));

        let mut all = Simulated { samples: vec![], burn_in: 0, interval: 0, warnings: vec![] };
        for outcome in outcomes {
            let (taken, burn_in, interval, settled) = outcome?;
            all.samples.extend(taken);
            (all.burn_in, all.interval) = (all.burn_in.max(burn_in), all.interval.max(interval));
            if !settled && all.warnings.is_empty() {
                all.warnings.push(format!(
                    "the statistics were still drifting after {} proposals, so these networks depend on where \
                     the simulation started and are not typical of the model; --burn-in sets a longer wait",
                    thousands(burn_in)
                ));
            }
        }
        Ok(all)
    }
}

/// One chain of a simulation.
struct Walk<'a> {
    simulator: &'a Simulator<'a>,
    sampler: NetworkSampler<'a>,
    theta: Vec<f64>,
    proposals: u64,
    failed: &'a AtomicBool,
}

impl<'a> Walk<'a> {
    fn new(simulator: &'a Simulator<'a>, chain: usize, failed: &'a AtomicBool) -> Result<Self> {
        let mut sampler =
            NetworkSampler::new(simulator.model, stream(simulator.settings.seed.unwrap_or(1), chain));
        if let Some(ties) = simulator.settings.ties
            && (ties as f64 > simulator.model.capacity() + sampler.ties().len() as f64
                || !sampler.hold_ties(ties))
        {
            refuse!(
                "no network with {} was found on these nodes and under these constraints",
                counted(ties, "tie")
            );
        }
        Ok(Self { simulator, sampler, theta: simulator.theta.to_vec(), proposals: 0, failed })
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

    /// Returns the share of proposals that were accepted. While `tuning`, IFD's Arc parameter moves.
    fn advance(&mut self, proposals: u64, tuning: bool) -> Result<f64> {
        let Simulator { model, most_ties, .. } = *self.simulator;
        let held = model.held_index(self.simulator.proposals).ok().flatten().filter(|_| tuning);
        let (end, mut tally) = (self.proposals + proposals, Tally::default());
        while self.proposals < end {
            let size = (end - self.proposals).min(if held.is_some() { 1000 } else { LONGEST_BATCH });
            self.sampler.advance(
                Batch { theta: &self.theta, size, proposals: self.simulator.proposals, jitter: None },
                &mut tally,
            );
            self.proposals += size;
            held.into_iter().for_each(|place| {
                self.theta[place] += ifd_step(None, std::mem::take(&mut tally.imbalance), size)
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
            if self.failed.load(Relaxed) {
                return Err(Error::Stopped("another chain failed".into()));
            }
        }
        Ok(tally.accepted as f64 / proposals as f64)
    }

    /// IFD is at one tie too many about half the time.
    fn reach_held_ties(&mut self) -> Result<()> {
        let Simulator { model, settings, proposals, .. } = *self.simulator;
        let held = settings.ties.unwrap_or(model.network.tie_count());
        while proposals == Proposals::Ifd && self.sampler.ties().len() != held {
            if self.advance(self.sweep().min(1000) | 1, true)? == 0.0 && model.held_index(proposals).is_err()
            {
                refuse!("the ifd sampler is stuck; add the Arc or Edge term, which it tunes to keep moving");
            }
        }
        Ok(())
    }

    /// Returns the interval between samples, and whether the chain is known or trusted to have settled.
    fn burn_in(&mut self) -> Result<(u64, bool)> {
        let Simulator { settings, patience, .. } = *self.simulator;
        if let Some(burn_in) = settings.burn_in {
            self.advance(burn_in, true)?;
            return Ok((settings.interval.unwrap_or((burn_in / 4).max(4 * self.sweep())), true));
        }
        const OBSERVATIONS: u64 = 128;
        let mut length = 100_000;
        loop {
            let mut window = Series::new(self.sampler.statistics().len());
            for _ in 0..OBSERVATIONS {
                self.advance(length / OBSERVATIONS, true)?;
                window.push(&self.sampler.statistics());
            }
            let sizes = window.effective_sizes().into_iter().filter(|&size| size > 0.0);
            let size = sizes.fold(OBSERVATIONS as f64, f64::min);
            let settled = size >= SETTLED_SIZE && length >= 16 * self.sweep() && self.proposals > length;
            if settled || self.proposals + 2 * length > (patience.0 * self.sweep()).max(patience.1) {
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
