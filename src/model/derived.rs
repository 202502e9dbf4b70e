//! What a model works out when it is first needed, and then keeps. Each is made by the file that it names.

use std::sync::OnceLock;

use crate::family::Exact;
use crate::graph::Tie;
use crate::numeric::Vector;

/// What depends on which terms are estimated.
#[derive(Default)]
pub(super) struct Derived {
    pub(super) dyad_independent: OnceLock<Solution>,
    pub(super) watch: OnceLock<Watch>,
    pub(super) observed_share: OnceLock<f64>,
}

/// Of the [dyad-independent part](super::dyad_independent).
pub(crate) struct Solution {
    /// The numbers of the statistics that are together at a bound.
    pub at_bound: Vec<usize>,
    /// Those of them that are at a bound of their own, each with the sign of its infinite estimate.
    pub infinite: Vec<(usize, i8)>,
    pub exact: Option<Exact>,
    /// By column.
    pub theta: Vector,
}

/// The observed ties that are [watched](super::watch).
pub(crate) struct Watch {
    /// The whole sample, then its core.
    pub(super) groups: Vec<Group>,
    /// With those that the unobserved dyads may be expected to hold.
    pub(super) observed_ties: f64,
    pub(super) closing_share: f64,
}

pub(super) struct Group {
    pub(super) ties: Vec<Tie>,
    pub(super) twins: Vec<Tie>,
    pub(super) independent_chance: f64,
}

/// [Every network](super::enumeration) in a tiny sample space.
pub(crate) struct Enumeration {
    pub(super) classes: Vec<Class>,
}

/// The networks that have the same statistics.
pub(super) struct Class {
    pub(super) statistics: Vec<f64>,
    /// How many they are, and how many agree with what was observed.
    pub(super) counts: [f64; 2],
}
