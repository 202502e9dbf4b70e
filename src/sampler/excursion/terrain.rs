//! What all worms of one kind share in one model: where they draw partners, and where they should spend their time.

use hashbrown::HashMap;

use super::partners::{Ends, Way};
use super::tuning::CLOSED;
use crate::graph::{Graph, Tie, prefetch};
use crate::model::Model;

/// Where classes part, in a node's degree in the other direction over its degree in the one that moves. Under
/// reciprocity an arc is worth far more to a node that has an arc to return, and most if the two degrees are equal.
/// With one weight for all, the worm would seldom visit the nodes to which it is worth least.
const BALANCES: [f64; 7] = [0.1, 0.6, 0.8, 1.0, 1f64.next_up(), 1.25, 2.0];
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
    /// For each node, the classes of the states that are short at it, and that have a surplus at it.
    classes: Vec<[u16; 2]>,
}

impl Terrain {
    /// Each class gets time in proportion to its part in `movable`, the observed ties that the worm could move.
    pub fn new(model: &Model, ends: Ends, movable: &[Tie]) -> Self {
        let network = &model.network;
        let (classes, count) = classes(model, ends);
        let mut aims = vec![0.0; count];
        for [t, j] in ends.readings(movable) {
            aims[usize::from(classes[t as usize][0])] += SHORT_TIME;
            aims[usize::from(classes[j as usize][1])] += f64::from(ends.partners_are_fixed);
        }
        let closed = if ends.partners_are_fixed { CLOSED_SHARE } else { 0.5 };
        let total = aims.iter().sum::<f64>().max(1.0);
        aims.iter_mut().for_each(|aim| *aim *= (1.0 - closed) / total);
        aims[CLOSED] = closed;
        let stubs = match ends.partners_are_fixed {
            true => ends.readings(&network.ties).count(),
            false => network.node_count(),
        };
        Self { ends, ways: Way::all(model, ends), stubs: stubs as f64, aims, classes }
    }

    /// Starts to load what a step at this node reads first: its row, its classes and its groups.
    #[inline(always)]
    pub fn prefetch(&self, graph: &Graph, node: u32) {
        graph.prefetch_row(node);
        prefetch(self.classes.as_ptr().wrapping_add(node as usize));
        for way in &self.ways {
            if let Way::Group { codes, .. } = way {
                codes.get(node as usize).into_iter().for_each(|code| prefetch(code));
            }
        }
    }

    #[inline(always)]
    pub fn short_class(&self, t: u32) -> usize {
        self.classes[t as usize][0].into()
    }

    #[inline(always)]
    pub fn surplus_class(&self, j: u32) -> usize {
        self.classes[j as usize][1].into()
    }
}

/// Each node's two classes, by the doubling of its observed degree and by its [balance](BALANCES); and the number
/// of classes, with the closed states'.
fn classes(model: &Model, ends: Ends) -> (Vec<[u16; 2]>, usize) {
    let mut degrees = vec![[0u32; 2]; model.network.node_count()];
    for reading in ends.readings(&model.network.ties) {
        (0..2).for_each(|end| degrees[reading[end] as usize][end] += 1);
    }
    let mut numbers = HashMap::new();
    let mut class = |degrees: &[u32; 2], end: usize| {
        let [own, other] = [degrees[end].max(1), degrees[1 - end]];
        let balance = BALANCES.partition_point(|&cut| cut <= f64::from(other) / f64::from(own));
        let next = (CLOSED + 1 + numbers.len()) as u16;
        *numbers.entry((end, own.ilog2(), balance)).or_insert(next)
    };
    let classes = degrees.iter().map(|degrees| [0, 1].map(|end| class(degrees, end))).collect();
    (classes, 1 + numbers.len())
}
