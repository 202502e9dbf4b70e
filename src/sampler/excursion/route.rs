//! Which kinds of excursion a constraint calls for.

use super::exchange;
use super::partners::Ends;
use super::terrain::Terrain;
use super::tuning::Tuning;
use crate::graph::{IN, OUT, Tie};
use crate::model::{Fix, Model};

/// With a smaller share of the arcs returned, mutual pairs are no obstacle.
const LEAST_MUTUAL: f64 = 0.1;

pub(super) enum Route {
    Worm(Terrain),
    Exchange,
}

impl Route {
    /// Each kind, with its share of the steps. The first can reach every network by itself.
    pub fn all(model: &Model, fix: Fix) -> Vec<(Self, f64)> {
        let (direction, partners_are_fixed) = match fix {
            Fix::Degrees => (OUT, true),
            Fix::OutDegrees => (OUT, false),
            Fix::InDegrees => (IN, false),
            Fix::Ties => return vec![(Self::Exchange, 1.0)],
        };
        let (kind, ties) = (model.network.kind, &model.network.ties);
        let ends = Ends { kind, direction, partners_are_fixed, moves_pairs: false };
        let free: Vec<Tie> = ties.iter().copied().filter(|&tie| model.space.is_free(tie)).collect();
        let single = Self::Worm(Terrain::new(model, ends, &free));
        if !(partners_are_fixed && kind.is_directed() && model.statistics.has_mutual_terms()) {
            return vec![(single, 1.0)];
        }
        let returned: Vec<Tie> =
            free.iter().copied().filter(|&[from, to]| free.binary_search(&[to, from]).is_ok()).collect();
        let mutual = returned.len() as f64 / free.len().max(1) as f64;
        if mutual < LEAST_MUTUAL {
            return vec![(single, 1.0)];
        }
        // Single arcs keep half the steps, since they alone can change the number of pairs.
        let share = mutual.min(0.5);
        vec![
            (single, 1.0 - share),
            (Self::Worm(Terrain::new(model, Ends { moves_pairs: true, ..ends }, &returned)), share),
        ]
    }

    pub fn aims(&self) -> &[f64] {
        match self {
            Self::Worm(terrain) => &terrain.aims,
            Self::Exchange => &exchange::AIMS,
        }
    }

    /// Before any adapting.
    pub fn tuning(&self) -> Tuning {
        Tuning::new(self.aims(), if let Self::Worm(terrain) = self { terrain.ways.len() } else { 0 })
    }
}
