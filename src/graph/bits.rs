//! The adjacency matrix of a small network, for counting any pair's partners without a search.
//!
//! A table of the counts themselves is no quicker: its cache misses cost as much as this counting.

use super::entry::OUT;
use super::{Kind, Network, Shape, Tie};

type Block = [u64; 8];
const BLOCK_BITS: usize = 512;

#[derive(Clone)]
pub(super) struct Bits {
    /// Each node's successors; then, in a directed network, each node's predecessors.
    blocks: Vec<Block>,
    per_row: usize,
    /// Where the predecessors begin. An undirected network's are its successors.
    inward: usize,
}

impl Bits {
    /// Whether a row of bits is quicker to scan than a list of neighbours. At most 16 MB.
    pub fn suit(network: &Network) -> bool {
        let nodes = network.node_count();
        nodes <= 2048 || nodes <= 8192 && nodes * nodes <= 256 * network.tie_count()
    }

    pub fn new(kind: Kind, nodes: usize, ties: &[Tie]) -> Self {
        let per_row = nodes.div_ceil(BLOCK_BITS);
        let inward = if kind.is_directed() { nodes * per_row } else { 0 };
        let mut bits = Self { blocks: vec![[0; 8]; inward + nodes * per_row], per_row, inward };
        ties.iter().for_each(|&tie| bits.toggle(tie));
        bits
    }

    /// Loops are left out: a node is never its own partner.
    #[inline(always)]
    pub fn toggle(&mut self, [from, to]: Tie) {
        for (first, node, other) in
            [(0, from as usize, to as usize), (self.inward, to as usize, from as usize)]
        {
            let block = &mut self.blocks[first + node * self.per_row + other / BLOCK_BITS];
            block[other / 64 % 8] ^= u64::from(from != to) << (other % 64);
        }
    }

    #[inline(always)]
    fn row(&self, node: u32, direction: u32) -> &[Block] {
        let first = if direction == OUT { 0 } else { self.inward };
        &self.blocks[first + node as usize * self.per_row..][..self.per_row]
    }

    #[inline(always)]
    pub fn count_partners(&self, shape: Shape, x: u32, y: u32) -> u32 {
        let mut counts = [0; 8];
        for (a, b) in self.row(x, shape.first).iter().zip(self.row(y, shape.second)) {
            for word in 0..8 {
                counts[word] += u64::from((a[word] & b[word]).count_ones());
            }
        }
        counts.iter().sum::<u64>() as u32
    }
}
