//! Searches of sorted entries, eight at a time.
//!
//! Most rows are short, so their cost is mispredicted branches. These loops of fixed length have
//! none, and the compiler turns them into the vector instructions of whichever processor it targets.

use super::entry::{BOTH, node_of};

pub(super) const LANES: usize = 8;
/// Sorts after every entry, and has no direction. [`LANES`] of these follow a row's entries.
pub(super) const PAD: u32 = !BOTH;

/// A row's cells, of which the first `len` are entries.
#[derive(Clone, Copy)]
pub(super) struct Padded<'a> {
    pub cells: &'a [u32],
    pub len: usize,
}

impl<'a> Padded<'a> {
    #[inline(always)]
    pub fn window(self, first: usize) -> &'a [u32; LANES] {
        self.cells[first..].first_chunk().expect("a row is padded")
    }

    /// Where the node's entry is or would go.
    #[inline(always)]
    pub fn position(self, node: u32) -> usize {
        let key = node << 2;
        let (mut first, mut size) = (0, self.len);
        while size > LANES {
            let half = size / 2;
            first = std::hint::select_unpredictable(self.cells[first + half] < key, first + half, first);
            size -= half;
        }
        first + lanes_where(self.window(first), |entry| entry < key).trailing_ones() as usize
    }

    /// The directions in which `node` is a neighbour; 0 if it is none.
    #[inline(always)]
    pub fn directions(self, node: u32) -> u32 {
        let difference = self.cells[self.position(node)] ^ (node << 2);
        if difference <= BOTH { difference } else { 0 }
    }
}

/// A bit for each lane that passes.
#[inline(always)]
pub(super) fn lanes_where(window: &[u32; LANES], passes: impl Fn(u32) -> bool) -> u32 {
    let mut bits = 0;
    for (lane, &entry) in window.iter().enumerate() {
        bits |= u32::from(passes(entry)) << lane;
    }
    bits
}

/// Calls `found` with both entries of each node that is in both rows, in order.
#[inline(always)]
pub(super) fn intersect(short: Padded, long: Padded, mut found: impl FnMut(u32, u32)) {
    if long.len > 12 * short.len + LANES {
        for &entry in &short.cells[..short.len] {
            let directions = long.directions(node_of(entry));
            if directions != 0 {
                found(entry, entry & !BOTH | directions);
            }
        }
        return;
    }
    let (mut i, mut j) = (0, 0);
    while (i < short.len) & (j < long.len) {
        let (a, b) = (short.window(i), long.window(j));
        // Entries of one node differ in their directions only, so the least difference tells all.
        let mut least = [u32::MAX; LANES];
        for &other in b {
            for lane in 0..LANES {
                least[lane] = least[lane].min((a[lane] & !BOTH) ^ other);
            }
        }
        let mut matches = lanes_where(&least, |difference| difference.wrapping_sub(1) < BOTH);
        while matches != 0 {
            let lane = matches.trailing_zeros() as usize % LANES;
            found(a[lane], a[lane] & !BOTH | least[lane]);
            matches &= matches - 1;
        }
        let (x, y) = (node_of(a[LANES - 1]), node_of(b[LANES - 1]));
        i += LANES * usize::from(x <= y);
        j += LANES * usize::from(y <= x);
    }
}
