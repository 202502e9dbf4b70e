//! Networks drawn from a model, with their statistics.

use serde::Serialize;

use super::settings::Simulation;
use super::simulator::{Drawn, Sample, Simulator, warn};
use crate::error::Result;
use crate::family::Problem;
use crate::graph::Network;
use crate::inference::Fit;
use crate::machine::Monitor;
use crate::model::Model;
use crate::numeric::{mean, variance};
use crate::words::percent;

/// A sample this far above the overlap that chance gives still remembers its start; see `Overlap::excess`.
const CLEAR_EXCESS: f64 = 2.0;
/// With fewer observed ties over all the samples, they can all overlap by luck.
const LEAST_TIES_WATCHED: usize = 200;

/// What a simulation drew.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulated {
    /// Each statistic of the model, offsets included. A term with an estimated decay has the counts beneath it.
    pub statistics: Vec<SimulatedStatistic>,
    /// The networks, which are not serialised.
    #[serde(skip)]
    pub networks: Vec<Network>,
    /// The seed of all chains.
    pub seed: u64,
    /// The proposals before the first sample, in the chain that made most.
    pub burn_in: u64,
    /// The proposals between samples, likewise.
    pub interval: u64,
    /// What bears on whether the networks are typical of the model.
    pub warnings: Vec<String>,
}

/// One statistic over the simulated networks.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedStatistic {
    /// Its name.
    pub term: String,
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation; NaN for a single network.
    pub sd: f64,
    /// Its value in each network.
    pub values: Vec<f64>,
}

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
    let drawn = Simulator::new(model, theta, simulation, &())?.run(|sample| Ok(sample.network()))?;
    Ok((drawn.samples, drawn.warnings))
}

/// [`simulate`], with the networks' statistics, and with a monitor that can follow and cancel it.
///
/// # Errors
/// As [`simulate`], and if it is cancelled.
pub fn simulate_at(
    model: &Model,
    theta: &[f64],
    simulation: &Simulation,
    monitor: &dyn Monitor,
) -> Result<Simulated> {
    keeping_networks(&Simulator::new(model, theta, simulation, monitor)?)
}

/// [`simulate_at`] the estimates of a fit of this model.
///
/// # Errors
/// As [`simulate_at`], and if the fit has no estimates or is of another model.
pub fn simulate_fit(
    model: &Model,
    fit: &Fit,
    simulation: &Simulation,
    monitor: &dyn Monitor,
) -> Result<Simulated> {
    keeping_networks(&Simulator::of_fit(model, fit, simulation, monitor)?)
}

fn keeping_networks(simulator: &Simulator) -> Result<Simulated> {
    let (simulated, networks) = simulate_each(simulator, |sample| Ok(sample.network()))?;
    Ok(Simulated { networks, ..simulated })
}

/// Keeps what `take` makes of each sample, in place of its network.
pub(crate) fn simulate_each<T: Send>(
    simulator: &Simulator,
    take: impl Fn(&Sample) -> Result<T> + Sync,
) -> Result<(Simulated, Vec<T>)> {
    let Drawn { samples, burn_in, interval, mut warnings } = simulator.run(|sample| {
        let whole = sample.overlap().first().copied();
        let remembered = whole.filter(|overlap| overlap.excess() > CLEAR_EXCESS).map(|overlap| overlap.share);
        Ok((take(sample)?, sample.statistics(), remembered))
    })?;
    let (taken, values, remembered): (Vec<T>, Vec<_>, Vec<_>) = samples.into_iter().collect();
    let shares: Option<Vec<f64>> = remembered.into_iter().collect();
    let watched = simulator.model.network().tie_count() * taken.len();
    if let Some(shares) = shares.filter(|_| watched >= LEAST_TIES_WATCHED) {
        let share = percent(mean(&shares));
        let warning = format!("the networks still hold {share} of the observed ties that they started from");
        warn(simulator.monitor, &mut warnings, warning);
    }
    let model = &simulator.canonical;
    let is_shown = |&(index, _): &(usize, _)| model.statistics.list[model.numbers[index]].shown;
    let statistics = model.terms().iter().enumerate().filter(is_shown).map(|(index, term)| {
        let values: Vec<f64> = values.iter().map(|sample| sample[index]).collect();
        let (mean, sd) = (mean(&values), variance(&values).sqrt());
        SimulatedStatistic { term: term.name.clone(), mean, sd, values }
    });
    let (statistics, seed) = (statistics.collect(), simulator.seed());
    Ok((Simulated { statistics, networks: vec![], seed, burn_in, interval, warnings }, taken))
}
