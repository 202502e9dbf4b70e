//! Newton corrections that home in on the estimate even when the model has two modes.
//!
//! A round that stays in one mode looks precise, and its own covariance would send θ far into the
//! other, again and again. But a step that overshoots shows how steeply the mean really responds,
//! and later steps assume at least that steepness, until they fall short.

use std::f64::consts::SQRT_2;

use serde::{Deserialize, Serialize};

use crate::numeric::{Matrix, Vector, pseudo_inverse};

/// In standard deviations: an offset below the first is always left to the last Newton step, which mends it with an
/// error far below the aim. One above the second never is, and noise would not give it.
pub(super) const MENDABLE: [f64; 2] = [0.1, 0.5];
/// The response is nearly linear within so many standard deviations. A longer step is cut to the geometric
/// mean of its length and this.
const LINEAR_RANGE: f64 = 2.0;
/// A handful of rounds is usual. After so many, θ is going to and fro between two phases.
const MOST_ROUNDS: u32 = 30;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Corrector {
    /// The last step, and the mean dz that prompted it.
    pub last: Option<(Vector, Vector)>,
    /// k, where k·kᵀ is the covariance that would explain the last overshoot.
    pub steepness: Option<Vector>,
    rounds: u32,
}

impl Corrector {
    /// The change of θ that would make the mean dz 0, and how many standard deviations off that is now.
    pub fn step(&mut self, means: Vector, covariance: &Matrix) -> (Vector, f64) {
        if let Some((step, before)) = self.last.take() {
            if step.dot(&means) > MENDABLE[1] * step.dot(&(covariance * &step)).sqrt() {
                let response = &means - before;
                self.steepness = Some(&response / step.dot(&response).sqrt());
            } else if step.dot(&means) < step.dot(&before) / 2.0 {
                // Most of the offset is left, and θ would creep.
                self.steepness.iter_mut().for_each(|k| *k /= SQRT_2);
            }
        }
        let own = pseudo_inverse(covariance);
        let mut step = -&own * &means;
        let deviations = (-step.dot(&means)).max(0.0).sqrt();
        if let Some(k) = &self.steepness {
            let lacking = 1.0 - k.dot(&(&own * k)).max(1.0).recip();
            step = -pseudo_inverse(&(covariance + k * k.transpose() * lacking)) * &means;
        }
        step /= ((-step.dot(&means)).max(0.0).sqrt() / LINEAR_RANGE).max(1.0).sqrt();
        self.last = Some((step.clone(), means));
        (step, deviations)
    }

    /// Counts a round whose draws are dropped, so many standard deviations off. False if there have been too many, or
    /// the rounds that the budget has left will not do: long steps are cut short.
    pub fn may_begin_again(&mut self, deviations: f64, rounds_left: u64) -> bool {
        self.rounds += 1;
        self.rounds < MOST_ROUNDS && 2.0 * (deviations / LINEAR_RANGE).sqrt() < rounds_left as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two modes of unit variance, at −2 and 8, with equal weights at θ = 0. A round is too short to
    /// see a mode that has less than a twentieth of the weight.
    fn observe(theta: f64) -> (f64, f64) {
        let share = 1.0 / (1.0 + (-10.0 * theta).exp());
        let seen = if (0.05..0.95).contains(&share) { share } else { share.round() };
        (theta - 2.0 + 10.0 * seen, 1.0 + 100.0 * seen * (1.0 - seen))
    }

    #[test]
    fn steps_lengthen_again_once_the_steep_part_is_behind() {
        let (mut theta, mut corrector) = (1.0, Corrector::default());
        corrector.steepness = Some(Vector::from_element(1, 10.0));
        for _ in 0..10 {
            theta += corrector.step(Vector::from_element(1, theta), &Matrix::identity(1, 1)).0[0];
        }
        assert!(theta.abs() < 0.1, "{theta}");
    }

    #[test]
    fn corrections_find_the_estimate_between_two_modes() {
        for start in -20..20 {
            let (mut theta, mut corrector) = (f64::from(start) / 7.0, Corrector::default());
            for _ in 0..15 {
                let (mean, variance) = observe(theta);
                theta +=
                    corrector.step(Vector::from_element(1, mean), &Matrix::from_element(1, 1, variance)).0[0];
            }
            assert!(observe(theta).0.abs() < 0.1, "from {start} to {theta}");
        }
    }
}
