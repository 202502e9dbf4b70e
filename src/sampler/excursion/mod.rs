//! Chains on the networks that have the observed degrees, or the observed number of ties.
//!
//! No single toggle stays among those networks. So the chain makes *excursions*: from a *closed* state, which
//! keeps the constraint, it toggles one tie at a time through *open* ones until it is closed again. Each toggle
//! is an ordinary Metropolis–Hastings step. Seen only at its closed states, and counting each step spent at
//! one, the chain has exactly the conditional law, whatever weights the open states are given.
//!
//! Two things follow. A batch is a set number of closed states, because stopping at the first one after a set
//! number of steps would favour those that end long excursions. And an excursion that lasts too long can be
//! taken back whole: its reverse is as long, so the law is kept, and no trap can hold the chain.

mod chain;
mod exchange;
mod lookahead;
mod move_type;
mod tuning;
mod worm;

pub(super) use chain::ExcursionSampler;

use super::proposal::Proposal;
use crate::graph::Graph;
use crate::terms::Toggle;

/// Proposals that lead from a closed state to the next.
trait Excursion: Proposal {
    /// The second toggle of the move that began with this one, which has been made, if the move has two.
    fn sequel(&self, _graph: &Graph, _first: Toggle) -> Option<Toggle> {
        None
    }

    fn is_closed(&self) -> bool;

    /// Takes note that the network is back at the last closed state.
    fn abandon(&mut self);
}
