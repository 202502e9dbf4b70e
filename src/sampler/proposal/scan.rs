//! The [`Mixture`]'s proposals in an order that wastes fewer of them.
//!
//! *Ties take turns.* They wait in a queue, and a deletion is proposed for its head. A tie that stays goes to
//! the back, as a new one does. Drawn at random, some ties would be tried again and again while others waited.
//!
//! *The direction persists.* The chain goes on adding, or deleting, until a proposal is rejected (a
//! *guided walk*). The number of ties then moves in strides, and not by a random walk.
//!
//! Such a chain is not reversible, but it keeps the model's law, with every order of the queue and both
//! directions equally likely. Let w be a state's weight, and let a and d be the chances that an addition, and the
//! deletion of the tie at the *back*, would be accepted from it. The Hastings ratio is that of tie/no-tie, so
//! each addition balances the deletion that would undo it. A state that is adding is then entered by adding the
//! tie at its back, w·d, or by keeping that tie, w·(1 − d). One that is deleting is entered by a deletion, w·a,
//! or by a rejected addition, w·(1 − a). Both sums are w.

use std::collections::VecDeque;

use rand::seq::SliceRandom;

use super::{Graph, Mixture, Odds, Proposal, Toggle, Variates};
use crate::graph::Tie;

/// The direction is also reversed by chance, once in so many proposals. Where nearly all are accepted, the
/// number of ties would otherwise swing like a pendulum, and answer feedback far faster than that expects.
const LONGEST_STRIDE: u64 = 16;
/// How many deletions ahead a tie's rows are loaded, then their neighbours, and then its slot.
const AHEAD: [usize; 3] = [12, 7, 2];
/// A full queue grows by this part, since doubling would show in a large network's memory.
const GROWTH_PART: usize = 16;

/// Where a scan has got to.
pub(in crate::sampler) struct Scan {
    /// The free ties.
    pub queue: VecDeque<Tie>,
    pub is_deleting: bool,
}

impl Scan {
    pub fn new(mut free_ties: Vec<Tie>, variates: &mut Variates) -> Self {
        free_ties.shuffle(variates.generator());
        Self { queue: free_ties.into(), is_deleting: variates.word() & 1 == 1 }
    }

    /// Swaps the last tie with one in the back half of the queue. If nearly every tie went after exactly one turn, a
    /// pattern in the queue would come round again and again, and feedback on θ would make it grow.
    #[inline(always)]
    pub(super) fn stir(&mut self, variates: &mut Variates) {
        if let Some(last) = self.queue.len().checked_sub(1) {
            self.queue.swap(last, last - variates.below(last / 2 + 1));
        }
    }

    /// That of the tie whose turn it is, which goes to the back.
    #[inline(always)]
    pub(super) fn next_deletion(&mut self, graph: &Graph) -> Option<Toggle> {
        let queue = &mut self.queue;
        let tie = queue.pop_front()?;
        queue.push_back(tie);
        if graph.outgrows_cache() {
            let coming = |others: usize| queue.get(others).into_iter().flatten();
            coming(AHEAD[0]).for_each(|&node| graph.prefetch_row(node));
            coming(AHEAD[1]).for_each(|&node| graph.prefetch_for_toggle(node));
            if let Some(slot) = queue.get(AHEAD[2]).and_then(|&[from, to]| graph.slot(from, to)) {
                graph.prefetch_slot(slot);
            }
        }
        Some(Toggle { tie, slot: graph.slot(tie[0], tie[1]) })
    }

    #[inline(always)]
    pub(super) fn accept(&mut self, toggle: Toggle) {
        let Self { queue, is_deleting } = self;
        *is_deleting = toggle.slot.is_some();
        if *is_deleting {
            queue.pop_back();
            return;
        }
        if queue.len() == queue.capacity() {
            queue.reserve_exact(1 + queue.len() / GROWTH_PART);
        }
        queue.push_back(toggle.tie);
    }
}

pub(in crate::sampler) struct Scanning<'a> {
    pub mixture: Mixture<'a>,
    pub scan: Scan,
}

impl Proposal for Scanning<'_> {
    /// Leaves the scan as a rejection would.
    #[inline(always)]
    fn propose(&mut self, graph: &Graph, variates: &mut Variates) -> Option<Toggle> {
        let (is_deleting, word) = (&mut self.scan.is_deleting, variates.word());
        let deletes = *is_deleting != word.is_multiple_of(LONGEST_STRIDE);
        *is_deleting = !deletes;
        if !deletes {
            return self.mixture.addition(word, graph, variates);
        }
        self.scan.next_deletion(graph)
    }

    #[inline(always)]
    fn odds(&self, graph: &Graph, toggle: Toggle) -> Odds {
        self.mixture.odds_among(self.scan.queue.len() + 1 - toggle.present() as usize, graph, toggle)
    }

    #[inline(always)]
    fn accept(&mut self, toggle: Toggle) {
        self.scan.accept(toggle);
    }
}
