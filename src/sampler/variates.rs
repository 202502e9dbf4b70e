//! A chain's random numbers.
//!
//! On a large network a proposal is mostly a wait for memory. So pairs, slots and two-paths are drawn
//! some proposals before they are used, and what they will touch is loaded meanwhile.

use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use crate::family::{Generator, scaled};
use crate::graph::{Graph, Tie, node_of, prefetch};
use crate::model::SampleSpace;

const AHEAD: usize = 16;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Variates {
    generator: Generator,
    pairs: Queue<[u32; 2]>,
    /// Raw words, because the graph may change before they are used.
    slots: Queue<u64>,
    paths: Queue<[u64; 2]>,
    /// Only a fold's chain has these.
    #[serde(skip_serializing_if = "Option::is_none")]
    moves: Option<Queue<Move>>,
}

/// A kind of move, with its pair if that does not depend on the network.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) enum Move {
    Delete,
    Add(Tie),
    /// The likely dyad of this number.
    AddLikely(usize),
    Return,
    Close,
}

/// Draws that wait their turn.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Queue<T> {
    waiting: [T; AHEAD],
    next: usize,
}

impl<T: Copy> Queue<T> {
    fn new(mut draw: impl FnMut() -> T) -> Self {
        Self { waiting: std::array::from_fn(|_| draw()), next: 0 }
    }

    /// Gives the oldest draw for a fresh one.
    #[inline(always)]
    fn exchange(&mut self, fresh: T) -> T {
        let oldest = std::mem::replace(&mut self.waiting[self.next % AHEAD], fresh);
        self.next = (self.next + 1) % AHEAD;
        oldest
    }

    /// The draw that comes after so many others.
    #[inline(always)]
    fn after(&self, others: usize) -> T {
        self.waiting[(self.next + others) % AHEAD]
    }
}

impl Variates {
    pub fn new(mut generator: Generator, space: &SampleSpace) -> Self {
        let pairs = Queue::new(|| space.random_pair(&mut generator));
        let slots = Queue::new(|| generator.next_u64());
        let paths = Queue::new(|| [generator.next_u64(), generator.next_u64()]);
        Self { generator, pairs, slots, paths, moves: None }
    }

    pub fn generator(&mut self) -> &mut Generator {
        &mut self.generator
    }

    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        self.generator.next_u64()
    }

    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        scaled(self.word(), bound)
    }

    /// The logarithm of a uniform number, without computing a logarithm.
    #[inline(always)]
    pub fn threshold(&mut self) -> f64 {
        -self.generator.sample::<f64, _>(rand_distr::Exp1)
    }

    /// A random sender and a random receiver.
    #[inline(always)]
    pub fn pair(&mut self, graph: &Graph, space: &SampleSpace) -> [u32; 2] {
        let fresh = space.random_pair(&mut self.generator);
        let pair = self.pairs.exchange(fresh);
        if graph.outgrows_cache() {
            fresh.into_iter().for_each(|node| graph.prefetch_row(node));
            if self.pairs.next.is_multiple_of(AHEAD / 2) {
                graph.fetch_ties(&self.pairs.waiting[self.pairs.next..][..AHEAD / 2]);
            }
            self.pairs.after(AHEAD / 3).into_iter().for_each(|node| graph.prefetch_for_toggle(node));
        }
        pair
    }

    /// The next of the moves that `draw` gives; then one that comes soon, and one that comes later.
    #[inline(always)]
    pub fn next_moves(&mut self, draw: impl Fn(&mut Self) -> Move) -> [Move; 3] {
        if self.moves.is_none() {
            self.moves = Some(Queue::new(|| draw(self)));
        }
        let fresh = draw(self);
        let Some(moves) = &mut self.moves else { return [fresh; 3] };
        [moves.exchange(fresh), moves.after(AHEAD / 4), moves.after(2 * AHEAD / 3)]
    }

    /// One of the `count` slots from `first` on, which need not all hold a tie.
    #[inline(always)]
    pub fn slot(&mut self, graph: &Graph, first: usize, count: usize) -> usize {
        let fresh = self.word();
        let word = self.slots.exchange(fresh);
        if graph.outgrows_cache() {
            let coming = |others| graph.ties().get(first + scaled(self.slots.after(others), count));
            graph.prefetch_slot(first + scaled(fresh, count));
            coming(AHEAD / 2).into_iter().flatten().for_each(|&node| graph.prefetch_row(node));
            coming(AHEAD / 8).into_iter().flatten().for_each(|&node| graph.prefetch_for_toggle(node));
        }
        first + scaled(word, count)
    }

    /// The ends of a random two-path that starts along one of `count` slots from `first` on, whatever the directions.
    #[inline(always)]
    pub fn two_path(&mut self, graph: &Graph, first: usize, count: usize) -> Option<[u32; 2]> {
        let slots = [first, count];
        let fresh = [self.word(), self.word()];
        let words = self.paths.exchange(fresh);
        if graph.outgrows_cache() {
            // Each step of a walk can be loaded only once the step before it has arrived.
            graph.prefetch_slot(first + scaled(fresh[0], count));
            if let Some(ends) = first_step(graph, slots, self.paths.after(9)) {
                ends.into_iter().for_each(|node| graph.prefetch_row(node));
            }
            if let Some(([start, _], entry)) = walk(graph, slots, self.paths.after(6)) {
                graph.prefetch_neighbours(start);
                prefetch(entry);
            }
            if let Some((_, &entry)) = walk(graph, slots, self.paths.after(3)) {
                graph.prefetch_row(node_of(entry));
            }
            if let Some((_, &entry)) = walk(graph, slots, self.paths.after(0)) {
                graph.prefetch_neighbours(node_of(entry));
            }
        }
        let [start, middle] = first_step(graph, slots, words).filter(|[start, middle]| start != middle)?;
        Some([start, graph.row(middle).other_neighbour(start, |bound| scaled(words[1], bound))?])
    }
}

/// A two-path's start and middle.
#[inline(always)]
fn first_step(graph: &Graph, [first, count]: [usize; 2], words: [u64; 2]) -> Option<[u32; 2]> {
    let end = scaled(words[0], 2 * count);
    graph.ties().get(first + end / 2).map(|tie| [tie[end % 2], tie[1 - end % 2]])
}

/// The same, with the middle's entry for the finish, unless that is the start.
#[inline(always)]
fn walk(graph: &Graph, slots: [usize; 2], words: [u64; 2]) -> Option<([u32; 2], &u32)> {
    let [start, middle] = first_step(graph, slots, words)?;
    let entries = graph.row(middle).entries();
    Some(([start, middle], entries.get(scaled(words[1], entries.len().saturating_sub(1)))?))
}
