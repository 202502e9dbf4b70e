//! Where an excursion spends its time. None of this bears on the law of the closed states.

use serde::{Deserialize, Serialize};

use super::lookahead::Lookahead;
use super::move_type::{CLOSED, MoveType};

/// Counts are worth acting on after so many steps: so many that no one excursion decides them.
const PERIOD: u64 = 20_000;
/// Added to a class's visits and to its aim, so that a few visits by chance change little.
const PRIOR_VISITS: f64 = 20.0;
/// A class that cannot be reached, or that has no aim, would otherwise drift for ever. No change statistic needs more.
const HEAVIEST: f64 = 1e20;
/// Each way of drawing a partner keeps this share, for the ties that only it can find.
const LEAST_SHARE: f64 = 0.1;

/// Stored in checkpoints under these names.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Tuning {
    /// For each class of state, its weight against the closed states, and the steps begun in it.
    pub weights: Vec<f64>,
    pub visits: Vec<u64>,
    /// For each way of drawing a partner, its share of the draws, and the ties that it has brought.
    pub shares: Vec<f64>,
    pub successes: Vec<u64>,
    /// For each of those, its coming draws.
    pub waiting: Vec<Lookahead>,
    /// The mean number of steps from one closed state to the next.
    pub cycle: f64,
    /// The fraction of such a cycle that earlier batches have paid for.
    credit: f64,
}

impl Tuning {
    pub fn new(move_type: &MoveType) -> Self {
        let (aims, ways) = (&move_type.aims, move_type.proposals.len());
        Self {
            weights: vec![1.0; aims.len()],
            visits: vec![0; aims.len()],
            shares: vec![1.0 / ways as f64; ways],
            successes: vec![0; ways],
            waiting: vec![Lookahead::default(); ways],
            cycle: aims[CLOSED].recip(),
            credit: 0.0,
        }
    }

    /// The number of cycles that take so many steps on average.
    pub fn cycles_in(&mut self, steps: f64) -> u64 {
        self.credit += steps / self.cycle;
        let cycles = self.credit.floor();
        self.credit -= cycles;
        cycles as u64
    }

    /// Moves halfway, on a log scale, to the weights that would have met the aims; and gives each way of
    /// drawing a share by its successes.
    pub fn adapt(&mut self, aims: &[f64]) {
        let steps: u64 = self.visits.iter().sum();
        if steps < PERIOD {
            return;
        }
        let factor = |class: usize| {
            ((aims[class] * steps as f64 + PRIOR_VISITS) / (self.visits[class] as f64 + PRIOR_VISITS)).sqrt()
        };
        for (class, weight) in self.weights.iter_mut().enumerate() {
            *weight = (*weight * factor(class) / factor(CLOSED)).clamp(HEAVIEST.recip(), HEAVIEST);
        }
        // With the closed states' share on its way to its aim, the next cycle lies between the two.
        self.cycle = (steps as f64 / self.visits[CLOSED].max(1) as f64 / aims[CLOSED]).sqrt();

        let ways = self.shares.len() as f64;
        let (floor, total) = (LEAST_SHARE.min(0.5 / ways), self.successes.iter().sum::<u64>() as f64 + ways);
        for (share, &successes) in self.shares.iter_mut().zip(&self.successes) {
            let earned = floor + (1.0 - floor * ways) * (successes + 1) as f64 / total;
            *share = (*share + earned) / 2.0;
        }
        self.visits.fill(0);
        self.successes.fill(0);
    }
}
