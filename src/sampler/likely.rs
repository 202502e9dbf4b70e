//! The free dyads that are likely to be tied, given the rest of the observed network.
//!
//! A model can all but demand a tie that no random pair or two-path would find, as when it would complete many
//! triangles in their other roles. Two starts that both lack it then agree on a wrong answer. So every dyad near a
//! node is tried once, whatever the directions between them, and those with high odds are drawn in proportion.

use std::ops::Range;

use super::network::NetworkSampler;
use super::processor::with_best_instructions;
use super::proposal::Uniform;
use crate::family::scaled;
use crate::graph::{BOTH, Graph, Tie, prefetch};
use crate::numeric::scramble;
use crate::terms::Toggle;

/// A dyad's weight is its odds rounded up to a power of 2, and at most 1. So many powers fit beside two nodes in a word.
const CLASSES: usize = 16;
/// Each step from a node visits at most so many neighbours' neighbours for each of its own, those of hubs last. Ties
/// that only a great hub closes are many and each unlikely, so random pairs find them as well.
const REACH: usize = 1000;
/// The table has at most so many dyads for each free tie, and so many in any case. Each takes 20 bytes.
const MOST_DYADS: [usize; 2] = [64, 100_000];

#[derive(Default)]
pub(super) struct LikelyDyads {
    /// Those of weight 1, then ½, ¼ and so on.
    dyads: Vec<Tie>,
    /// For each of those classes, the greatest random word that draws from it, and where its dyads are.
    classes: Vec<(u64, Range<usize>)>,
    /// Each dyad's [`key`] plus its class, at its hash or at the next cell that was 0. Unlike a library's table, this
    /// can be loaded ahead; waiting for it took a quarter of the time on Epinions.
    cells: Vec<u64>,
    total_weight: f64,
}

/// A multiple of [`CLASSES`], and never 0.
#[inline(always)]
fn key([from, to]: Tie) -> u64 {
    ((u64::from(from) << 30 | u64::from(to)) + 1) * CLASSES as u64
}

#[inline(always)]
fn weight(class: usize) -> f64 {
    f64::from(1 << class).recip()
}

impl LikelyDyads {
    /// Those with more than the least odds, at the sampler's network and θ.
    pub fn new(sampler: &mut NetworkSampler, least_odds: f64) -> Self {
        let (space, most) =
            (&sampler.model.space, MOST_DYADS[1].max(MOST_DYADS[0] * sampler.model.free_ties()));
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
                        let log_odds =
                            sampler.log_odds_above(tie, least).filter(|&log_odds| log_odds > least);
                        let class = log_odds.map(|log_odds| (-log_odds / std::f64::consts::LN_2) as usize);
                        class
                            .and_then(|class| classes.get_mut(class))
                            .into_iter()
                            .for_each(|all| all.push(tie));
                    }
                },
            );
            while classes.len() > 1 && classes.iter().map(Vec::len).sum::<usize>() > most {
                classes.pop();
            }
        }
        Self::of(classes)
    }

    fn of(lists: Vec<Vec<Tie>>) -> Self {
        let count: usize = lists.iter().map(Vec::len).sum();
        let total_weight =
            lists.iter().enumerate().map(|(class, ties)| weight(class) * ties.len() as f64).sum();
        let (dyads, cells) = (Vec::with_capacity(count), vec![0; count + count / 2 + 1]);
        let (mut table, mut sum) = (Self { dyads, classes: vec![], cells, total_weight }, 0.0);
        for (class, ties) in lists.into_iter().enumerate() {
            for &tie in &ties {
                let cell = table.cell(tie);
                table.cells[cell] = key(tie) + class as u64;
            }
            sum += weight(class) * ties.len() as f64;
            let first = table.dyads.len();
            table.classes.push(((sum / total_weight * u64::MAX as f64) as u64, first..first + ties.len()));
            table.dyads.extend(ties);
        }
        table
    }

    pub fn is_empty(&self) -> bool {
        self.dyads.is_empty()
    }

    #[inline(always)]
    fn first_cell(&self, tie: Tie) -> usize {
        scaled(scramble(key(tie)), self.cells.len())
    }

    /// The one that has the dyad, or would.
    #[inline(always)]
    fn cell(&self, tie: Tie) -> usize {
        let mut cell = self.first_cell(tie);
        while self.cells[cell] != 0 && self.cells[cell] ^ key(tie) >= CLASSES as u64 {
            cell = if cell + 1 < self.cells.len() { cell + 1 } else { 0 };
        }
        cell
    }

    /// The number of a dyad, in proportion to its weight, from two random words. The dyad starts to load.
    #[inline(always)]
    pub fn draw(&self, words: [u64; 2]) -> usize {
        let (_, range) = &self.classes[self.classes.iter().filter(|(cut, _)| *cut < words[0]).count()];
        let number = range.start + scaled(words[1], range.len());
        prefetch(self.dyads.as_ptr().wrapping_add(number));
        number
    }

    #[inline(always)]
    pub fn get(&self, number: usize) -> Option<Tie> {
        self.dyads.get(number).copied()
    }

    /// The probability that [`Self::draw`] gives this dyad.
    #[inline(always)]
    pub fn probability(&self, tie: Tie) -> f64 {
        match self.cells[self.cell(tie)] {
            0 => 0.0,
            entry => weight(entry as usize % CLASSES) / self.total_weight,
        }
    }

    /// Starts to load that.
    #[inline(always)]
    pub fn prefetch(&self, tie: Tie) {
        prefetch(self.cells.as_ptr().wrapping_add(self.first_cell(tie)));
    }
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
