//! Searches of sorted entries, eight at a time.
//!
//! Most rows are short, so their cost is mispredicted branches. These loops of fixed length have
//! none, and the compiler turns them into the vector instructions of whichever processor it targets.

use super::entry::{BOTH, node_of};

pub(super) const LANES: usize = 8;
/// Sorts after every entry, and has no direction. [`LANES`] of these follow a row's entries.
pub(super) const PAD: u32 = !BOTH;
/// So many searches cost less than the passes of a walk.
const FEW: usize = 8;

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
        first + self.before(first, node)
    }

    /// How many entries of a window come before the node's.
    #[inline(always)]
    fn before(self, first: usize, node: u32) -> usize {
        lanes_where(self.window(first), |entry| entry < node << 2).trailing_ones() as usize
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

/// Whether to search the long row for each of the short one's entries, and not to walk along both.
#[inline(always)]
pub(super) fn is_lopsided(short: Padded, long: Padded) -> bool {
    long.len > 12 * short.len + LANES
}

/// Calls `visit` with the starts of each two windows that could share a node, in order. For each lane of the short
/// row's it also gets the directions of the long row's entry for that node, or more than [`BOTH`] if it has none.
#[inline(always)]
fn walk(short: Padded, long: Padded, mut visit: impl FnMut(usize, usize, [u32; LANES])) {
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
        visit(i, j, least);
        let (x, y) = (node_of(a[LANES - 1]), node_of(b[LANES - 1]));
        i += LANES * usize::from(x <= y);
        j += LANES * usize::from(y <= x);
    }
}

/// Calls `found` with both entries of each node that is in both rows, in order.
#[inline(always)]
pub(super) fn intersect(short: Padded, long: Padded, mut found: impl FnMut(u32, u32)) {
    walk(
        short,
        long,
        #[inline(always)]
        |i, _, least| {
            let mut matches = lanes_where(&least, |difference| difference.wrapping_sub(1) < BOTH);
            while matches != 0 {
                let lane = matches.trailing_zeros() as usize % LANES;
                let entry = short.window(i)[lane];
                found(entry, entry & !BOTH | least[lane]);
                matches &= matches - 1;
            }
        },
    );
}

/// Reused lists for [`positions`].
#[derive(Clone, Default)]
pub(super) struct Scratch {
    pub found: Vec<[u32; 2]>,
    windows: Vec<u32>,
}

/// The positions in the short row and in the long one of each node that is in both, in order.
///
/// Beside hubs there are dozens, at places that no processor can predict. So no pass branches on a match.
#[inline(always)]
pub(super) fn positions<'a>(short: Padded, long: Padded, scratch: &'a mut Scratch) -> &'a mut [[u32; 2]] {
    const NONE: u32 = u32::MAX;
    let (found, mut count) = (room(&mut scratch.found, short.len + 1), 0);
    if short.len <= FEW || is_lopsided(short, long) {
        for (i, &entry) in (0..).zip(&short.cells[..short.len]) {
            let j = long.position(node_of(entry));
            found[count] = [i, j as u32];
            count += usize::from(node_of(long.cells[j]) == node_of(entry));
        }
        return &mut found[..count];
    }
    // For each entry of the short row, the start of the long one's window that has its node.
    let windows = &mut room(&mut scratch.windows, short.len + LANES)[..short.len + LANES];
    windows.fill(NONE);
    walk(
        short,
        long,
        #[inline(always)]
        |i, j, least| {
            for (window, least) in windows[i..i + LANES].iter_mut().zip(least) {
                *window = (*window).min(j as u32 | (NONE * u32::from(least > BOTH)));
            }
        },
    );
    for (i, &window) in (0..).zip(&windows[..short.len]) {
        found[count] = [i, window];
        count += usize::from(window != NONE);
    }
    for [i, j] in &mut found[..count] {
        *j += long.before(*j as usize, node_of(short.cells[*i as usize])) as u32;
    }
    &mut found[..count]
}

/// At least so many cells of a reused list, whatever they hold.
#[inline(always)]
pub(super) fn room<T: Copy + Default>(list: &mut Vec<T>, cells: usize) -> &mut [T] {
    if list.len() < cells {
        list.resize(cells + cells.min(4096), T::default());
    }
    list
}
