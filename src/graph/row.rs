//! One node's neighbours, and the intersection of two such rows.
//!
//! In- and out-neighbours share one sorted list, with the direction in each entry's low bits. One
//! intersection then serves every kind of triangle and two-path. Each entry has the slots of its ties beside
//! it, so the intersection also finds where their counts are kept.

use super::entry::{BOTH, IN, OUT, node_of};
use super::lanes::{self, LANES, PAD, Padded, Scratch, lanes_where};
use super::prefetch::prefetch;

/// A row this long has nearly every signature bit set, so clearing one is not worth a scan.
const SATURATED: usize = 256;
/// So many cache lines hold all the cells of a typical row. The processor streams the rest of a longer one.
const LINES_AHEAD: usize = 5;
const CELLS_PER_LINE: usize = 16;

/// Everything that most proposals need to know about a node, in one cache line.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub(crate) struct Row {
    /// The entries, sorted and never the row's own node; then at least [`LANES`] of [`PAD`]; then, from
    /// `first_slot` on, two cells for each entry: the slots of its outward tie and of its inward one.
    cells: Box<[u32]>,
    len: u32,
    first_slot: u32,
    /// Degrees count loops.
    pub out_degree: u32,
    pub in_degree: u32,
    /// Bit `v % 256` is set for each neighbour `v`. Extra bits cost time, never correctness.
    signature: [u64; 4],
}

#[inline(always)]
fn signature_bit(node: u32) -> (usize, u64) {
    ((node >> 6 & 3) as usize, 1 << (node & 63))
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

    #[inline(always)]
    fn padded(&self) -> Padded<'_> {
        Padded { cells: &self.cells, len: self.len() }
    }

    #[inline(always)]
    pub(super) fn prefetch_cells(&self) {
        let last = self.slot_cell(self.len(), OUT);
        for line in 0..LINES_AHEAD {
            prefetch(self.cells.as_ptr().wrapping_add(last.min(line * CELLS_PER_LINE)));
        }
    }

    /// The degree in one direction.
    #[inline(always)]
    pub fn degree(&self, direction: u32) -> u32 {
        if direction == OUT { self.out_degree } else { self.in_degree }
    }

    /// The neighbours in one direction, in order.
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
        (0..4).fold(0, |any, word| any | self.signature[word] & other.signature[word]) != 0
    }

    /// The directions in which `node` is a neighbour; 0 if it is none.
    #[inline(always)]
    pub fn directions(&self, node: u32) -> u32 {
        if self.may_hold(node) { self.padded().directions(node) } else { 0 }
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
        let position = self.padded().position(node);
        let entry = self.cells[position];
        (node_of(entry) == node && entry & direction != 0).then(|| self.slot_at(position, direction) as usize)
    }

    /// Notes the slot of a tie that the row has.
    #[inline(always)]
    pub fn set_slot(&mut self, node: u32, direction: u32, slot: usize) {
        self.set_slot_at(self.padded().position(node), direction, slot);
    }

    #[inline(always)]
    fn set_slot_at(&mut self, position: usize, direction: u32, slot: usize) {
        let first = self.slot_cell(position, OUT);
        self.cells[first + usize::from(direction == IN)] = slot as u32;
        self.cells[first + usize::from(direction != OUT)] = slot as u32;
    }

    #[inline(always)]
    pub fn link(&mut self, node: u32, direction: u32, slot: usize) {
        let (position, len) = (self.padded().position(node), self.len());
        if node_of(self.cells[position]) != node {
            if self.first_slot as usize == len + LANES {
                self.grow();
            }
            self.shift(position, position + 1, len - position);
            self.cells[position] = node << 2;
            self.count_in(node);
        }
        self.cells[position] |= direction;
        self.set_slot_at(position, direction, slot);
    }

    #[inline(always)]
    fn count_in(&mut self, node: u32) {
        self.len += 1;
        let (word, bit) = signature_bit(node);
        self.signature[word] |= bit;
    }

    #[inline(always)]
    pub fn unlink(&mut self, node: u32, direction: u32) {
        let (position, len) = (self.padded().position(node), self.len());
        if self.cells[position] & BOTH != direction {
            self.cells[position] &= !direction;
            return;
        }
        if len < SATURATED {
            let shares_bit = |entry: u32| ((entry ^ node << 2) & 0x3FF).wrapping_sub(1) < BOTH;
            let (mut sharing, mut first) = (0, 0);
            while first < len {
                sharing += lanes_where(self.padded().window(first), shares_bit).count_ones();
                first += LANES;
            }
            let (word, bit) = signature_bit(node);
            self.signature[word] &= if sharing > 1 { !0 } else { !bit };
        }
        self.shift(position + 1, position, len - position - 1);
        self.cells[len - 1] = PAD;
        self.len -= 1;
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
        Self { cells, len: 0, first_slot, out_degree: 0, in_degree: 0, signature: [0; 4] }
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
    }

    /// Lists the positions of the common neighbours, in this row and in the other, in order.
    #[inline(always)]
    pub(super) fn meet<'a>(&self, other: &Row, scratch: &'a mut Scratch) -> &'a [[u32; 2]] {
        if !self.may_meet(other) {
            return &[];
        }
        let swapped = self.len() > other.len();
        let (short, long) = std::hint::select_unpredictable(swapped, (other, self), (self, other));
        let positions = lanes::positions(short.padded(), long.padded(), scratch);
        for at in positions.iter_mut() {
            *at = std::hint::select_unpredictable(swapped, [at[1], at[0]], *at);
        }
        positions
    }

    /// Calls `found` with this row's and the other's entry for each common neighbour, in order.
    #[inline(always)]
    pub fn intersect(&self, other: &Row, mut found: impl FnMut(u32, u32)) {
        if !self.may_meet(other) {
            return;
        }
        let swapped = self.len() > other.len();
        let (short, long) = std::hint::select_unpredictable(swapped, (other, self), (self, other));
        lanes::intersect(
            short.padded(),
            long.padded(),
            #[inline(always)]
            |in_short, in_long| {
                let (mine, theirs) = if swapped { (in_long, in_short) } else { (in_short, in_long) };
                found(mine, theirs);
            },
        );
    }
}
