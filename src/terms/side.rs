//! The networks that a term is for, and the ends of their ties that it looks at.

use std::ops::Range;

use super::paths::Pairs;
use crate::graph::{Kind, Network};

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Side {
    /// As [`Kind::name`] has them.
    pub kinds: &'static [&'static str],
    pub ends: &'static [usize],
    /// As in `idegree` and `b1degree`.
    pub prefix: &'static str,
}

pub(super) const WHOLE: Side =
    Side { kinds: &["directed", "undirected", "two-mode"], ends: &[0, 1], prefix: "" };
pub(super) const EITHER_END: Side = Side { kinds: &["undirected", "two-mode"], ..WHOLE };
pub(super) const SENDER: Side = Side { kinds: &["directed"], ends: &[0], prefix: "o" };
pub(super) const RECEIVER: Side = Side { kinds: &["directed"], ends: &[1], prefix: "i" };
pub(super) const A: Side = Side { kinds: &["two-mode"], ends: &[0], prefix: "b1" };
pub(super) const B: Side = Side { kinds: &["two-mode"], ends: &[1], prefix: "b2" };

pub(super) const ANY: &[Side] = &[WHOLE];
pub(super) const EDGES: &[Side] = &[EITHER_END];
pub(super) const DIRECTED: &[Side] = &[Side { kinds: &["directed"], ..WHOLE }];
pub(super) const UNDIRECTED: &[Side] = &[Side { kinds: &["undirected"], ..WHOLE }];
pub(super) const ONE_MODE: &[Side] = &[Side { kinds: &["directed", "undirected"], ..WHOLE }];
pub(super) const MODES: &[Side] = &[A, B];
/// Each kind of degree, and each place in a tie that an attribute can have.
pub(super) const DEGREES: &[Side] = &[EITHER_END, SENDER, RECEIVER, A, B];
pub(super) const ENDS: &[Side] = &[WHOLE, SENDER, RECEIVER, A, B];

impl Side {
    /// A usage or a description, with this side's words in place of those in braces.
    pub(super) fn worded(self, text: &str) -> String {
        let (node, degree, end, this, that) = match self {
            SENDER => ("nodeo", "out-degree", "the sender", "", ""),
            RECEIVER => ("nodei", "in-degree", "the receiver", "", ""),
            A => ("b1", "degree in mode A", "the A end", "A", "B"),
            B => ("b2", "degree in mode B", "the B end", "B", "A"),
            _ => ("node", "degree", "each end", "", ""),
        };
        let names =
            text.replace("{b1}", self.prefix).replace("{b2}", self.other().prefix).replace("{node}", node);
        names.replace("{degree}", degree).replace("{end}", end).replace("{A}", this).replace("{B}", that)
    }

    pub(super) fn nodes(self, network: &Network) -> Range<u32> {
        match (network.kind, self.ends) {
            (Kind::TwoMode(first), [0]) => 0..first,
            (Kind::TwoMode(first), [1]) => first..network.nodes,
            _ => 0..network.nodes,
        }
    }

    /// Where its nodes' neighbours are.
    pub(super) fn other(self) -> Self {
        match self {
            A => B,
            B => A,
            _ => self,
        }
    }

    /// The undirected pairs of its nodes.
    pub(super) fn pairs(self) -> Pairs {
        match self {
            A => Pairs::FirstMode,
            B => Pairs::SecondMode,
            _ => Pairs::Unordered,
        }
    }

    /// An edge's end in this mode, then its other end.
    pub(super) fn first(self, i: u32, j: u32) -> (u32, u32) {
        if self.ends[0] == 0 { (i, j) } else { (j, i) }
    }
}
