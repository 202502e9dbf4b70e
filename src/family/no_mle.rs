//! The proofs that a model has no maximum likelihood estimate.

use serde::{Deserialize, Serialize};

/// Why there is no estimate, with the names of the terms at fault. Checkpoints and `run.json` store it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum NoMle {
    /// A count is 0.
    AtZero(String),
    /// No data have a more extreme value of some combination of these.
    AtBound(Vec<String>),
    /// The same for the pseudo-likelihood, which says nothing of the likelihood.
    Separated(Vec<String>),
    /// With missing ties, the likelihood is highest as these go to infinity.
    Ridge(Vec<String>),
    /// These only ever move together; or, if it is one, never.
    Collinear(Vec<String>),
    /// In the words of a model that knows its own bounds, or of an earlier format.
    #[serde(untagged)]
    Stated(String),
}

impl NoMle {
    pub fn terms(&self) -> &[String] {
        match self {
            Self::AtZero(name) => std::slice::from_ref(name),
            Self::AtBound(names) | Self::Separated(names) | Self::Ridge(names) | Self::Collinear(names) => {
                names
            }
            Self::Stated(_) => &[],
        }
    }
}
