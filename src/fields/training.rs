//! Training a machine with hidden spins.
//!
//! The observed statistics are means given the data, and move with θ. The chain is that of the whole
//! machine, begun at the data with random hidden spins; the observed side is corrected for those as
//! the chain goes.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::{Boltzmann, Ensemble, Spin};
use crate::error::{Result, refuse};
use crate::estimate::{Estimation, Update};
use crate::family::{Batch, stream};

impl Boltzmann {
    /// Also fills in the settings that were left open.
    pub fn training<'a>(
        &'a self,
        samples: &'a [Vec<Spin>],
        estimation: &mut Estimation,
    ) -> Result<Ensemble<'a, Self>> {
        // Equal hidden spins would stay equal. These give the start small, unequal weights.
        let mut generator = stream(0, 0);
        let mut draw = || self.hidden.clone().map(|_| if generator.random() { 1.0 } else { -1.0 }).collect();
        let means: Vec<Vec<f64>> = samples.iter().map(|_| draw()).collect();
        let whole = |(sample, hidden): (&Vec<Spin>, &Vec<f64>)| {
            sample.iter().copied().chain(hidden.iter().map(|&spin| spin as Spin)).collect()
        };
        let mut ensemble = Ensemble::new(self, samples.iter().zip(&means).map(whole).collect::<Vec<_>>())?;
        // Nothing is observed of a term with a hidden spin; 0 is its mean at θ = 0.
        let (weights, fields) = ensemble.terms.split_at_mut(self.pairs.len());
        weights.iter_mut().chain(&mut fields[self.hidden.clone()]).for_each(|term| term.observed = 0.0);
        let zeros = vec![0.0; ensemble.terms.len()];
        let observed = Observed { means, shift: zeros.clone(), proposals: 0 };
        ensemble.averaging = Some(Averaging { machine: self, samples, observed, difference: zeros });
        self.complete(estimation, samples.len()).map(|()| ensemble)
    }

    /// The estimator's own defaults are for an estimate that is near its start, and here θ has all the way to go.
    fn complete(&self, estimation: &mut Estimation, samples: usize) -> Result<()> {
        match estimation.update {
            Update::Auto => estimation.update = Update::Proportional,
            Update::Damped | Update::Cd => {
                refuse!("hidden units need another rule than `damped` or `cd`; leave --update out")
            }
            _ => {}
        }
        if estimation.precision.is_some() || estimation.max_proposals.is_some() {
            refuse!(
                "a machine with hidden units is trained for a number of --steps, not to a precision or a budget"
            );
        }
        let sweep = (samples * self.hidden.end) as u64;
        estimation.chains.get_or_insert(1);
        let size = *estimation.proposals_per_step.get_or_insert((sweep / 4).clamp(1, 5000));
        let sweeps_per_step = size as f64 / sweep as f64;
        estimation.steps.get_or_insert((2000.0 / sweeps_per_step).clamp(1000.0, 1e9) as u64);
        let least = *estimation.min_theta.get_or_insert(1.0);
        let rate = 3.0 * sweeps_per_step.min(1.0) / (self.pairs.len() as f64).sqrt();
        let scale = match estimation.update {
            Update::Proportional => samples as f64 * least.max(1.0),
            Update::Younes => samples as f64,
            _ => 20.0,
        };
        if estimation.update != Update::Adaptive {
            estimation.learning_rate.get_or_insert(rate / scale);
        }
        Ok(())
    }
}

/// The observed side, with the hidden spins averaged out.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Observed {
    /// For each sample, the mean of each hidden spin at a recent θ.
    means: Vec<Vec<f64>>,
    /// What these add to the statistics of the chain's first state.
    shift: Vec<f64>,
    proposals: u64,
}

/// What a chain keeps beside its states if some of their spins are hidden.
#[derive(Clone)]
pub(super) struct Averaging<'a> {
    machine: &'a Boltzmann,
    samples: &'a [Vec<Spin>],
    pub observed: Observed,
    /// The chain's statistics less the observed side's.
    pub difference: Vec<f64>,
}

impl Averaging<'_> {
    /// Takes the samples in turn, all of them once a sweep, which costs about as much as the sweep does.
    pub fn follow(&mut self, batch: Batch) {
        let Self { machine, samples, observed: Observed { means, shift, proposals }, .. } = self;
        let spins = machine.hidden.end as u64;
        let turns = *proposals / spins..(*proposals + batch.size) / spins;
        *proposals += batch.size;
        for number in turns.take(samples.len()).map(|turn| turn as usize % samples.len()) {
            for (site, mean) in machine.hidden.clone().zip(&mut means[number]) {
                let moved = machine.pull(batch.theta, &samples[number], site).tanh() - *mean;
                *mean += moved;
                machine.factors(&samples[number], site).for_each(|(index, by)| shift[index] += by * moved);
            }
        }
    }

    /// `gained` is what the chain's statistics have gained since its first state.
    pub fn compare(&mut self, gained: &[f64]) {
        let sides = gained.iter().zip(&self.observed.shift);
        self.difference.iter_mut().zip(sides).for_each(|(dz, (chain, shift))| *dz = chain - shift);
    }
}
