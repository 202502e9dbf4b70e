//! What moves that are proposed at the observed data, and not made, can tell.

use super::edge::Edge;
use crate::family::{Batch, Moments, Probing, Problem, Proposals, Sampler, Tally, stream};
use crate::numeric::{Link, Optimum, Vector, inverse, null_directions};

/// The contrastive divergence estimate: the θ at which the changes that would be accepted sum to 0.
pub(super) struct Start {
    pub theta: Vector,
    pub proposals: u64,
    /// Per proposal, at `theta`.
    pub rates: Moments,
    pub acceptance: f64,
    /// The typical size of each statistic's change.
    pub scales: Vec<f64>,
    pub edge: Option<Edge>,
}

impl Start {
    pub fn find(sampler: &mut dyn Sampler, sweep: u64) -> Self {
        let proposals = (10 * sweep).clamp(10_000, 200_000);
        let probes = sampler.probe(Probing::Ordinary, proposals);
        // With a singular curvature some moves have become too unlikely to count, so the optimum is in doubt.
        let is_firm = |theta: &Vector| inverse(&probes.evaluate(theta, Link::Metropolis).curvature).is_some();
        let (theta, edge) = match probes.solve(Link::Metropolis) {
            Optimum::Finite(theta) if is_firm(&theta) => (theta, None),
            _ => (probes.solve_gently(Link::Metropolis), Edge::beyond(&probes)),
        };
        let (mut rates, mut acceptance) = (Moments::zeros(theta.len()), 0.0);
        for (d, offset) in probes.options() {
            let log_ratio = offset + d.iter().map(|&(place, change)| theta[place] * change).sum::<f64>();
            let weight = log_ratio.min(0.0).exp() / proposals as f64;
            rates.add(weight, d);
            acceptance += weight;
        }
        Self { theta, proposals, rates, acceptance, scales: probes.scales(), edge }
    }
}

/// Groups of places whose statistics only ever move together.
pub(super) fn dependent_terms(problem: &dyn Problem) -> Vec<Vec<usize>> {
    let mut sampler = problem.sampler(stream(0, 0));
    let mut gram = sampler.probe(Probing::Varied, 5_000).gram();
    // A tie between statistics may hold only in a sample, or only near the observed data. Look harder
    // before believing it: at every move from there, then further and further away.
    let theta = vec![0.0; gram.nrows()];
    for size in [0, 100, 1000, 20_000] {
        if null_directions(&gram).is_empty() {
            break;
        }
        sampler.advance(
            Batch { theta: &theta, size, proposals: Proposals::Closure, jitter: None },
            &mut Tally::default(),
        );
        gram += sampler
            .probe(Probing::Varied, if size == 0 { problem.sweep().max(200_000) } else { 20_000 })
            .gram();
    }
    null_directions(&gram)
}
