//! What is known of a parameter before it is estimated.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::no_mle::NoMle;

/// The decays at which a sampler works; one beyond is taken as the nearest of them. Only those from 0
/// on are estimates, but a chain must be free to pass below. At −ln 2 the weights would cease to decay,
/// and at 6 the first twenty differ by a twentieth.
pub(crate) const DECAYS: RangeInclusive<f64> = -0.5..=6.0;

/// One parameter of a model, in the order asked for.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct TermInfo {
    pub name: String,
    pub observed: f64,
    /// The value of an offset. An infinite one has a finite stand-in here, which JSON can hold.
    pub fixed: Option<f64>,
    /// The sign of an infinite offset or estimate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub infinite: Option<i8>,
    /// Whether the constraints leave the statistic no room.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub constant: bool,
    /// Whether it is the decay of the term before it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub decay: bool,
    /// Why the whole fit's verdict is `no-mle` on this term's account.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub no_mle: Option<NoMle>,
    /// Whether its name singles out a node. Older runs do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub personal: Option<bool>,
}

impl TermInfo {
    pub fn estimated(name: String, observed: f64) -> Self {
        Self { name, observed, personal: Some(false), ..Self::default() }
    }

    /// Whether it has an index in θ.
    pub fn is_estimated(&self) -> bool {
        self.fixed.is_none() && self.infinite.is_none() && !self.constant
    }
}
