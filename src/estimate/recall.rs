//! Follows a chain's memory of the observed data, and tells when waiting for it to fade is hopeless.

use serde::{Deserialize, Serialize};

use super::{Obstacle, Plan};
use crate::family::{Overlap, Sampler};

/// A check must outlast the time to forget by about this factor.
const CHECK_FACTOR: f64 = 100.0;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Recall {
    /// Proposals since this began, at the window's start, and at the next look.
    elapsed: u64,
    window_start: u64,
    next_look: u64,
    /// Over this window.
    sums: Vec<Overlap>,
    looks: u32,
    /// The middle of the last window, and its worst excess.
    previous: Option<(f64, f64)>,
}

impl Recall {
    pub fn observe(&mut self, plan: &Plan, sampler: &dyn Sampler, proposals: u64) {
        self.elapsed += proposals;
        if self.elapsed < self.next_look {
            return;
        }
        self.next_look = self.elapsed + (8 * plan.sweep.min(4096)).max(plan.sweep / 16);
        let memory = sampler.overlap();
        if self.looks == 0 {
            self.sums = memory;
        } else {
            for (sum, now) in self.sums.iter_mut().zip(memory) {
                sum.share += now.share;
                sum.by_chance += now.by_chance;
            }
        }
        self.looks += 1;
    }

    /// The mean over this window.
    pub fn memory(&self) -> Vec<Overlap> {
        let looks = f64::from(self.looks.max(1));
        self.sums
            .iter()
            .map(|sum| Overlap { share: sum.share / looks, by_chance: sum.by_chance / looks })
            .collect()
    }

    fn excess(&self) -> f64 {
        self.memory().into_iter().map(Overlap::excess).fold(0.0, f64::max)
    }

    pub fn has_forgotten(&self) -> bool {
        self.excess() <= 1.0
    }

    /// Whether this window is as long as all that went before.
    pub fn window_is_full(&self) -> bool {
        self.elapsed >= 2 * self.window_start
    }

    /// Begins a new window, unless the memory fades too slowly for the budget.
    pub fn turn(&mut self, plan: &Plan) -> Result<(), Obstacle> {
        let (middle, excess) = ((self.window_start + self.elapsed) as f64 / 2.0, self.excess());
        let limit = plan.patience() as f64 / CHECK_FACTOR;
        let fair_trial = ((3 * plan.sweep).max(2_000_000) as f64).min(limit);
        if let Some((then, before)) =
            self.previous.filter(|_| excess > 1.0 && self.elapsed as f64 >= fair_trial)
        {
            // Fading only slows down, so the latest rate gives a hopeful forecast.
            let rate = (before / excess).ln().max(0.0) / (middle - then);
            if middle + excess.ln() / rate > limit {
                return Err(Obstacle::Remembers { memory: self.memory(), proposals: self.elapsed });
            }
        }
        self.previous = Some((middle, excess));
        (self.window_start, self.next_look, self.looks) = (self.elapsed, 0, 0);
        Ok(())
    }
}
