//! Whether two starts agree: in their statistics, and in the share of the observed ties that they hold.
//!
//! Statistics can match while dense clusters of observed ties stay frozen in the first run. The second owes nothing
//! to those ties, so the share that it holds is what the model alone gives.

use serde::{Deserialize, Serialize};

use super::plan::Plan;
use super::starts::{LONGEST_STINT, Starts};
use crate::family::Overlap;
use crate::numeric::Series;

/// The shares agree within this: for all the observed ties, and for any part of them, such as the most embedded.
const SAME_SHARE: [f64; 2] = [0.01, 0.05];
/// They are counted once in so many sweeps, which costs a twentieth of the time; but at least once a stint, since
/// only a sample of a large network's ties is watched.
const LOOK_SWEEPS: u64 = 4;

/// The statistics that a run has yet to bring to their observed values, each with its first dz.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Approach(Vec<(usize, f64)>);

impl Approach {
    pub fn new(difference: &[f64]) -> Self {
        Self(difference.iter().copied().enumerate().collect())
    }

    pub fn follow(&mut self, difference: &[f64]) {
        self.0.retain(|&(index, first)| difference[index] * first > 0.0);
    }

    /// The part of its way that the furthest statistic has yet to go.
    pub fn left(&self, difference: &[f64]) -> f64 {
        self.0.iter().map(|&(index, first)| difference[index] / first).fold(0.0, f64::max)
    }

    pub fn is_complete(&self) -> bool {
        self.0.is_empty()
    }

    pub fn unreached(&self) -> Vec<usize> {
        self.0.iter().map(|&(index, _)| index).collect()
    }
}

/// For each group of watched ties, the two runs' shares over time.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Shares {
    groups: Vec<Series>,
    /// Whether, at the last look, the first run held no more than chance would by a rough guess.
    pub seems_forgotten: bool,
    /// Each run's proposals until the next look.
    to_go: u64,
}

impl Shares {
    pub fn spacing(plan: &Plan) -> u64 {
        (LOOK_SWEEPS * plan.sweep).min(LONGEST_STINT)
    }

    /// Takes note that each run has made so many proposals. With one run, chance stands in for the second.
    pub fn follow(&mut self, plan: &Plan, starts: &Starts, proposals: u64) {
        self.to_go = self.to_go.saturating_sub(proposals);
        if self.to_go > 0 {
            return;
        }
        self.to_go = Self::spacing(plan);
        let (first, second) = (starts.first.overlap(), starts.second.as_ref().map(|second| second.overlap()));
        self.seems_forgotten = first.iter().all(|overlap| overlap.excess() <= 1.0);
        self.groups.resize(first.len(), Series::new(1).in_strands(2));
        for (group, series) in self.groups.iter_mut().enumerate() {
            series.push(&[first[group].share]);
            series.push(&[second.as_ref().map_or(first[group].by_chance, |second| second[group].share)]);
        }
    }

    pub fn means(&self) -> Vec<Overlap> {
        let overlap = |series: &Series| {
            let (mean, (gap, _)) = (series.means()[0], series.gaps()[0]);
            Overlap { share: (mean + gap / 2.0).max(0.0), by_chance: (mean - gap / 2.0).max(0.0) }
        };
        self.groups.iter().map(overlap).collect()
    }

    /// How many more the first run holds, in units of what counts as none.
    pub fn excess(&self, plan: &Plan) -> f64 {
        let of_group = |(series, same): (&Series, f64)| {
            let (gap, noise) = series.gaps()[0];
            gap.abs() / if noise.is_finite() { same.max(plan.by_chance() * noise.sqrt()) } else { same }
        };
        let limits = std::iter::once(SAME_SHARE[0]).chain(std::iter::repeat(SAME_SHARE[1]));
        self.groups.iter().zip(limits).map(of_group).fold(0.0, f64::max)
    }
}
