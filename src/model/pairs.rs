//! The ordered pairs of a sender and a receiver in the same block, from which random ones are drawn.

use rand::Rng;

use crate::family::{Generator, scaled};
use crate::graph::Lists;

#[derive(Clone)]
pub(crate) struct Pairs {
    /// The senders of each block, and the receivers.
    members: [Lists; 2],
    /// The number of each block's first pair, and then the number of pairs.
    starts: Vec<usize>,
    has_blocks: bool,
    /// The first sender if they are consecutive, and likewise the first receiver. That spares a draw a look-up.
    firsts: [Option<u32>; 2],
}

impl Pairs {
    /// `blocks` has a code for each node, or is empty if all are in one.
    pub(super) fn new(ends: [Vec<u32>; 2], blocks: &[u32]) -> Self {
        let in_block = |&node: &u32| [blocks.get(node as usize).copied().unwrap_or(0), node];
        let members = ends.each_ref().map(|nodes| Lists::new(nodes.iter().map(in_block)));
        let mut starts = vec![0];
        for block in 0..=blocks.iter().copied().max().unwrap_or(0) {
            starts.push(starts[block as usize] + members[0].get(block).len() * members[1].get(block).len());
        }
        let firsts =
            ends.map(|nodes| nodes.first().copied().filter(|_| nodes.is_sorted_by(|a, b| a + 1 == *b)));
        Self { members, starts, has_blocks: !blocks.is_empty(), firsts }
    }

    /// All the senders in order, and all the receivers.
    pub fn ends(&self) -> [Vec<u32>; 2] {
        let mut ends = self.members.each_ref().map(|members| members.nodes().to_vec());
        ends.iter_mut().for_each(|nodes| nodes.sort_unstable());
        ends
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// Not inlined, so that it adds nothing to the loop of a model without blocks.
    #[inline(never)]
    pub fn get(&self, number: usize) -> [u32; 2] {
        let block = self.starts.partition_point(|&start| start <= number) - 1;
        let [senders, receivers] = self.members.each_ref().map(|members| members.get(block as u32));
        let within = number - self.starts[block];
        [senders[within / receivers.len()], receivers[within % receivers.len()]]
    }

    #[inline(always)]
    pub fn draw(&self, generator: &mut Generator) -> [u32; 2] {
        if self.has_blocks {
            return self.get(scaled(generator.next_u64(), self.len()));
        }
        [0, 1].map(|end| {
            let nodes = self.members[end].nodes();
            let index = scaled(generator.next_u64(), nodes.len());
            self.firsts[end].map_or_else(|| nodes[index], |first| first + index as u32)
        })
    }
}
