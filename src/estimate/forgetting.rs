//! Follows a chain's overlap with the observed data, and tells when waiting for it to fade is hopeless.
//!
//! The overlap's excess over chance is averaged over windows. Its fall from one to the next, taken as
//! exponential, forecasts when the observed data will be forgotten.

use super::{Obstacle, Plan};
use crate::family::{Overlap, Sampler};

/// A check must outlast the time to forget by about this factor.
const CHECK_FACTOR: f64 = 100.0;
/// The overlap may stand still at first, so no forecast is made before so many sweeps, or so many proposals.
const TRIAL_SWEEPS: u64 = 3;
const TRIAL_PROPOSALS: u64 = 2_000_000;
/// Two starts that have met differ too little for a forecast to be more than noise. They get this part of the budget.
const PART_AFTER_MEETING: f64 = 4.0;
/// A look costs about a proposal for each watched tie, of which there are at most 4,096. Looks are
/// spaced by this many times that cost.
const LOOK_SPACING: u64 = 8;
const LOOK_COST: u64 = 4096;
/// The overlap hardly moves within this part of a sweep.
const LOOKS_PER_SWEEP: u64 = 16;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Forgetting {
    /// Proposals since this began, at the window's start, and at the next look.
    pub elapsed: u64,
    pub window_start: u64,
    pub next_look: u64,
    /// Over this window.
    pub sums: Vec<Overlap>,
    pub looks: u32,
    /// The middle of the last window, and its worst excess.
    pub previous: Option<(f64, f64)>,
}

impl Forgetting {
    pub fn observe(&mut self, plan: &Plan, sampler: &dyn Sampler, proposals: u64) {
        self.elapsed += proposals;
        if self.elapsed < self.next_look {
            return;
        }
        self.next_look =
            self.elapsed + (LOOK_SPACING * plan.sweep.min(LOOK_COST)).max(plan.sweep / LOOKS_PER_SWEEP);
        let overlap = sampler.overlap();
        if self.looks == 0 {
            self.sums = overlap;
        } else {
            for (sum, now) in self.sums.iter_mut().zip(overlap) {
                sum.share += now.share;
                sum.by_chance += now.by_chance;
            }
        }
        self.looks += 1;
    }

    /// The mean over this window.
    pub fn overlap(&self) -> Vec<Overlap> {
        let looks = f64::from(self.looks.max(1));
        self.sums
            .iter()
            .map(|sum| Overlap { share: sum.share / looks, by_chance: sum.by_chance / looks })
            .collect()
    }

    fn excess(&self) -> f64 {
        self.overlap().into_iter().map(Overlap::excess).fold(0.0, f64::max)
    }

    pub fn is_complete(&self) -> bool {
        self.excess() <= 1.0
    }

    /// Whether this window is as long as all that went before.
    pub fn window_is_full(&self) -> bool {
        self.elapsed >= 2 * self.window_start
    }

    /// Begins a new window, unless the overlap fades too slowly for the budget.
    pub fn next_window(&mut self, plan: &Plan) -> Result<(), Obstacle> {
        let (middle, excess) = ((self.window_start + self.elapsed) as f64 / 2.0, self.excess());
        let [fair_trial, limit] = allowance(plan);
        if let Some((then, before)) =
            self.previous.filter(|_| excess > 1.0 && self.elapsed as f64 >= fair_trial)
        {
            // Fading only slows down, so the latest rate gives a hopeful forecast.
            let rate = (before / excess).ln().max(0.0) / (middle - then);
            if middle + excess.ln() / rate > limit {
                return Err(Obstacle::Remembers { overlap: self.overlap(), proposals: self.elapsed });
            }
        }
        self.previous = Some((middle, excess));
        (self.window_start, self.next_look, self.looks) = (self.elapsed, 0, 0);
        Ok(())
    }
}

/// The proposals before any forecast is made, and those within which the observed data must be forgotten.
fn allowance(plan: &Plan) -> [f64; 2] {
    if plan.has_two_starts {
        return [plan.patience() as f64 / PART_AFTER_MEETING; 2];
    }
    let limit = plan.patience() as f64 / CHECK_FACTOR;
    [((TRIAL_SWEEPS * plan.sweep).max(TRIAL_PROPOSALS) as f64).min(limit), limit]
}
