//! The hash index of a long row, by which a neighbour is found, added and removed in constant time.

use hashbrown::HashTable;

use super::entry::node_of;
use super::prefetch::prefetch;

/// The filter has at least so many bits for each neighbour, so that it passes few other nodes.
const FILTER_BITS: usize = 8;
const WORDS_PER_LINE: usize = 8;

#[derive(Debug, Clone)]
pub(super) struct Index {
    /// Each neighbour, with the position of its entry.
    positions: HashTable<[u32; 2]>,
    /// Bit `v % bits` is set for each neighbour `v`. Most nodes that are looked for are absent, and this tells so
    /// without a branch. Extra bits cost time, never correctness.
    filter: Box<[u64]>,
    /// How many more neighbours the filter takes before it is made afresh.
    room: usize,
}

/// The rotation brings the product's best bits to where the table looks for its bucket.
#[inline(always)]
fn hash(node: u32) -> u64 {
    u64::from(node).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26)
}

impl Index {
    pub fn new(entries: &[u32]) -> Self {
        let positions = HashTable::with_capacity(entries.len());
        let mut index = Self { positions, filter: Box::default(), room: 0 };
        (0..entries.len()).for_each(|position| index.note(entries, position));
        index.renew_filter(entries);
        index
    }

    #[cold]
    fn renew_filter(&mut self, entries: &[u32]) {
        let words = (2 * FILTER_BITS * entries.len()).div_ceil(64).next_power_of_two();
        (self.filter, self.room) = (vec![0; words].into(), 64 * words / FILTER_BITS - entries.len());
        entries.iter().for_each(|&entry| self.admit(node_of(entry)));
    }

    #[inline(always)]
    fn word(&self, node: u32) -> usize {
        (node as usize >> 6) & self.filter.len().wrapping_sub(1)
    }

    #[inline(always)]
    fn admit(&mut self, node: u32) {
        self.filter[self.word(node)] |= 1 << (node & 63);
    }

    #[inline(always)]
    pub fn may_hold(&self, node: u32) -> bool {
        self.filter[self.word(node)] >> (node & 63) & 1 != 0
    }

    #[inline(always)]
    fn note(&mut self, entries: &[u32], position: usize) {
        let node = node_of(entries[position]);
        self.positions.insert_unique(hash(node), [node, position as u32], |&[node, _]| hash(node));
    }

    /// The position of the node's entry, if it has one.
    #[inline(always)]
    pub fn find(&self, node: u32) -> Option<usize> {
        self.positions.find(hash(node), |&[own, _]| own == node).map(|&[_, position]| position as usize)
    }

    /// Calls `found` with the position among `entries`, and in this row, of each node that is in both.
    #[inline(always)]
    pub fn for_each_shared(&self, entries: &[u32], mut found: impl FnMut(usize, usize)) {
        if self.filter.len() <= WORDS_PER_LINE * entries.len() {
            self.filter.iter().step_by(WORDS_PER_LINE).for_each(|word| prefetch(word));
        }
        for (first, chunk) in (0..).step_by(64).zip(entries.chunks(64)) {
            let passes = |bits: u64, &entry: &u32| bits << 1 | u64::from(self.may_hold(node_of(entry)));
            let mut likely = chunk.iter().rev().fold(0, passes);
            while likely != 0 {
                let position = first + likely.trailing_zeros() as usize;
                if let Some(own) = self.find(node_of(entries[position])) {
                    found(position, own);
                }
                likely &= likely - 1;
            }
        }
    }

    #[inline(always)]
    pub fn prefetch_filter(&self, node: u32) {
        prefetch(&self.filter[self.word(node)]);
    }

    /// Takes in the last of the entries.
    pub fn push(&mut self, entries: &[u32]) {
        let last = entries.len() - 1;
        self.note(entries, last);
        if self.room == 0 {
            return self.renew_filter(entries);
        }
        self.room -= 1;
        self.admit(node_of(entries[last]));
    }

    /// Forgets the entry at this position, which the last one is about to take.
    pub fn swap_remove(&mut self, entries: &[u32], position: usize) {
        let [gone, last] = [position, entries.len() - 1].map(|position| node_of(entries[position]));
        let moved = self.positions.find_mut(hash(last), |&[own, _]| own == last);
        moved.expect("every entry is indexed")[1] = position as u32;
        let entry = self.positions.find_entry(hash(gone), |&[own, _]| own == gone);
        entry.expect("every entry is indexed").remove();
    }
}
