//! The rules that move θ against dz.

mod classic;
mod damped;

use classic::Classic;
pub(super) use damped::Damped;
use damped::{GAIN, RELAXATION_SWEEPS};

use serde::{Deserialize, Serialize};

use super::plan::Plan;
use super::settings::Update;
use super::start::Start;
use crate::family::Tally;
use crate::numeric::{Matrix, Vector};

/// K, as in EstimNetDirected.
const IFD_GAIN: f64 = 0.1;
/// The mean of θ over so many response times has little of its jitter left.
const STEADY_RESPONSES: u64 = 50;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Rule {
    Damped(Box<Damped>),
    Classic(Box<Classic>),
}

impl Rule {
    pub fn new(plan: &Plan, damped: Damped, start: &Start) -> Self {
        match plan.settings.rule() {
            Update::Damped => Self::Damped(Box::new(damped.with_settings(plan))),
            _ => Self::Classic(Box::new(Classic::new(plan, start))),
        }
    }

    /// The θ to sample at.
    pub fn theta(&self) -> &Vector {
        match self {
            Self::Damped(rule) => &rule.theta,
            Self::Classic(rule) => &rule.theta,
        }
    }

    /// Proposals per step.
    pub fn batch_size(&self) -> u64 {
        match self {
            Self::Damped(rule) => rule.batch_size,
            Self::Classic(rule) => rule.batch_size,
        }
    }

    /// The proposals over which the mean θ is steady. The classic rules ring, about as slowly as the damped one answers.
    pub fn steady_time(&self) -> u64 {
        let gain = if let Self::Damped(rule) = self { rule.gain } else { GAIN };
        STEADY_RESPONSES * (self.batch_size() as f64 / gain) as u64
    }

    /// A feedback that pulls dz back at about the chain's own pace; but not within a few observations, as it is applied
    /// once for each and would overshoot. Only the damped rule has one.
    pub fn weak_feedback(&self, plan: &Plan) -> Matrix {
        let proposals = RELAXATION_SWEEPS * plan.sweep.max(2 * plan.spacing()) as f64;
        match self {
            Self::Damped(rule) => &rule.feedback * (rule.response_time() as f64 / proposals),
            Self::Classic(rule) => Matrix::zeros(rule.theta.len(), rule.theta.len()),
        }
    }

    /// Moves θ after a batch.
    pub fn step(&mut self, plan: &Plan, difference: &Vector, tally: &mut Tally) {
        match self {
            Self::Damped(rule) => rule.step(plan, difference, tally),
            Self::Classic(rule) => rule.step(plan, difference),
        }
    }

    pub fn shift(&mut self, index: usize, by: f64) {
        match self {
            Self::Damped(rule) => rule.shift(index, by),
            Self::Classic(rule) => rule.theta[index] += by,
        }
    }

    pub fn set_rate(&mut self, rate: f64) {
        match self {
            Self::Damped(rule) => rule.gain = rate,
            Self::Classic(rule) => rule.rate = rate,
        }
    }
}

/// The change in the Arc parameter under IFD, from deletions tried less additions tried.
pub(crate) fn ifd_step(gain: Option<f64>, imbalance: i64, batch_size: u64) -> f64 {
    let share = imbalance as f64 / batch_size as f64;
    -gain.unwrap_or(IFD_GAIN) * share * share.abs()
}
