//! One node's neighbours, and the intersection of two such rows.
//!
//! In- and out-neighbours share one sorted list, with the direction in each entry's low bits. One
//! intersection then serves every kind of triangle and two-path.

use super::entry::{BOTH, OUT, node_of};
use super::lanes::{self, LANES, PAD, Padded, lanes_where};

/// A row this long has nearly every signature bit set, so clearing one is not worth a scan.
const SATURATED: usize = 256;

/// Everything that most proposals need to know about a node, in one cache line.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub(crate) struct Row {
    /// The entries, sorted and never the row's own node; then at least [`LANES`] of [`PAD`].
    cells: Box<[u32]>,
    len: u32,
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

    #[inline(always)]
    pub fn link(&mut self, node: u32, direction: u32) {
        let (position, len) = (self.padded().position(node), self.len());
        if node_of(self.cells[position]) == node {
            self.cells[position] |= direction;
            return;
        }
        if self.cells.len() == len + LANES {
            self.grow();
        }
        self.shift(position, position + 1, len - position);
        self.cells[position] = node << 2 | direction;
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
        self.shift(position + 1, position, len - position);
        self.len -= 1;
    }

    /// Moves `count` cells by one. A few are moved as one window, which the padding makes harmless.
    #[inline(always)]
    fn shift(&mut self, from: usize, to: usize, count: usize) {
        if count <= LANES {
            let window = *self.padded().window(from);
            self.cells[to..to + LANES].copy_from_slice(&window);
        } else {
            self.cells.copy_within(from..from + count, to);
        }
    }

    #[cold]
    fn grow(&mut self) {
        let mut cells = std::mem::take(&mut self.cells).into_vec();
        let more = 4 + cells.len() / 8;
        cells.reserve_exact(more);
        cells.resize(cells.len() + more, PAD);
        self.cells = cells.into();
    }

    /// An empty row with room for `entries`, to be filled by [`Row::push`] and then [`Row::seal`]ed.
    pub fn with_capacity(entries: usize) -> Self {
        // The allocator rounds up anyway.
        let cells = vec![PAD; (entries + LANES + 2).next_multiple_of(4) - 2].into();
        Self { cells, len: 0, out_degree: 0, in_degree: 0, signature: [0; 4] }
    }

    pub fn push(&mut self, node: u32, direction: u32) {
        self.cells[self.len()] = node << 2 | direction;
        self.len += 1;
    }

    /// Sorts what was pushed and joins the two entries of a mutual pair.
    pub fn seal(&mut self) {
        let pushed = std::mem::take(&mut self.len) as usize;
        self.cells[..pushed].sort_unstable();
        for position in 0..pushed {
            let entry = std::mem::replace(&mut self.cells[position], PAD);
            match self.cells[..self.len as usize].last_mut() {
                Some(last) if node_of(*last) == node_of(entry) => *last |= entry,
                _ => self.push(node_of(entry), entry & BOTH),
            }
            let (word, bit) = signature_bit(node_of(entry));
            self.signature[word] |= bit;
        }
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
