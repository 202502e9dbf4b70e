//! *Start*: the contrastive divergence estimate, from moves that are proposed at the observed data and not made.
//!
//! It is the θ at which the changes that would be accepted sum to 0.

use super::boundary::Boundary;
use super::plan::Plan;
use crate::family::{Batch, Moments, Probing, Proposals, Sampler, Tally};
use crate::numeric::{Link, Matrix, Optimum, Vector, inverse};

/// The batches of a trial run, and their size. Its first half holds five rounds of tuning, and its second thousands
/// of moves.
const REHEARSAL: [u64; 2] = [100, 2000];

pub(super) struct Start {
    pub theta: Vector,
    pub proposals: u64,
    /// Per proposal, at `theta`.
    pub rates: Moments,
    pub acceptance: f64,
    /// The typical size of each change statistic.
    pub scales: Vec<f64>,
    /// The mean of d·dᵀ over the changes d that were proposed.
    pub gram: Matrix,
    pub boundary: Option<Boundary>,
}

impl Start {
    pub fn find(plan: &Plan, sampler: &mut dyn Sampler) -> Self {
        let proposals = plan.probes();
        let probes = sampler.probe(Probing::Ordinary, proposals);
        // With a singular curvature some moves have become too unlikely to count, so the optimum is in doubt.
        let is_firm = |theta: &Vector| inverse(&probes.evaluate(theta, Link::Metropolis).curvature).is_some();
        let (theta, boundary) = match probes.merged().solve(Link::Metropolis) {
            Optimum::Finite(theta) if is_firm(&theta) => (theta, None),
            _ => (
                probes.solve_gently(Link::Metropolis, proposals as f64 / plan.sweep as f64),
                Boundary::suggested_by(&probes),
            ),
        };
        let (mut rates, mut acceptance) = (Moments::zeros(theta.len()), 0.0);
        for (d, offset) in probes.options() {
            let log_ratio = offset + d.iter().map(|&(index, change)| theta[index] * change).sum::<f64>();
            let weight = log_ratio.min(0.0).exp() / proposals as f64;
            rates.add(weight, d);
            acceptance += weight;
        }
        let gram = probes.gram() / proposals as f64;
        let mut start = Self { theta, proposals, rates, acceptance, scales: probes.scales(), gram, boundary };
        if plan.toggles_per_move > 1.0 {
            start.rehearse(sampler);
        }
        start
    }

    /// Under a constraint the probes are only the shortest moves, and tell nothing of the chain's pace. So a
    /// trial run tunes its proposals and measures that pace, and is then undone.
    fn rehearse(&mut self, sampler: &mut dyn Sampler) {
        let (theta, [batches, size]) = (self.theta.as_slice(), REHEARSAL);
        let mut tally = Tally::default();
        for number in 0..batches {
            if number == batches / 2 {
                tally = Tally { moments: Some(Moments::zeros(theta.len())), ..Tally::default() };
            }
            sampler.advance(Batch { theta, size, proposals: Proposals::Closure, jitter: None }, &mut tally);
            sampler.adapt();
        }
        sampler.reset();
        let measured = (batches * size) as f64 / 2.0;
        if let Some(Moments { squares, events }) = tally.moments {
            self.rates = Moments { squares: squares / measured, events: events / measured };
        }
        self.acceptance = tally.accepted as f64 / measured;
        self.proposals += batches * size;
    }
}
