//! The observed statistics of a machine with hidden spins. They are means given the data, and move with θ.
//!
//! The chain is that of the whole machine, begun at the data with random hidden spins; the observed side is
//! corrected for those as the chain goes.

use serde::{Deserialize, Serialize};

use super::{Boltzmann, Spin};
use crate::family::Batch;

/// The observed side, with the hidden spins averaged out.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Observed {
    /// For each sample, the mean of each hidden spin at a recent θ.
    pub means: Vec<Vec<f64>>,
    /// What these add to the statistics of the chain's first state.
    pub shift: Vec<f64>,
    pub proposals: u64,
}

/// What a chain keeps beside its states if some of their spins are hidden.
#[derive(Clone)]
pub(super) struct Averaging<'a> {
    pub machine: &'a Boltzmann,
    pub samples: &'a [Vec<Spin>],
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
