//! Moves between the pieces that [infinite weights](crate::Model::barriers) may cut a sample space into.
//!
//! With no node of degree 1, no single toggle gives an isolate a tie. So those weights are made finite, and the chain
//! is seen only when it is back among the networks that they allow. As for [an excursion](super::excursion), that
//! keeps the law, and so does taking back one that lasts too long. It reaches every piece, though perhaps slowly.

use super::network::NetworkSampler;
use super::proposal::Mixture;
use crate::family::{Batch, Problem, Tally};

/// Within so many sweeps the toggle that began a tunnel is nearly sure to be proposed in reverse.
const LONGEST_SWEEPS: u64 = 8;
/// Of a sum of statistics that have infinite weights.
const ROUNDING: f64 = 1e-6;

impl NetworkSampler<'_> {
    pub(super) fn advance_by_tunnels(&mut self, batch: Batch, tally: &mut Tally) {
        // A tunnel then begins about once a sweep at most, so tunnels take no more time than all else.
        let (infinite, sweep) = (self.weights.values.clone(), self.model.sweep());
        let finite = (sweep as f64).ln();
        self.barriers.iter().for_each(|&(number, sign)| self.weights.values[number] = sign * finite);
        // The trail has the toggles made since the last network that was allowed.
        let (mut proposal, mut trail) = (Mixture::new(self.model, batch.proposals), vec![]);
        for _ in 0..batch.size {
            let allowed = self.level() - ROUNDING;
            let is_through = (0..LONGEST_SWEEPS * sweep).any(|_| {
                trail.extend(self.step(&mut proposal, batch, tally));
                self.level() >= allowed
            });
            trail.drain(..).rev().filter(|_| !is_through).for_each(|tie| self.toggle(tie));
        }
        self.weights.values = infinite;
    }

    /// The multiple of ∞ in the network's log weight.
    fn level(&self) -> f64 {
        self.barriers.iter().map(|&(number, sign)| sign * self.statistic_differences()[number]).sum()
    }
}
