//! Whether the observed statistics lie on the edge of all that data could have. Then there is no estimate.
//!
//! A combination of the statistics that no single move from the observed data raises is a candidate.
//! A state that exceeds the observed value refutes it, and another is sought that allows for that state.

use serde::{Deserialize, Serialize};

use crate::numeric::{Logit, dot};

/// Of the moves that lower the combination most, and of those that lower it least.
const KEPT_MOVES: usize = 200;
/// Seeking takes time with the cube of the number of terms, so wider models keep to the first candidate.
const WIDEST: usize = 50;
const MOST_REFUTATIONS: u32 = 50;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Edge {
    direction: Vec<f64>,
    pub places: Vec<usize>,
    /// Values of dz that are known to be possible.
    reached: Vec<Vec<f64>>,
    refutations: u32,
}

impl Edge {
    pub fn beyond(moves: &Logit) -> Option<Self> {
        let mut edge = Self::candidate(moves, vec![], 0)?;
        let width = edge.direction.len();
        if width > WIDEST {
            return Some(edge);
        }
        let dense = |(d, _): (&[(usize, f64)], f64)| {
            let mut change = vec![0.0; width];
            d.iter().for_each(|&(place, value)| change[place] += value);
            (dot(&edge.direction, &change), change)
        };
        let mut scored: Vec<_> = moves.options().map(dense).collect();
        scored.sort_by(|a, b| a.0.total_cmp(&b.0));
        scored.dedup();
        if scored.len() > 2 * KEPT_MOVES {
            scored.drain(KEPT_MOVES..scored.len() - KEPT_MOVES);
        }
        edge.reached = scored.into_iter().map(|(_, change)| change).collect();
        Some(edge)
    }

    fn candidate(moves: &Logit, reached: Vec<Vec<f64>>, refutations: u32) -> Option<Self> {
        let direction = moves.recession()?;
        let places = moves.indices_in(&direction);
        Some(Self { direction: direction.as_slice().to_vec(), places, reached, refutations })
    }

    /// The candidate that is left once a state with this dz has been seen.
    pub fn after(mut self, difference: &[f64]) -> Option<Self> {
        // The direction is scaled so that the moves which lower the combination least lower it by about 1.
        if dot(&self.direction, difference) <= 0.05 {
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
}
