//! Whether some statistics only ever move together, going by many moves near the observed data and far from them.

use super::problem::Problem;
use super::random::stream;
use super::sampler::{Batch, Probing, Proposals, Tally};
use crate::numeric::null_directions;

/// So many moves show at once that the terms of most models are not collinear.
const FIRST_PROBES: u64 = 5_000;
/// A second look tries every tie, and enough other moves to meet a rare kind of dyad.
const THOROUGH_PROBES: u64 = 200_000;
/// Later looks are taken after walks of these lengths, since collinearity may hold only near the observed data.
const WALKS: [u64; 3] = [100, 1000, 20_000];
const LATER_PROBES: u64 = 20_000;

/// The indices in each such group.
pub(crate) fn collinear_terms(problem: &dyn Problem) -> Vec<Vec<usize>> {
    let mut sampler = problem.sampler(stream(0, 0));
    let mut gram = sampler.probe(Probing::Varied, FIRST_PROBES).gram();
    let theta = vec![0.0; gram.nrows()];
    let thorough = (0, problem.sweep().max(THOROUGH_PROBES));
    for (size, probes) in std::iter::once(thorough).chain(WALKS.map(|size| (size, LATER_PROBES))) {
        if null_directions(&gram).is_empty() {
            break;
        }
        let walk = Batch { theta: &theta, size, proposals: Proposals::Closure, jitter: None };
        sampler.advance(walk, &mut Tally::default());
        gram += sampler.probe(Probing::Varied, probes).gram();
    }
    null_directions(&gram)
}
