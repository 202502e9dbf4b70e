//! What a chain's state tells of its mixing: how much of the data it still holds, and where it has run off to.

use serde::{Deserialize, Serialize};

use crate::numeric::mean;

/// How much of the observed data a state still holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Overlap {
    /// The share of observed ties that are present.
    pub share: f64,
    /// The share that a chain which had forgotten them would have by chance.
    pub by_chance: f64,
}

impl Overlap {
    pub fn mean<'a>(overlaps: impl Iterator<Item = &'a Self>) -> Option<Self> {
        let (shares, chances): (Vec<f64>, Vec<f64>) =
            overlaps.map(|overlap| (overlap.share, overlap.by_chance)).unzip();
        (!shares.is_empty()).then(|| Self { share: mean(&shares), by_chance: mean(&chances) })
    }

    /// The excess over chance, in units of what counts as forgotten. The chance share is only
    /// approximate, so the allowance grows with it.
    pub fn excess(self) -> f64 {
        (self.share - self.by_chance) / (0.04 + 0.25 * self.by_chance.min(1.0 - self.by_chance))
    }
}

/// Where a chain has run off to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Runaway {
    Empty,
    Full,
    Clique,
}

impl Runaway {
    pub fn destination(self) -> &'static str {
        match self {
            Self::Empty => "an empty network",
            Self::Full => "a full network",
            Self::Clique => "a clique-like network",
        }
    }
}
