//! Estimated decays, which must not be negative and mean nothing beyond some size.

use super::Estimate;
use crate::family::DECAYS;
use crate::numeric::Matrix;

/// Within so many standard errors the likelihood is quadratic, so the estimate can be moved to 0 without a new run.
const NEAR_ZERO: f64 = 0.5;

/// What there is to say about a decay's estimate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    /// It was a little below 0, and was moved there.
    AtZero,
    /// It is well below 0.
    Negative,
    /// It grew until the term was a plain count.
    Endless,
    /// The fit was not confirmed, for which a decay is the first suspect.
    Unconfirmed,
}

/// The doubts about the decays at these indices. `covariance` is that of the estimates, if they are confirmed.
pub(super) fn review(
    terms: &mut [Estimate],
    decays: &[usize],
    covariance: Option<&Matrix>,
) -> Vec<(usize, Doubt)> {
    let mut doubt = |index: usize| match (terms[index].estimate, covariance) {
        (Some(decay), _) if decay > *DECAYS.end() => Some(Doubt::Endless),
        (Some(decay), Some(_)) if decay >= 0.0 => None,
        (Some(decay), Some(covariance)) if -decay <= NEAR_ZERO * covariance[(index, index)].sqrt() => {
            // The maximum of the quadratic log likelihood, given that this decay is 0.
            for (other, term) in terms.iter_mut().enumerate() {
                let slope = covariance[(other, index)] / covariance[(index, index)];
                term.estimate = term.estimate.map(|estimate| estimate - slope * decay);
            }
            Some(Doubt::AtZero)
        }
        (Some(_), Some(_)) => Some(Doubt::Negative),
        _ => Some(Doubt::Unconfirmed),
    };
    decays.iter().filter_map(|&index| Some((index, doubt(index)?))).collect()
}
