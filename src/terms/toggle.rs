//! A proposed change to one dyad.

use super::term::Term;
use crate::graph::{Graph, Tie, View};

/// A tie that is proposed for adding or deleting.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Toggle {
    pub tie: Tie,
    /// Where the graph has it, if it does.
    pub slot: Option<usize>,
}

impl Toggle {
    #[inline(always)]
    pub fn present(self) -> u32 {
        u32::from(self.slot.is_some())
    }

    /// 1 for adding and −1 for deleting.
    #[inline(always)]
    pub fn sign(self) -> f64 {
        if self.slot.is_some() { -1.0 } else { 1.0 }
    }

    #[inline(always)]
    pub fn change_of(self, term: &dyn Term, graph: &Graph) -> f64 {
        term.change(&View { graph, hidden: self.slot.map(|_| self.tie) }, self.tie[0], self.tie[1])
    }
}
