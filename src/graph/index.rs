//! The hash index of a long row, by which a neighbour is found, added and removed in constant time.

use hashbrown::HashTable;

use super::entry::node_of;

/// The filter has at least so many bits for each neighbour, so that it passes few other nodes.
const FILTER_BITS: usize = 8;

#[derive(Debug, Clone)]
pub(super) struct Index {
    /// Positions among the row's entries, hashed by the node that is there.
    positions: HashTable<u32>,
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
        let hash_at = |&position: &u32| hash(node_of(entries[position as usize]));
        self.positions.insert_unique(hash_at(&(position as u32)), position as u32, hash_at);
    }

    /// The position of the node's entry, if it has one.
    #[inline(always)]
    pub fn find(&self, entries: &[u32], node: u32) -> Option<usize> {
        let found = self.positions.find(hash(node), |&position| node_of(entries[position as usize]) == node);
        found.map(|&position| position as usize)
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
        let key =
            |position: usize| (hash(node_of(entries[position])), move |&at: &u32| at == position as u32);
        let ((gone, is_gone), (last, is_last)) = (key(position), key(entries.len() - 1));
        self.positions.find_entry(gone, is_gone).expect("every entry is indexed").remove();
        self.positions.find_mut(last, is_last).into_iter().for_each(|at| *at = position as u32);
    }
}
