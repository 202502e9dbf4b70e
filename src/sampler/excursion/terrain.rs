//! What all worms of one kind share in one model: where they draw partners, and where they should spend their time.

use super::partners::{Ends, Way};
use super::tuning::CLOSED;
use crate::graph::Tie;
use crate::model::Model;

/// One for each doubling of a degree.
const DEGREE_CLASSES: usize = 32;
/// The share of steps at closed states, when the anchor must be found again.
const CLOSED_SHARE: f64 = 0.05;
/// Steps in search of a partner, for each in search of a tie to give up. The ties that last longest are the ones
/// that are hard to find, and they are given up as often as they are found.
const SHORT_TIME: f64 = 1.5;

pub(super) struct Terrain {
    pub ends: Ends,
    pub ways: Vec<Way>,
    /// The size of the first way's urn, by which odds are scaled so that weights start near their goal.
    pub stubs: f64,
    /// For each class of state, the share of the steps that it should get.
    pub aims: Vec<f64>,
}

impl Terrain {
    /// Each class gets time in proportion to its part in `movable`, the observed ties that the worm could move.
    pub fn new(model: &Model, ends: Ends, movable: &[Tie]) -> Self {
        let network = &model.network;
        let mut degrees = [0, 1].map(|_| vec![0; network.node_count()]);
        for reading in ends.readings(&network.ties) {
            (0..2).for_each(|end| degrees[end][reading[end] as usize] += 1);
        }
        let mut aims = vec![0.0; 1 + 2 * DEGREE_CLASSES];
        for [t, j] in ends.readings(movable) {
            aims[short_class(degrees[0][t as usize])] += SHORT_TIME;
            aims[surplus_class(degrees[1][j as usize])] += f64::from(ends.partners_are_fixed);
        }
        let closed = if ends.partners_are_fixed { CLOSED_SHARE } else { 0.5 };
        let total = aims.iter().sum::<f64>().max(1.0);
        aims.iter_mut().for_each(|aim| *aim *= (1.0 - closed) / total);
        aims[CLOSED] = closed;
        let stubs = match ends.partners_are_fixed {
            true => ends.readings(&network.ties).count(),
            false => network.node_count(),
        };
        Self { ends, ways: Way::all(model, ends), stubs: stubs as f64, aims }
    }
}

#[inline(always)]
pub(super) fn short_class(degree: u32) -> usize {
    1 + (degree | 1).ilog2() as usize
}

#[inline(always)]
pub(super) fn surplus_class(degree: u32) -> usize {
    DEGREE_CLASSES + short_class(degree)
}
