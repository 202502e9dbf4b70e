//! Folds: a division of the dyads by a hash of their ends' labels.
//!
//! It owes nothing to the ties, the seed or the order of a file's rows, and both arcs of a dyad are in one fold. The
//! law of one fold given the rest is an exponential family with the model's θ and change statistics.

use std::sync::Arc;

use crate::family::scaled;
use crate::graph::{Network, Tie};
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
