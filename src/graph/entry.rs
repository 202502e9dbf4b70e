//! An entry of a row: a neighbour's index, with the direction of the tie in its two low bits.

/// The row's node sends a tie to the entry's node.
pub(crate) const OUT: u32 = 1;
/// The row's node receives a tie from the entry's node.
pub(crate) const IN: u32 = 2;
/// A mutual pair of arcs, or an undirected edge.
pub(crate) const BOTH: u32 = OUT | IN;

/// The node of an entry.
#[inline(always)]
pub(crate) fn node_of(entry: u32) -> u32 {
    entry >> 2
}

/// The same direction, seen from the other end.
#[inline(always)]
pub(crate) fn reversed(direction: u32) -> u32 {
    direction ^ BOTH
}
