//! Whether the observed statistics lie on the boundary of the convex hull of all that data could have.
//! Then there is no maximum likelihood estimate.
//!
//! A combination of the statistics that no single move from the observed data raises is a candidate.
//! A state that exceeds the observed value refutes it, and another is sought that allows for that state.

use super::Plan;
use crate::family::{Batch, Proposals, Sampler, Tally};
use crate::numeric::{Logit, dot};

/// Of the moves that lower the combination most, and of those that lower it least, which hem in the next one.
const KEPT_MOVES: usize = 200;
/// Seeking takes time with the cube of the number of terms, so wider models keep to the first candidate.
const WIDEST: usize = 50;
/// Each refutation cuts the cone of candidates. One that is left after so many is an artefact of rounding.
const MOST_REFUTATIONS: u32 = 50;
/// The direction is scaled so that the moves which lower the combination least lower it by about 1. A
/// smaller rise than this is an error in the direction.
const LEAST_RISE: f64 = 0.05;
/// A chain gets past a false candidate within a few sweeps, unless the observed data trap it. It waits for
/// this part of its budget, or for about half a second's proposals.
const WAITING_PART: u64 = 64;
const LEAST_WAIT: u64 = 4_000_000;
/// The search anneals at these multiples of the direction: from where nearly every move passes, to where few do.
const ANNEALING: [f64; 5] = [0.1, 0.25, 0.5, 1.0, 3.0];
/// It then pushes some of the statistics up and down alone, hard enough to reach an extreme.
const PUSHED: usize = 4;
const PUSH: f64 = 4.0;
/// A leg of the search can rebuild a small network many times, and takes a fraction of a second.
const LEG_SWEEPS: u64 = 50;
const LEG_PROPOSALS: [u64; 2] = [20_000, 200_000];
const LOOKS_PER_LEG: u64 = 10;
/// A leg ends early in a network that has run off and has so many ties, where proposals become dear.
const MOST_TIES: usize = 20_000;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Boundary {
    pub direction: Vec<f64>,
    pub indices: Vec<usize>,
    /// Values of dz that are known to be possible.
    pub reached: Vec<Vec<f64>>,
    pub refutations: u32,
}

impl Boundary {
    pub fn suggested_by(moves: &Logit) -> Option<Self> {
        let mut boundary = Self::candidate(moves, vec![], 0)?;
        let width = boundary.direction.len();
        if width > WIDEST {
            return Some(boundary);
        }
        let dense = |(d, _): (&[(usize, f64)], f64)| {
            let mut change = vec![0.0; width];
            d.iter().for_each(|&(index, value)| change[index] += value);
            (dot(&boundary.direction, &change), change)
        };
        let mut scored: Vec<_> = moves.options().map(dense).collect();
        scored.sort_by(|a, b| a.0.total_cmp(&b.0));
        scored.dedup();
        if scored.len() > 2 * KEPT_MOVES {
            scored.drain(KEPT_MOVES..scored.len() - KEPT_MOVES);
        }
        boundary.reached = scored.into_iter().map(|(_, change)| change).collect();
        Some(boundary)
    }

    fn candidate(moves: &Logit, reached: Vec<Vec<f64>>, refutations: u32) -> Option<Self> {
        let direction = moves.recession()?;
        let indices = moves.indices_in(&direction);
        Some(Self { direction: direction.as_slice().to_vec(), indices, reached, refutations })
    }

    /// How many proposals a chain gives itself to get past a candidate.
    pub fn wait(plan: &Plan) -> u64 {
        (plan.patience() / WAITING_PART).max(LEAST_WAIT)
    }

    /// The candidate that is left once a state with this dz has been seen.
    pub fn after(mut self, difference: &[f64]) -> Option<Self> {
        if dot(&self.direction, difference) <= LEAST_RISE {
            return Some(self);
        }
        if self.reached.is_empty() || self.refutations == MOST_REFUTATIONS {
            return None;
        }
        self.reached.push(difference.to_vec());
        let mut moves = Logit::new(difference.len());
        for change in &self.reached {
            moves.option(change.iter().copied().enumerate(), 0.0);
            moves.close(1.0);
        }
        Self::candidate(&moves, self.reached, self.refutations + 1)
    }

    /// The candidate that is left after a search far from the observed data, and the proposals that it took.
    ///
    /// No single move improves on two disjoint cliques, but one larger clique does, and EE never goes there.
    pub fn search(mut self, plan: &Plan, sampler: &mut dyn Sampler) -> (Option<Self>, u64) {
        let scaled = |factor: f64, only: Option<usize>| -> Vec<f64> {
            let kept = |index| f64::from(only.is_none_or(|only| only == index));
            self.direction.iter().enumerate().map(|(index, value)| factor * value * kept(index)).collect()
        };
        let pushes = self
            .indices
            .iter()
            .take(PUSHED)
            .flat_map(|&index| [PUSH, -PUSH].map(|by| scaled(by, Some(index))));
        let legs: Vec<Vec<f64>> =
            ANNEALING.into_iter().map(|factor| scaled(factor, None)).chain(pushes).collect();
        let length = (LEG_SWEEPS * plan.sweep).clamp(LEG_PROPOSALS[0], LEG_PROPOSALS[1]);
        let (size, mut made) = (length.min(plan.overdraft()).div_ceil(LOOKS_PER_LEG), 0);
        for theta in &legs {
            for _ in 0..LOOKS_PER_LEG {
                let batch = Batch { theta, size, proposals: Proposals::Closure, jitter: None };
                sampler.advance(batch, &mut Tally::default());
                made += size;
                let Some(left) = self.after(sampler.difference()) else { return (None, made) };
                self = left;
                if sampler.runaway().is_some() && sampler.ties().len() > MOST_TIES {
                    sampler.reset();
                    break;
                }
            }
        }
        (Some(self), made)
    }
}
