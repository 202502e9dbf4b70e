//! *Approach*: does the model reach the observed statistics from an empty network?
//!
//! A model may have a second, sparse kind of network, and change kind so seldom that a check which
//! starts among the observed kind never sees it. That check's θ is then not the maximum likelihood estimate.

use super::Judgement;
use crate::estimate::observer::Observer;
use crate::estimate::{Checked, Obstacle, Plan};
use crate::family::{Proposals, Runaway, Sampler};

/// Building triangles from nothing takes longer than replacing them, so even a brisk chain gets so many sweeps.
const LEAST_SWEEPS: u64 = 200;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Approach {
    /// The run that passed.
    pub check: Checked,
    pub precise: bool,
    pub observer: Observer,
    /// Each statistic that has yet to reach its mean in that run: its index, that mean, and its first gap.
    pub waiting: Vec<(usize, f64, f64)>,
    pub made: u64,
    pub limit: u64,
}

impl Approach {
    /// From the sampler's state, which has been emptied. The chain can afford `remaining` more proposals.
    pub fn new(plan: &Plan, check: Checked, precise: bool, sampler: &dyn Sampler, remaining: u64) -> Self {
        let means = check.difference.means().into_iter().enumerate();
        let waiting = means.map(|(index, mean)| (index, mean, sampler.difference()[index] - mean)).collect();
        // The check was worth dozens of draws, so half of it is ample wherever the chain moves as freely.
        let ample = ((check.span[1] - check.span[0]) / 2).max(LEAST_SWEEPS * plan.sweep);
        let limit = ample.min(remaining.max(plan.overdraft()));
        Self { check, precise, observer: Observer::new(plan), waiting, made: 0, limit }
    }

    /// One batch. Returns the proposals made.
    pub fn step(&mut self, sampler: &mut dyn Sampler) -> u64 {
        let (made, _) = self.observer.step(sampler, &self.check.theta, Proposals::Closure);
        self.waiting.retain(|&(index, mean, gap)| (sampler.difference()[index] - mean) * gap > 0.0);
        self.made += made;
        made
    }

    pub fn judge(&self, sampler: &dyn Sampler) -> Judgement {
        if let Some(runaway) = sampler.runaway().filter(|&runaway| runaway != Runaway::Empty) {
            return Judgement::Failed(Obstacle::RanOff(runaway));
        }
        if self.waiting.is_empty() {
            return Judgement::Passed(());
        }
        if self.made < self.limit {
            return Judgement::GoOn;
        }
        let indices = self.waiting.iter().map(|&(index, ..)| index).collect();
        Judgement::Failed(Obstacle::Unreached { indices, proposals: self.made })
    }
}
