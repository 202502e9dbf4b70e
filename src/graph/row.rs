//! One node's neighbours, and the intersection of two such rows.
//!
//! In- and out-neighbours share one list, with the direction in each entry's low bits. One intersection
//! then serves every kind of triangle and two-path. Each entry has the slots of its ties beside it, so the
//! intersection also finds where their counts are kept.
//!
//! A long row is *hashed*: it has an [`Index`], and its entries are in any order. A short one is sorted, since
//! searching and shifting a few cache lines is quicker still. Either way a toggle takes bounded time.

use super::entry::{BOTH, IN, OUT, node_of};
use super::index::Index;
use super::lanes::{self, LANES, PAD, Padded, Scratch, lanes_where, room};
use super::prefetch::prefetch;

/// A row is hashed when it grows past this, and sorted again when it has shrunk to half. Shorter ones are intersected
/// more quickly by a merge: on Epinions a limit of 128 costs a tenth more time.
const LONGEST_SORTED: usize = 512;
/// As many as the row's cache line has room for.
const SIGNATURE_BITS: u32 = 192;
/// A toggle touches the entries and the last of the slots. So many cache lines of each hold a typical row's, and the
/// processor streams the rest of a longer one.
const LINES_AHEAD: usize = 3;
const CELLS_PER_LINE: usize = 16;

/// Everything that most proposals need to know about a node, in one cache line.
#[derive(Debug, Clone, Default)]
#[repr(align(64))]
pub(crate) struct Row {
    /// The entries, never of the row's own node; then at least [`LANES`] of [`PAD`]; then, from
    /// `first_slot` on, two cells for each entry: the slots of its outward tie and of its inward one.
    cells: Box<[u32]>,
    len: u32,
    first_slot: u32,
    /// Degrees count loops.
    pub out_degree: u32,
    pub in_degree: u32,
    /// Bit `v % SIGNATURE_BITS` is set for each neighbour `v`. Extra bits cost time, never correctness.
    signature: [u64; SIGNATURE_BITS as usize / 64],
    index: Option<Box<Index>>,
}

#[inline(always)]
fn signature_bit(node: u32) -> (usize, u64) {
    ((node % SIGNATURE_BITS / 64) as usize, 1 << (node & 63))
}

impl Row {
    #[inline(always)]
    pub fn entries(&self) -> &[u32] {
        &self.cells[..self.len()]
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn is_hashed(&self) -> bool {
        self.index.is_some()
    }

    #[inline(always)]
    fn padded(&self) -> Padded<'_> {
        Padded { cells: &self.cells, len: self.len() }
    }

    #[inline(always)]
    pub(super) fn prefetch_cells(&self) {
        if let Some(index) = &self.index {
            return prefetch::<Index>(&**index);
        }
        for line in 0..LINES_AHEAD {
            prefetch(self.cells.as_ptr().wrapping_add(self.len().min(line * CELLS_PER_LINE)));
        }
        let (first, last) = (self.slot_cell(0, OUT), self.slot_cell(self.len(), OUT));
        for line in 0..LINES_AHEAD {
            prefetch(self.cells.as_ptr().wrapping_add(last.saturating_sub(line * CELLS_PER_LINE).max(first)));
        }
    }

    #[inline(always)]
    fn prefetch_at(&self, position: usize) {
        prefetch(self.cells.as_ptr().wrapping_add(position));
        prefetch(self.cells.as_ptr().wrapping_add(self.slot_cell(position, OUT)));
    }

    /// Loads what a hashed row's tie with this node will touch. Unlike a prefetch, it waits for the table.
    #[inline(always)]
    pub(super) fn fetch_tie(&self, node: u32) {
        if let Some(index) = &self.index {
            index.prefetch_filter(node);
            self.prefetch_at(index.find(node).unwrap_or(self.len()));
        }
    }

    /// The degree in one direction.
    #[inline(always)]
    pub fn degree(&self, direction: u32) -> u32 {
        if direction == OUT { self.out_degree } else { self.in_degree }
    }

