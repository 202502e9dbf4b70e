//! Numbers for the nodes of an edge list: provisional while it is read, then final.

use std::borrow::Cow;

use hashbrown::HashMap;

use crate::graph::Labels;
use crate::read::cells;

pub trait NodeIndex<'a>: Sized {
    /// An index for a file of this many bytes.
    fn new(bytes: usize) -> Self;
    /// Nothing if this kind of index cannot hold the name.
    fn named(&mut self, name: Cow<'a, str>) -> Option<u32>;
    fn numbered(&mut self, number: u64) -> u32;
    fn len(&self) -> usize;
    /// Settles the order, once every node is known.
    fn sort(&mut self) {}
    /// The final number of a node, after [`Self::sort`].
    fn rank(&self, node: u32) -> u32 {
        node
    }
    /// The labels of one mode after the other.
    fn labels(modes: Vec<Self>) -> Labels;
}

/// Marks the provisional number of a node that is too large for the bit set.
const LARGE: u32 = 1 << 31;

/// Nodes that are all numbers; they end up in numeric order.
///
/// A number below `small` stands for itself and sets one bit. Unlike a table or a hash map, the bits of
/// millions of nodes stay in the cache.
#[derive(Default)]
pub struct Numbers {
    small: u64,
    seen: Vec<u64>,
    /// For each word of `seen`, how many bits are set before it.
    before: Vec<u32>,
    large: HashMap<u64, u32>,
    large_ranks: Vec<u32>,
    sorted: Vec<u64>,
}

impl<'a> NodeIndex<'a> for Numbers {
    fn new(bytes: usize) -> Self {
        Self { small: (bytes as u64).min(LARGE.into()), ..Self::default() }
    }

    fn named(&mut self, name: Cow<'a, str>) -> Option<u32> {
        cells::node_number(&name).map(|number| self.numbered(number))
    }

    #[inline]
    fn numbered(&mut self, number: u64) -> u32 {
        if number >= self.small {
            let next = self.large.len() as u32;
            return LARGE | *self.large.entry(number).or_insert(next);
        }
        let word = number as usize / 64;
        if word >= self.seen.len() {
            self.seen.resize(word + 1, 0);
        }
        self.seen[word] |= 1 << (number % 64);
        number as u32
    }

    fn len(&self) -> usize {
        self.large.len() + self.seen.iter().map(|word| word.count_ones() as usize).sum::<usize>()
    }

    fn sort(&mut self) {
        self.sorted.reserve_exact(self.len());
        for (&word, start) in self.seen.iter().zip((0..).step_by(64)) {
            self.before.push(self.sorted.len() as u32);
            self.sorted.extend((0..64).filter(|bit| word >> bit & 1 == 1).map(|bit| start + bit));
        }
        let mut large: Vec<(u64, u32)> = std::mem::take(&mut self.large).into_iter().collect();
        large.sort_unstable();
        self.large_ranks = vec![0; large.len()];
        for (number, node) in large {
            self.large_ranks[node as usize] = self.sorted.len() as u32;
            self.sorted.push(number);
        }
    }

    #[inline]
    fn rank(&self, node: u32) -> u32 {
        if node >= LARGE {
            return self.large_ranks[(node - LARGE) as usize];
        }
        let word = node as usize / 64;
        self.before[word] + (self.seen[word] & ((1 << (node % 64)) - 1)).count_ones()
    }

    fn labels(modes: Vec<Self>) -> Labels {
        Labels::from_numbers(modes.into_iter().flat_map(|mode| mode.sorted).collect())
    }
}

/// Nodes with any names; they stay in order of first appearance.
#[derive(Default)]
pub struct Names<'a> {
    nodes: HashMap<Cow<'a, str>, u32>,
}

impl<'a> Names<'a> {
    pub fn node(&mut self, name: Cow<'a, str>) -> u32 {
        let next = self.nodes.len() as u32;
        *self.nodes.entry(name).or_insert(next)
    }

    pub fn get(&self, name: &str) -> Option<u32> {
        self.nodes.get(name).copied()
    }

    pub fn into_names(self) -> Vec<String> {
        let mut names = vec![String::new(); self.nodes.len()];
        for (name, node) in self.nodes {
            names[node as usize] = name.into_owned();
        }
        names
    }
}

impl<'a> NodeIndex<'a> for Names<'a> {
    fn new(_: usize) -> Self {
        Self::default()
    }

    fn named(&mut self, name: Cow<'a, str>) -> Option<u32> {
        Some(self.node(name))
    }

    fn numbered(&mut self, number: u64) -> u32 {
        self.node(number.to_string().into())
    }

    fn len(&self) -> usize {
        self.nodes.len()
    }

    fn labels(modes: Vec<Self>) -> Labels {
        Labels::from_names(modes.into_iter().flat_map(Self::into_names).collect())
    }
}
