//! How well a Boltzmann machine fits some samples.

use std::ops::Range;

use super::{Boltzmann, Spin};

/// The most spins whose states are summed over one by one.
const MOST_ENUMERATED: usize = 20;

/// A state with its weight. Spins that are not coupled to each other can be summed out: they stay at 0.
struct Weighed<'a> {
    machine: &'a Boltzmann,
    theta: &'a [f64],
    spins: Vec<Spin>,
    /// What each spin multiplies in θ·g.
    pulls: Vec<f64>,
    /// θ·g
    exponent: f64,
}

impl<'a> Weighed<'a> {
    fn new(machine: &'a Boltzmann, theta: &'a [f64], set: impl Iterator<Item = (usize, Spin)>) -> Self {
        let spins = vec![0; machine.hidden.end];
        let pulls = (0..spins.len()).map(|site| machine.pull(theta, &spins, site)).collect();
        let mut state = Self { machine, theta, spins, pulls, exponent: 0.0 };
        set.for_each(|(site, spin)| state.add(site, spin));
        state
    }

    fn add(&mut self, site: usize, step: Spin) {
        self.spins[site] += step;
        self.exponent += f64::from(step) * self.pulls[site];
        for &(other, index) in &self.machine.partners[site] {
            self.pulls[other] += f64::from(step) * self.theta[index];
        }
    }

    fn flip(&mut self, site: usize) {
        self.add(site, -2 * self.spins[site]);
    }

    fn log_weight(&self, summed_out: &Range<usize>) -> f64 {
        self.exponent + self.pulls[summed_out.clone()].iter().map(|&pull| log_add(pull, -pull)).sum::<f64>()
    }
}

impl Boltzmann {
    /// The spins to enumerate, and those to sum out. Given one layer, the other's spins are independent.
    fn layers(&self) -> [Range<usize>; 2] {
        let (visible, hidden) = (0..self.hidden.start, self.hidden.clone());
        if (1..visible.len()).contains(&hidden.len()) { [hidden, visible] } else { [visible, hidden] }
    }

    pub fn is_enumerable(&self) -> bool {
        self.layers()[0].len() <= MOST_ENUMERATED
    }

    /// The log-likelihood per sample if the machine is enumerable, and otherwise the pseudo-log-likelihood: the sum
    /// over spins of the log chance of each, given the rest.
    pub fn score(&self, theta: &[f64], samples: &[Vec<Spin>]) -> f64 {
        let log_partition = self.is_enumerable().then(|| self.log_partition(theta));
        let score = |sample: &Vec<Spin>| {
            let mut state = Weighed::new(self, theta, sample.iter().copied().enumerate());
            let own = state.log_weight(&self.hidden);
            let log_chance = |site| {
                state.flip(site);
                let flipped = state.log_weight(&self.hidden);
                state.flip(site);
                own - log_add(own, flipped)
            };
            log_partition.map_or_else(|| (0..sample.len()).map(log_chance).sum(), |total| own - total)
        };
        samples.iter().map(score).sum::<f64>() / samples.len() as f64
    }

    /// Visits the states in the order of a Gray code, where each differs from the last in one spin.
    fn log_partition(&self, theta: &[f64]) -> f64 {
        let [enumerated, summed_out] = self.layers();
        let mut state = Weighed::new(self, theta, enumerated.clone().map(|site| (site, 1)));
        (1..1u64 << enumerated.len()).fold(state.log_weight(&summed_out), |sum, number| {
            state.flip(enumerated.start + number.trailing_zeros() as usize);
            log_add(sum, state.log_weight(&summed_out))
        })
    }
}

/// The score of independent spins with the means of `training`: what any model should beat.
pub(crate) fn independent_score(training: &[Vec<Spin>], samples: &[Vec<Spin>]) -> f64 {
    let of_column = |column: usize| {
        let [fitted, mean] = [training, samples]
            .map(|rows| rows.iter().map(|row| f64::from(row[column])).sum::<f64>() / rows.len() as f64);
        let field = fitted.atanh();
        field * mean - log_add(field, -field)
    };
    (0..training[0].len()).map(of_column).sum()
}

/// ln(eᵃ + eᵇ)
fn log_add(a: f64, b: f64) -> f64 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}
