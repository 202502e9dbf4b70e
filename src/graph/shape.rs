//! The ways in which a third node can be a shared partner of a pair.

use super::Tie;
use super::entry::{IN, OUT, node_of, reversed};

/// `v` is a partner of the pair `(x, y)` if it is `x`'s neighbour in the direction `first` and
/// `y`'s in the direction `second`. In an undirected network all shapes agree; use [`Shape::PATH`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape {
    pub first: u32,
    pub second: u32,
}

/// A common neighbour of two nodes, as its entry in each one's row.
pub(crate) type Shared = [u32; 2];

impl Shape {
    /// x → v → y
    pub const PATH: Self = Self { first: OUT, second: IN };
    /// y → v → x
    pub const CYCLE: Self = Self { first: IN, second: OUT };
    /// v → x and v → y
    pub const SHARED_SENDER: Self = Self { first: IN, second: IN };
    /// x → v and y → v
    pub const SHARED_RECEIVER: Self = Self { first: OUT, second: OUT };

    #[inline(always)]
    pub fn joins(self, [x, y]: Shared) -> bool {
        (x & self.first != 0) & (y & self.second != 0)
    }

    /// The same partner, with the pair named the other way round.
    pub fn mirrored(self) -> Self {
        Self { first: self.second, second: self.first }
    }

    /// How many of these common neighbours are partners.
    #[inline(always)]
    pub fn count(self, shared: &[Shared]) -> u32 {
        shared.iter().map(|&entries| u32::from(self.joins(entries))).sum()
    }

    /// Which end of a tie plays x when the other is the partner, and which plays y.
    #[inline(always)]
    pub fn ends_owed(self) -> [usize; 2] {
        [usize::from(self.first != OUT), usize::from(self.second != OUT)]
    }

    /// The two ties to a common neighbour that might have a partner thanks to `tie`, and whether each does.
    #[inline(always)]
    pub fn owed(self, tie: Tie, entries: Shared) -> [(Tie, bool); 2] {
        let ([x, y], third) = (self.ends_owed(), node_of(entries[0]));
        [
            ([tie[x], third], (entries[x] & OUT != 0) & (entries[1 - x] & reversed(self.second) != 0)),
            ([third, tie[y]], (entries[y] & IN != 0) & (entries[1 - y] & reversed(self.first) != 0)),
        ]
    }
}