    /// The neighbours in one direction; in order, unless the row is hashed.
    #[inline(always)]
    pub fn neighbours(&self, direction: u32) -> impl Iterator<Item = u32> + '_ {
        self.entries().iter().filter(move |&&entry| entry & direction != 0).map(|&entry| node_of(entry))
    }

    /// A uniform draw among the neighbours but `known`, which is one, given a way to draw a number below a bound.
    #[inline(always)]
    pub fn other_neighbour(&self, known: u32, below: impl FnOnce(usize) -> usize) -> Option<u32> {
        let (&last, rest) = self.entries().split_last()?;
        let drawn = node_of(*rest.get(below(rest.len()))?);
        Some(if drawn == known { node_of(last) } else { drawn })
    }

    #[inline(always)]
    fn may_hold(&self, node: u32) -> bool {
        let (word, bit) = signature_bit(node);
        self.signature[word] & bit != 0
    }

    /// False only if the rows have no neighbour in common.
    #[inline(always)]
    pub fn may_meet(&self, other: &Row) -> bool {
        (0..self.signature.len()).fold(0, |any, word| any | self.signature[word] & other.signature[word]) != 0
    }

    /// The position of the node's entry, and its directions. Those are 0 if it has none, and the position is
    /// then where the entry would go.
    #[inline(always)]
    fn locate(&self, node: u32) -> (usize, u32) {
        let position = match &self.index {
            Some(index) if !index.may_hold(node) => return (self.len(), 0),
            Some(index) => index.find(node).unwrap_or(self.len()),
            None => self.padded().position(node),
        };
        let difference = self.cells[position] ^ (node << 2);
        (position, if difference <= BOTH { difference } else { 0 })
    }

    /// The directions in which `node` is a neighbour; 0 if it is none.
    #[inline(always)]
    pub fn directions(&self, node: u32) -> u32 {
        if self.may_hold(node) { self.locate(node).1 } else { 0 }
    }

    /// The slot of the tie in one direction at this position. An edge has its slot in both.
    #[inline(always)]
    pub fn slot_at(&self, position: usize, direction: u32) -> u32 {
        self.cells[self.slot_cell(position, direction)]
    }

    #[inline(always)]
    fn slot_cell(&self, position: usize, direction: u32) -> usize {
        self.first_slot as usize + 2 * position + usize::from(direction == IN)
    }

    /// The slot of the tie with `node` in one direction, if there is one.
    #[inline(always)]
    pub fn slot(&self, node: u32, direction: u32) -> Option<usize> {
        let (position, directions) = self.locate(node);
        (directions & direction != 0).then(|| self.slot_at(position, direction) as usize)
    }

    /// Notes the slot of a tie that the row has.
    #[inline(always)]
    pub fn set_slot(&mut self, node: u32, direction: u32, slot: usize) {
        self.set_slot_at(self.locate(node).0, direction, slot);
    }

    #[inline(always)]
    fn set_slot_at(&mut self, position: usize, direction: u32, slot: usize) {
        let first = self.slot_cell(position, OUT);
        self.cells[first + usize::from(direction == IN)] = slot as u32;
        self.cells[first + usize::from(direction != OUT)] = slot as u32;
    }

    #[inline(always)]
    pub fn link(&mut self, node: u32, direction: u32, slot: usize) {
        let ((position, directions), len) = (self.locate(node), self.len());
        if directions == 0 {
            if self.first_slot as usize == len + LANES {
                self.grow();
            }
            self.shift(position, position + 1, len - position);
            self.cells[position] = node << 2;
            self.count_in(node);
        }
        self.cells[position] |= direction;
        self.set_slot_at(position, direction, slot);
        match &mut self.index {
            Some(index) if directions == 0 => index.push(&self.cells[..=len]),
            _ => self.hash_if_long(),
        }
    }

    #[inline(always)]
    fn hash_if_long(&mut self) {
        if self.len() > LONGEST_SORTED && self.index.is_none() {
            self.index = Some(Box::new(Index::new(self.entries())));
        }
    }

    #[inline(always)]
    fn count_in(&mut self, node: u32) {
        self.len += 1;
        let (word, bit) = signature_bit(node);
        self.signature[word] |= bit;
    }

    #[inline(always)]
    pub fn unlink(&mut self, node: u32, direction: u32) {
        let ((position, directions), len) = (self.locate(node), self.len());
        if directions != direction {
            self.cells[position] &= !direction;
            return;
        }
        if self.is_hashed() {
            return self.swap_remove(position);
        }
        let shares_bit =
            |entry: u32| (node_of(entry) % SIGNATURE_BITS == node % SIGNATURE_BITS) & (entry != PAD);
        let (mut sharing, mut first) = (0, 0);
        while first < len {
            sharing += lanes_where(self.padded().window(first), shares_bit).count_ones();
            first += LANES;
        }
        let (word, bit) = signature_bit(node);
        self.signature[word] &= if sharing > 1 { !0 } else { !bit };
        self.shift(position + 1, position, len - position - 1);
        self.cells[len - 1] = PAD;
        self.len -= 1;
    }

    /// Removes an entry of a hashed row, whose signature has nearly every bit set and is left so.
    fn swap_remove(&mut self, position: usize) {
        let last = self.len() - 1;
        self.index.iter_mut().for_each(|index| index.swap_remove(&self.cells[..=last], position));
        let [from, to] = [last, position].map(|position| self.slot_cell(position, OUT));
        self.cells.copy_within(from..from + 2, to);
        self.cells[position] = self.cells[last];
        self.cells[last] = PAD;
        self.len -= 1;
        if last <= LONGEST_SORTED / 2 {
            let mut neighbours: Vec<u32> = self.neighbours(BOTH).collect();
            neighbours.sort_unstable();
            *self = self.relinked(&neighbours, false);
        }
    }

    /// A row with this one's ties to these neighbours. If it is hashed, they stay in this order.
    pub fn relinked(&self, neighbours: &[u32], is_hashed: bool) -> Self {
        let (out_degree, in_degree) = (self.out_degree, self.in_degree);
        let index = is_hashed.then(|| Box::new(Index::new(&[])));
        let mut row = Self { out_degree, in_degree, index, ..Self::with_capacity(neighbours.len() + 1) };
        for (node, direction) in neighbours.iter().flat_map(|&node| [(node, OUT), (node, IN)]) {
            self.slot(node, direction).into_iter().for_each(|slot| row.link(node, direction, slot));
        }
        row
    }

    /// Moves `count` entries by one, with their slots. A few are moved as one window, which the padding makes
    /// harmless.
    #[inline(always)]
    fn shift(&mut self, from: usize, to: usize, count: usize) {
        if count < LANES {
            let window = *self.padded().window(from);
            self.cells[to..to + LANES].copy_from_slice(&window);
        } else {
            self.cells.copy_within(from..from + count, to);
        }
        let [from, to] = [self.slot_cell(from, OUT), self.slot_cell(to, OUT)];
        if 2 * count <= LANES && from.max(to) + LANES <= self.cells.len() {
            self.cells.copy_within(from..from + LANES, to);
        } else {
            self.cells.copy_within(from..from + 2 * count, to);
        }
    }

    #[cold]
    fn grow(&mut self) {
        let (len, old_slots) = (self.len(), self.slot_cell(0, OUT));
        let Self { mut cells, first_slot, .. } = Self::with_capacity(len + 2 + len / 8);
        cells[..len].copy_from_slice(self.entries());
        cells[first_slot as usize..][..2 * len].copy_from_slice(&self.cells[old_slots..][..2 * len]);
        (self.cells, self.first_slot) = (cells, first_slot);
    }

    /// An empty row with room for so many entries.
    pub fn with_capacity(entries: usize) -> Self {
        let (cells, first_slot) = (vec![PAD; 3 * entries + LANES].into(), (entries + LANES) as u32);
        Self { cells, first_slot, ..Self::default() }
    }

    /// Notes a tie of a new row, which must then be [sealed](Row::seal). Until then it waits where the slots will be.
    pub fn push(&mut self, node: u32, direction: u32, slot: u32) {
        let first = self.slot_cell(self.len(), OUT);
        self.cells[first..first + 2].copy_from_slice(&[node << 2 | direction, slot]);
        self.len += 1;
    }

    /// Sorts what was pushed and joins the two entries of a mutual pair.
    pub fn seal(&mut self) {
        let (pushed, first) = (std::mem::take(&mut self.len) as usize, self.first_slot as usize);
        self.cells[first..][..2 * pushed].as_chunks_mut::<2>().0.sort_unstable_by_key(|&[entry, _]| entry);
        for cell in (first..first + 2 * pushed).step_by(2) {
            let (entry, slot) = (self.cells[cell], self.cells[cell + 1]);
            if self.entries().last().is_none_or(|&last| node_of(last) != node_of(entry)) {
                self.cells[self.len()] = entry;
                self.count_in(node_of(entry));
            }
            self.cells[self.len() - 1] |= entry;
            self.set_slot_at(self.len() - 1, entry & BOTH, slot as usize);
        }
        self.hash_if_long();
    }

    /// The row to go through and the row to search, and whether the first is `other`. A hashed row is never gone
    /// through beside a sorted one.
    #[inline(always)]
    fn short_and_long<'a>(&'a self, other: &'a Row) -> (&'a Row, &'a Row, bool) {
        let size = |row: &Row| u64::from(row.is_hashed()) << 32 | u64::from(row.len);
        let swapped = size(self) > size(other);
        let (short, long) = std::hint::select_unpredictable(swapped, (other, self), (self, other));
        (short, long, swapped)
    }

    /// Lists the positions of the common neighbours, in this row and in the other.
    #[inline(always)]
    pub(super) fn meet<'a>(&self, other: &Row, scratch: &'a mut Scratch) -> &'a [[u32; 2]] {
        if !self.may_meet(other) {
            return &[];
        }
        let (short, long, swapped) = self.short_and_long(other);
        let positions = match &long.index {
            Some(index) => {
                let (found, mut count) = (room(&mut scratch.found, short.len()), 0);
                index.for_each_shared(
                    short.entries(),
                    #[inline(always)]
                    |position, own| {
                        long.prefetch_at(own);
                        found[count] = [position as u32, own as u32];
                        count += 1;
                    },
                );
                &mut found[..count]
            }
            None => lanes::positions(short.padded(), long.padded(), scratch),
        };
        for at in positions.iter_mut() {
            *at = std::hint::select_unpredictable(swapped, [at[1], at[0]], *at);
        }
        positions
    }

    /// Calls `found` with this row's and the other's entry for each common neighbour.
    #[inline(always)]
    pub fn intersect(&self, other: &Row, mut found: impl FnMut(u32, u32)) {
        if !self.may_meet(other) {
            return;
        }
        let (short, long, swapped) = self.short_and_long(other);
        if let Some(index) = &long.index {
            return index.for_each_shared(
                short.entries(),
                #[inline(always)]
                |position, own| report(swapped, [short.cells[position], long.cells[own]], &mut found),
            );
        }
        if !lanes::is_lopsided(short.padded(), long.padded()) {
            return lanes::intersect(
                short.padded(),
                long.padded(),
                #[inline(always)]
                |in_short, in_long| report(swapped, [in_short, in_long], &mut found),
            );
        }
        for &entry in short.entries() {
            let (_, directions) = long.locate(node_of(entry));
            if directions != 0 {
                report(swapped, [entry, entry & !BOTH | directions], &mut found);
            }
        }
    }
}

#[inline(always)]
fn report(swapped: bool, [first, second]: [u32; 2], found: &mut impl FnMut(u32, u32)) {
    let (mine, theirs) = if swapped { (second, first) } else { (first, second) };
    found(mine, theirs);
}
