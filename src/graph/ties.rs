//! The ties of a graph in slots, for drawing one at random, with a hash index from tie to slot.
//!
//! A toggle beside hubs looks up dozens of ties that are known to be present, and each read of memory is a
//! wait. A general hash table reads three places for one. This one reads a single line: it is ordered by hash
//! (Amble and Knuth 1974), so equal hashes are neighbours, and a hash that has no twin needs no check of its tie.

use super::Tie;
use super::prefetch::prefetch;

/// Sorts after every cell that is in use.
const EMPTY: u64 = u64::MAX;
/// Cells that are compared at once. So many empty ones end the table.
const WINDOW: usize = 4;
/// Cells for each ten ties when the table is made, and the fewest before it is made again.
const ROOMY: usize = 15;
const CROWDED: usize = 12;
/// Up to so many cells the table is in the cache anyway, and gets four times the room for shorter searches.
const SMALL: usize = 1 << 15;

#[derive(Clone)]
pub(super) struct Ties {
    slots: Vec<Tie>,
    /// A tie's hash in the high half and its slot in the low, in order of hash. Each is at its home or as soon
    /// after it as the order allows.
    cells: Vec<u64>,
    /// The number of cells that are some hash's home.
    homes: usize,
}

/// In the high half of a cell, and below that of [`EMPTY`].
#[inline(always)]
fn hash([from, to]: Tie) -> u64 {
    let product = u128::from(u64::from(from) << 32 | u64::from(to)) * 0x9E37_79B9_7F4A_7C15;
    ((product >> 64) as u64 ^ product as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 33 << 33
}

#[inline(always)]
fn has_hash(cell: u64, hash: u64) -> bool {
    cell >> 32 == hash >> 32
}

impl Ties {
    pub fn new(slots: Vec<Tie>) -> Self {
        let mut ties = Self { slots, cells: vec![], homes: 0 };
        ties.index_all();
        ties
    }

    #[cold]
    fn index_all(&mut self) {
        let roomy = self.slots.len() * ROOMY / 10 + WINDOW;
        self.homes = roomy.max(SMALL.min(4 * roomy));
        // The old table goes first, so that there are never two; the spare cells take what spills past the end.
        self.cells = vec![];
        self.cells.reserve_exact(self.homes + 64 * WINDOW);
        self.cells.resize(self.homes + WINDOW, EMPTY);
        (0..self.slots.len()).for_each(|slot| self.index(slot));
    }

    #[inline(always)]
    pub fn slots(&self) -> &[Tie] {
        &self.slots
    }

    #[inline(always)]
    fn home(&self, cell: u64) -> usize {
        (((cell >> 32) * self.homes as u64) >> 32) as usize
    }

    /// Where the first cell with this hash is or would go.
    #[inline(always)]
    fn position(&self, hash: u64) -> usize {
        let mut at = self.home(hash);
        loop {
            let before: usize =
                self.cells[at..at + WINDOW].iter().map(|&cell| usize::from(cell < hash)).sum();
            at += before;
            if before < WINDOW {
                return at;
            }
        }
    }

    /// Where the cell of the tie in this slot is.
    #[inline(always)]
    fn cell_of(&self, slot: usize) -> usize {
        let mut at = self.home(hash(self.slots[slot]));
        while self.cells[at] as u32 != slot as u32 {
            at += 1;
        }
        at
    }

    #[inline(always)]
    pub fn prefetch(&self, tie: Tie) {
        prefetch(self.cells.as_ptr().wrapping_add(self.home(hash(tie))));
    }

    #[inline(always)]
    pub fn slot(&self, tie: Tie) -> Option<usize> {
        let hash = hash(tie);
        let twins = self.cells[self.position(hash)..].iter().take_while(|&&cell| has_hash(cell, hash));
        twins.map(|&cell| cell as u32 as usize).find(|&slot| self.slots[slot] == tie)
    }

    /// [`Ties::slot`] for a tie that is present.
    #[inline(always)]
    pub fn slot_of_present(&self, tie: Tie) -> u32 {
        let hash = hash(tie);
        let at = self.position(hash);
        if has_hash(self.cells[at + 1], hash) {
            return self.slot(tie).expect("the tie is present") as u32;
        }
        self.cells[at] as u32
    }

    /// Puts an absent tie in a new last slot.
    #[inline(always)]
    pub fn push(&mut self, tie: Tie) {
        self.slots.push(tie);
        if self.slots.len() * CROWDED > self.homes * 10 {
            return self.index_all();
        }
        self.index(self.slots.len() - 1);
    }

    #[inline(always)]
    fn index(&mut self, slot: usize) {
        let hash = hash(self.slots[slot]);
        let (mut at, mut carried) = (self.home(hash), hash | slot as u64);
        while carried != EMPTY {
            (self.cells[at], carried) = (self.cells[at].min(carried), self.cells[at].max(carried));
            at += 1;
        }
        if at + WINDOW > self.cells.len() {
            self.cells.push(EMPTY);
        }
    }

    /// Empties a slot and moves the last tie into it.
    #[inline(always)]
    pub fn swap_remove(&mut self, slot: usize) {
        let mut at = self.cell_of(slot);
        while self.cells[at + 1] != EMPTY && self.home(self.cells[at + 1]) <= at {
            self.cells[at] = self.cells[at + 1];
            at += 1;
        }
        self.cells[at] = EMPTY;
        let last = self.slots.len() - 1;
        if slot != last {
            let at = self.cell_of(last);
            self.cells[at] ^= (last ^ slot) as u64;
        }
        self.slots.swap_remove(slot);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn every_tie_is_found_in_its_slot_even_among_twins() {
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        // Among 250,000 ties, about fifteen pairs share their 31 bits of hash.
        let mut by_hash: HashMap<u64, Vec<Tie>> = HashMap::new();
        (0..250_000)
            .for_each(|n| by_hash.entry(hash([n / 500, n % 500])).or_default().push([n / 500, n % 500]));
        let mut pool: Vec<Tie> = by_hash.into_values().filter(|ties| ties.len() > 1).flatten().collect();
        assert!(pool.len() >= 10);
        pool.sort_unstable();
        pool.extend((0..300).map(|n| [1000 + n / 20, n % 20]));

        let (mut ties, mut plain) = (Ties::new(vec![]), vec![]);
        for _ in 0..20_000 {
            let tie = pool[generator.random_range(0..pool.len())];
            let slot = plain.iter().position(|&known| known == tie);
            assert_eq!(ties.slot(tie), slot);
            match slot {
                Some(slot) => {
                    assert_eq!(ties.slot_of_present(tie) as usize, slot);
                    ties.swap_remove(slot);
                    plain.swap_remove(slot);
                }
                None => {
                    ties.push(tie);
                    plain.push(tie);
                }
            }
            assert_eq!(ties.slots(), plain);
        }
    }
}
