//! Whether the observed statistics lie on the boundary of the convex hull of all that data could have. Then there
//! is no maximum likelihood estimate, though θ far enough out matches them as nearly as any test can tell.
//!
//! Sampling cannot prove a boundary, but it can show one likely; and no estimate is confirmed while it is.

use serde::{Deserialize, Serialize};

use crate::numeric::{Logit, Matrix, dot};

/// The direction is scaled so that the moves which lower the combination least lower it by about 1. A
/// smaller rise than this is an error in the direction.
const LEAST_RISE: f64 = 0.05;

/// A combination of the statistics that no single move from the observed data raises.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Boundary {
    direction: Vec<f64>,
    pub indices: Vec<usize>,
}

impl Boundary {
    pub fn suggested_by(moves: &Logit) -> Option<Self> {
        let direction = moves.recession()?;
        Some(Self { indices: moves.indices_in(&direction), direction: direction.as_slice().to_vec() })
    }

    pub fn is_passed_by(&self, difference: &[f64]) -> bool {
        dot(&self.direction, difference) > LEAST_RISE
    }
}

/// For each parameter, the *grain*: how many logits one standard error of it is worth to the moves that inform it.
///
/// Where those moves are made μ times in a network, it is 1/√μ. On a boundary the mean dz is √μ standard deviations,
/// which shrinks for ever as θ runs off; but times the grain it stays at 1, and at an estimate that product is 0.
pub(super) fn grains(moves: &Logit, theta: &[f64], covariance: &Matrix) -> Vec<f64> {
    let mut sums = vec![[0.0; 2]; theta.len()];
    let along =
        |d: &[(usize, f64)], direction: &[f64]| d.iter().map(|&(at, by)| direction[at] * by).sum::<f64>();
    for (d, offset) in moves.options() {
        let chance = (offset + along(d, theta)).min(0.0).exp();
        for (sums, direction) in sums.iter_mut().zip(covariance.as_slice().chunks(theta.len())) {
            let size = along(d, direction).abs();
            *sums = [sums[0] + chance * size * size, sums[1] + chance * size * size * size];
        }
    }
    let grain =
        |(index, [squares, cubes]): (usize, [f64; 2])| cubes / squares / covariance[(index, index)].sqrt();
    sums.into_iter().enumerate().map(grain).map(|grain| if grain.is_nan() { 0.0 } else { grain }).collect()
}
