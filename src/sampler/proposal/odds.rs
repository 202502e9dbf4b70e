//! The Hastings ratio, and a logarithm that is good enough to settle most decisions.

use std::f64::consts::LN_2;

use crate::graph::{BOTH, Graph, Shared, node_of};

/// The chance of proposing to add a tie, over the chance of proposing to delete it afterwards.
#[derive(Debug, Clone, Copy)]
pub(in crate::sampler) struct Odds {
    pub direct: f64,
    /// What a two-path between the ends adds, if its middle has no third neighbour.
    pub per_path: f64,
    /// Whether the walk starts along a random arc, so that a mutual pair counts twice.
    pub counts_arcs: bool,
    /// Whether they are those of a move of two toggles, each of which then takes their square root.
    pub is_shared: bool,
}

impl Odds {
    #[inline(always)]
    pub fn direct(direct: f64) -> Self {
        Self { direct, per_path: 0.0, counts_arcs: false, is_shared: false }
    }

    /// The odds, given the ends' common neighbours.
    #[inline(always)]
    pub fn given(self, graph: &Graph, shared: &[Shared]) -> f64 {
        if self.per_path == 0.0 {
            return self.own_part(self.direct);
        }
        // A mutual pair is two ties to start from; an undirected path can be walked from either end.
        let mut paths = 0.0;
        for &[entry, _] in shared {
            let starts = if self.counts_arcs { (entry & BOTH).count_ones() } else { 1 };
            paths += f64::from(starts) / (graph.row(node_of(entry)).len() - 1) as f64;
        }
        self.own_part(self.direct + self.per_path * paths)
    }

    /// The greatest odds with so many common neighbours: each adds at most 1 for each way to start.
    #[inline(always)]
    pub fn at_most(self, shared: u32) -> f64 {
        self.own_part(self.direct + self.per_path * f64::from(shared << u32::from(self.counts_arcs)))
    }

    #[inline(always)]
    fn own_part(self, odds: f64) -> f64 {
        if self.is_shared { odds.sqrt() } else { odds }
    }
}

/// The most by which [`rough_ln`] errs, with room for rounding in the sums that it enters.
pub(in crate::sampler) const ROUGHNESS: f64 = 0.0305;

/// A positive float's bits are its binary logarithm, with straight lines between the powers of 2.
#[inline(always)]
pub(in crate::sampler) fn rough_ln(x: f64) -> f64 {
    (x.to_bits() as i64 - 1f64.to_bits() as i64) as f64 * (LN_2 * f64::EPSILON) + 0.03
}

#[test]
fn the_rough_logarithm_keeps_within_its_bound() {
    for x in (-400_000..400_000).map(|step| (f64::from(step) * 1e-4).exp()) {
        assert!((rough_ln(x) - x.ln()).abs() < ROUGHNESS - 1e-4, "{x}");
    }
}
