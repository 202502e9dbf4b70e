//! The search for [likely dyads](super::likely).
//!
//! A model can all but demand a tie that no random pair or two-path would find, as when it would complete many
//! triangles in their other roles. Two starts that both lack it then agree on a wrong answer. So every dyad near a
//! node is tried once, whatever the directions between them, and those with high odds are drawn in proportion.

use std::sync::Arc;

use super::likely::{CLASSES, LikelyDyads, weight};
use super::network::NetworkSampler;
use super::processor::with_best_instructions;
use super::proposal::{Informed, Uniform};
use crate::graph::{BOTH, Graph, Tie};
use crate::terms::Toggle;

/// Each step from a node visits at most so many neighbours' neighbours for each of its own, those of hubs last. Ties
/// that only a great hub closes are many and each unlikely, so random pairs find them as well.
const REACH: usize = 1000;
/// The table has at most so many dyads for each free tie, and so many in any case. Each takes 20 bytes.
const MOST_DYADS: [usize; 2] = [64, 100_000];

/// The dyads with more than the least odds, at the sampler's network and θ.
fn likely_dyads(sampler: &mut NetworkSampler, least_odds: f64) -> LikelyDyads {
    let (space, most) = (&sampler.model.space, MOST_DYADS[1].max(MOST_DYADS[0] * sampler.model.free_ties()));
    let mut classes = vec![vec![]; (-least_odds.log2()).clamp(1.0, CLASSES as f64) as usize];
    // A two-mode tie closes a path of three steps.
    let steps = if space.kind.first_mode().is_some() { 3 } else { 2 };
    for from in 0..space.kind.first_mode().unwrap_or(sampler.model.network.nodes) {
        let is_free = |to| space.kind.tie(from, to) == [from, to] && space.is_free([from, to]);
        let near = within(&sampler.graph, from, steps, is_free);
        near.iter().for_each(|&to| sampler.graph.prefetch_row(to));
        near.iter().for_each(|&to| sampler.graph.prefetch_neighbours(to));
        let least = weight(classes.len()).ln();
        with_best_instructions(
            #[inline(always)]
            || {
                for tie in near.into_iter().map(|to| [from, to]) {
                    let log_odds = sampler.log_odds_above(tie, least).filter(|&log_odds| log_odds > least);
                    let class = log_odds.map(|log_odds| (-log_odds / std::f64::consts::LN_2) as usize);
                    class.and_then(|class| classes.get_mut(class)).into_iter().for_each(|all| all.push(tie));
                }
            },
        );
        while classes.len() > 1 && classes.iter().map(Vec::len).sum::<usize>() > most {
            classes.pop();
        }
    }
    LikelyDyads::of(classes)
}

/// The node's neighbours and the nodes that are so many steps from it, if they are `wanted`.
fn within(graph: &Graph, node: u32, steps: usize, wanted: impl Fn(u32) -> bool) -> Vec<u32> {
    let neighbours = |node| graph.row(node).neighbours(BOTH);
    let mut reached: Vec<u32> = neighbours(node).collect();
    for step in 2..=steps {
        reached.iter().for_each(|&middle| graph.prefetch_row(middle));
        reached.iter().for_each(|&middle| graph.prefetch_neighbours(middle));
        reached.sort_unstable_by_key(|&middle| (graph.row(middle).len(), middle));
        let (mut next, mut visits) = (vec![], 0);
        for middle in reached.into_iter().chain((step == steps).then_some(node)) {
            visits += graph.row(middle).len();
            if visits <= REACH * graph.row(node).len() || middle == node {
                next.extend(neighbours(middle).filter(|&end| step < steps || wanted(end)));
            }
        }
        next.sort_unstable();
        next.dedup();
        reached = next;
    }
    reached
}

impl NetworkSampler<'_> {
    /// The same chain, with proposals that know which dyads are likely at about this θ and at its present network.
    pub fn informed_at(mut self, theta: &[f64]) -> Self {
        self.set_theta(theta);
        let least_odds = Informed::odds_of_random_pairs(self.model);
        self.likely = Some(Arc::new(likely_dyads(&mut self, least_odds)));
        self
    }

    /// The log odds of a tie given the rest; perhaps `None` if they are below the least.
    #[inline(always)]
    fn log_odds_above(&mut self, tie @ [from, to]: Tie, least: f64) -> Option<f64> {
        if self.graph.has(from, to) {
            return Some(-self.score(Toggle { tie, slot: self.graph.slot(from, to) }));
        }
        let is_above = self.accepts(&Uniform(&self.model.space), Toggle { tie, slot: None }, least, None);
        is_above
            .then(|| self.changes.iter().map(|&(number, change)| self.weights.values[number] * change).sum())
    }
}
