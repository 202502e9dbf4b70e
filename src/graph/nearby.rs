//! What lies around the tie that is being proposed. Found once, it serves every term and the update.

use super::Shared;
use super::lanes::Scratch;

/// Its lists are reused, so that a proposal allocates nothing.
#[derive(Clone, Default)]
pub(crate) struct Nearby {
    /// The common neighbours of the tie's ends.
    pub shared: Vec<Shared>,
    /// For each tracked shape, the slots of the other ties that have a partner thanks to this one.
    pub owed: Vec<Vec<u32>>,
    /// The same for each of the graph's images.
    pub images: Vec<Nearby>,
    /// For each statistic, where in the list of changes it last stood.
    pub positions: Vec<usize>,
    /// For finding the common neighbours.
    pub(super) scratch: Scratch,
    /// For counting two-paths: a count and a mark for each node, 0 between uses, and a list of nodes.
    pub(super) counts: Vec<u32>,
    pub(super) marks: Vec<u8>,
    pub(super) nodes: Vec<u32>,
}

impl Nearby {
    /// For a tie whose ends have no common neighbour.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.shared.clear();
        self.owed.iter_mut().for_each(Vec::clear);
    }
}
