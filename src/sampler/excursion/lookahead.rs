//! Draws from urns that are made some turns before they are used.
//!
//! A worm cannot know its way ahead, so on a large network each step waits for memory several times over. But a
//! draw from an urn depends on nothing, and what it will touch can be loaded while earlier ones are judged.

use serde::{Deserialize, Serialize};

use super::move_type::MoveType;
use crate::graph::{Graph, prefetch};
use crate::sampler::variates::Variates;

/// One turn each to load the urn's entry, that node's row, and its neighbours.
const AHEAD: usize = 3;

/// For each urn of one proposal that has been drawn from: the positions in it that come next.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Lookahead(Vec<Option<[usize; AHEAD]>>);

impl Lookahead {
    /// A uniform draw from the urn of this number.
    #[inline(always)]
    pub fn draw(
        &mut self,
        (number, urn): (usize, &[u32]),
        move_type: &MoveType,
        graph: &Graph,
        variates: &mut Variates,
    ) -> Option<u32> {
        if urn.is_empty() || !graph.outgrows_cache() {
            return urn.get(variates.below(urn.len())).copied();
        }
        if self.0.len() <= number {
            self.0.resize(number + 1, None);
        }
        let mut fresh = || variates.below(urn.len());
        let waiting = self.0[number].get_or_insert_with(|| std::array::from_fn(|_| fresh()));
        let [now, next, later] = *waiting;
        *waiting = [next, later, fresh()];
        prefetch(&urn[waiting[2]]);
        move_type.prefetch(graph, urn[later]);
        graph.prefetch_for_toggle(urn[next]);
        Some(urn[now])
    }
}
