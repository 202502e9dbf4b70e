//! Numbers for the nodes of an edge list: provisional while it is read, then final.

use std::borrow::Cow;

use crate::read::formats::common::*;

/// Marks the provisional number of a node that is too large for the bit set.
const LARGE: u32 = 1 << 31;

/// The nodes of one mode. Numbers end up in numeric order, and names stay in order of first appearance.
///
/// A number below `small` stands for itself and sets one bit. Unlike a table or a hash map, the bits of
/// millions of nodes stay in the cache.
#[derive(Default)]
pub struct Index<'a> {
    has_names: bool,
    names: HashMap<Cow<'a, str>, u32>,
    small: u64,
    seen: Vec<u64>,
    large: HashMap<u64, u32>,
    /// The final numbers of the mode's first node, of the first in each word of `seen`, and of each of `large`.
    start: u32,
    word_ranks: Vec<u32>,
    large_ranks: Vec<u32>,
}

impl<'a> Index<'a> {
    pub fn new(has_names: bool, file_bytes: usize) -> Self {
        let small = if has_names { 0 } else { (file_bytes as u64).min(LARGE.into()) };
        Self { has_names, small, ..Self::default() }
    }

    /// Nothing if the index is one of numbers, and this is a name.
    pub fn node(&mut self, name: Cow<'a, str>) -> Option<u32> {
        if self.has_names { Some(self.named(name)) } else { Some(self.numbered(cells::node_number(&name)?)) }
    }

    fn named(&mut self, name: Cow<'a, str>) -> u32 {
        let next = self.names.len() as u32;
        *self.names.entry(name).or_insert(next)
    }

    #[inline]
    pub fn numbered(&mut self, number: u64) -> u32 {
        if number < self.small {
            let word = number as usize / 64;
            if word >= self.seen.len() {
                self.seen.resize(word + 1, 0);
            }
            self.seen[word] |= 1 << (number % 64);
            number as u32
        } else if self.has_names {
            self.named(number.to_string().into())
        } else {
            let next = self.large.len() as u32;
            LARGE | *self.large.entry(number).or_insert(next)
        }
    }

    /// Settles the order, and adds the labels to those of the mode before.
    fn sort(&mut self, numbers: &mut Vec<u64>, names: &mut Vec<String>) {
        self.start = (numbers.len() + names.len()) as u32;
        names.resize(names.len() + self.names.len(), String::new());
        self.names.drain().for_each(|(name, node)| names[(self.start + node) as usize] = name.into());
        let small: usize = self.seen.iter().map(|word| word.count_ones() as usize).sum();
        numbers.reserve_exact(small + self.large.len());
        for (&word, start) in self.seen.iter().zip((0..).step_by(64)) {
            self.word_ranks.push(numbers.len() as u32);
            numbers.extend((0..64).filter(|bit| word >> bit & 1 == 1).map(|bit| start + bit));
        }
        let mut large: Vec<(u64, u32)> = std::mem::take(&mut self.large).into_iter().collect();
        large.sort_unstable();
        self.large_ranks = vec![0; large.len()];
        for (number, node) in large {
            self.large_ranks[node as usize] = numbers.len() as u32;
            numbers.push(number);
        }
    }

    #[inline]
    fn rank(&self, node: u32) -> u32 {
        match node as usize / 64 {
            _ if self.has_names => self.start + node,
            _ if node >= LARGE => self.large_ranks[(node - LARGE) as usize],
            word => self.word_ranks[word] + (self.seen[word] & ((1 << (node % 64)) - 1)).count_ones(),
        }
    }
}

/// The network of ties that run from the first of `modes` to the last.
pub fn draft(mut modes: Vec<Index>, mut ties: Ties, file_bytes: usize) -> Parsed<Draft> {
    let (mut numbers, mut names) = (Vec::new(), Vec::new());
    modes.iter_mut().for_each(|mode| mode.sort(&mut numbers, &mut names));
    let nodes = limits::nodes((numbers.len() + names.len()) as u64, file_bytes)?;
    let (senders, receivers) = (&modes[0], &modes[modes.len() - 1]);
    ties.renumber(|[from, to]| [senders.rank(from), receivers.rank(to)]);
    let labels = if senders.has_names { Labels::from_names(names) } else { Labels::from_numbers(numbers) };
    Ok(Draft { labels, first_mode: modes.get(1).map(|second| second.start), ..Draft::new(nodes, ties) })
}
