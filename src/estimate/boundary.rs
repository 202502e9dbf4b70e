//! Whether the observed statistics lie on the boundary of the convex hull of all that data could have. Then there
//! is no maximum likelihood estimate, though θ far enough out matches them as nearly as any test can tell.
//!
//! Sampling cannot prove a boundary, but it can show one likely; and no estimate is confirmed while it is.

use serde::{Deserialize, Serialize};

use crate::numeric::{Logit, dot};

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
