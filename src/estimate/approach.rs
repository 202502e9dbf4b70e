//! A last test of a confirmed estimate: does the model reach the observed statistics from an empty network?
//!
//! A model may have a second, sparse kind of network, and change kind so seldom that a check which
//! starts among the observed kind never sees it. That check's θ is then not the maximum likelihood estimate.

use serde::{Deserialize, Serialize};

use super::check::Judgement;
use super::observe::Observer;
use super::{Checked, Obstacle, Plan};
use crate::family::{Proposals, Runaway, Sampler};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Approach {
    /// The run that passed.
    pub check: Checked,
    precise: bool,
    observer: Observer,
    /// Each statistic that has yet to reach its mean in that run: its place, that mean, and its first gap.
    waiting: Vec<(usize, f64, f64)>,
    made: u64,
    limit: u64,
}

impl Approach {
    /// From the sampler's state, which has been emptied. The chain can afford `remaining` more proposals.
    pub fn new(plan: &Plan, check: Checked, precise: bool, sampler: &dyn Sampler, remaining: u64) -> Self {
        let means = check.difference.means().into_iter().enumerate();
        let waiting = means.map(|(place, mean)| (place, mean, sampler.difference()[place] - mean)).collect();
        // The check was worth dozens of draws, so half of it is ample wherever the chain moves as freely.
        let ample = ((check.span[1] - check.span[0]) / 2).max(200 * plan.sweep);
        let limit = ample.min(remaining.max(plan.patience() / 8));
        Self { check, precise, observer: Observer::new(plan), waiting, made: 0, limit }
    }

    /// One batch. Returns the proposals made.
    pub fn step(&mut self, sampler: &mut dyn Sampler) -> u64 {
        let (made, _) = self.observer.step(sampler, &self.check.theta, Proposals::Closure);
        self.waiting.retain(|&(place, mean, gap)| (sampler.difference()[place] - mean) * gap > 0.0);
        self.made += made;
        made
    }

    pub fn judge(&self, sampler: &dyn Sampler) -> Judgement {
        if let Some(runaway) = sampler.runaway().filter(|&runaway| runaway != Runaway::Empty) {
            return Judgement::Failed(Obstacle::RanOff(runaway));
        }
        if self.waiting.is_empty() {
            return Judgement::Passed { precise: self.precise };
        }
        if self.made < self.limit {
            return Judgement::GoOn;
        }
        let places = self.waiting.iter().map(|&(place, ..)| place).collect();
        Judgement::Failed(Obstacle::Unreached { places, proposals: self.made })
    }
}
