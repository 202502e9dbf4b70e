//! Folds: a division of the dyads by a hash of their ends' labels.
//!
//! It owes nothing to the ties, the seed or the order of a file's rows, and both arcs of a dyad are in one fold. The
//! law of one fold given the rest is an exponential family with the model's θ and change statistics.

use std::sync::Arc;

use super::{Model, SampleSpace, fixed_first};
use crate::family::scaled;
use crate::graph::{Graph, Network, Tie};
use crate::numeric::scramble;

#[derive(Clone)]
pub(crate) struct Fold {
    /// A hash of each node's label.
    keys: Arc<[u32]>,
    /// It is this one, counted from 0, of so many.
    pub number: usize,
    pub count: usize,
}

impl Fold {
    /// All the folds of a division into so many. Stored runs depend on this hash, so it never changes.
    pub fn all(network: &Network, count: usize) -> Vec<Self> {
        let key = |node| scramble(crc32fast::hash(network.label(node).as_bytes()).into()) as u32;
        let keys: Arc<[u32]> = (0..network.nodes).map(key).collect();
        (0..count).map(|number| Self { keys: keys.clone(), number, count }).collect()
    }

    #[inline(always)]
    pub fn contains(&self, tie: Tie) -> bool {
        let [from, to] = tie.map(|node| u64::from(self.keys[node as usize]));
        scaled(scramble(from + to), self.count) == self.number
    }
}

impl Model {
    /// The model of one fold's dyads, with all others held as they were observed.
    pub(crate) fn in_fold(&self, fold: &Fold) -> Self {
        let space = Arc::new(SampleSpace { fold: Some(fold.clone()), ..SampleSpace::clone(&self.space) });
        let (ties, tracking) = (fixed_first(&self.network, &space), &self.statistics.tracking);
        Self {
            fixed_ties: ties.partition_point(|&tie| !space.is_free(tie)),
            counts: Arc::new(Graph::new(&self.network, ties, tracking).counts),
            space,
            enumeration: Arc::default(),
            derived: Arc::default(),
            ..self.clone()
        }
    }
}
