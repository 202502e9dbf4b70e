//! *Start*: the contrastive divergence estimate, from moves that are proposed at the observed data and not made.
//!
//! It is the θ at which the changes that would be accepted sum to 0.

use crate::estimate::boundary::Boundary;
use crate::family::{Moments, Probing, Sampler};
use crate::numeric::{Link, Matrix, Optimum, Vector, inverse};

/// So many sweeps try nearly every tie.
const SWEEPS: u64 = 10;
/// Fewer proposals give a noisy start for no saving; more take memory for a value that EE soon leaves.
const PROPOSALS: [u64; 2] = [10_000, 200_000];

pub(crate) struct Start {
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
    pub fn find(sampler: &mut dyn Sampler, sweep: u64) -> Self {
        let proposals = (SWEEPS * sweep).clamp(PROPOSALS[0], PROPOSALS[1]);
        let probes = sampler.probe(Probing::Ordinary, proposals);
        // With a singular curvature some moves have become too unlikely to count, so the optimum is in doubt.
        let is_firm = |theta: &Vector| inverse(&probes.evaluate(theta, Link::Metropolis).curvature).is_some();
        let (theta, boundary) = match probes.solve(Link::Metropolis) {
            Optimum::Finite(theta) if is_firm(&theta) => (theta, None),
            _ => (probes.solve_gently(Link::Metropolis), Boundary::suggested_by(&probes)),
        };
        let (mut rates, mut acceptance) = (Moments::zeros(theta.len()), 0.0);
        for (d, offset) in probes.options() {
            let log_ratio = offset + d.iter().map(|&(index, change)| theta[index] * change).sum::<f64>();
            let weight = log_ratio.min(0.0).exp() / proposals as f64;
            rates.add(weight, d);
            acceptance += weight;
        }
        let gram = probes.gram() / proposals as f64;
        Self { theta, proposals, rates, acceptance, scales: probes.scales(), gram, boundary }
    }
}
