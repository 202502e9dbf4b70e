//! From EE's estimate to the maximum likelihood estimate, by easing off the feedback.
//!
//! EE samples networks whose statistics are pinned to the observed ones. Near a phase transition the θ
//! that does so can be several standard deviations from the θ that matches them on average, and
//! Newton's method would jump from one phase to the other. So the chain samples at θ − F·dz, which
//! tethers it to the observed statistics, corrects θ by a Newton step, and weakens F; and repeats
//! until the tether no longer matters.

use serde::{Deserialize, Serialize};

use super::observe::Observer;
use super::update::Damped;
use super::{Obstacle, Plan};
use crate::family::{Proposals, Sampler};
use crate::numeric::{Matrix, Vector, greatest_eigenvalue, inverse};

/// The first tether pulls dz back within about this many sweeps.
const FIRST_RESPONSE: u64 = 4;
const LOOSENING: f64 = 4.0;
/// A round has this many effective draws.
const ROUND_SIZE: f64 = 20.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Easing {
    /// θ, and θ − F·dz.
    pub centre: Vector,
    pub theta: Vector,
    /// F
    tether: Matrix,
    pub observer: Observer,
    rounds: u32,
}

pub(super) enum Eased {
    GoOn,
    Free,
    Stuck(Obstacle),
}

impl Easing {
    pub fn new(plan: &Plan, theta: Vec<f64>, rule: &Damped) -> Self {
        let observer = Observer::new(plan);
        let response = (FIRST_RESPONSE * plan.sweep).max(8 * observer.spacing);
        let centre = Vector::from_vec(theta);
        Self { theta: centre.clone(), centre, tether: rule.feedback_within(response), observer, rounds: 0 }
    }

    /// One batch. Returns the proposals made and those accepted.
    pub fn step(&mut self, sampler: &mut dyn Sampler) -> (u64, u64) {
        self.theta = &self.centre - &self.tether * Vector::from_column_slice(sampler.difference());
        self.observer.step(sampler, self.theta.as_slice(), Proposals::Closure)
    }

    /// Ends the round if it is long enough. The chain can afford `remaining` more proposals.
    pub fn judge(&mut self, plan: &Plan, remaining: u64) -> Eased {
        if !self.observer.look_is_due() && remaining > 0 {
            return Eased::GoOn;
        }
        let covariance = self.observer.series.covariance();
        if !self.observer.has_draws(ROUND_SIZE) || inverse(&covariance).is_none() {
            // The run without a tether will be slower still.
            return self.observer.too_slow(plan, remaining / 2).map_or(Eased::GoOn, Eased::Stuck);
        }
        let (step, near) = self.observer.correct();
        self.centre += step;
        self.rounds += 1;
        if self.rounds == 30 || remaining == 0 {
            return Eased::Stuck(Obstacle::Elusive);
        }
        if near {
            // The tether's share of what confines the statistics, in the direction where that is greatest.
            if greatest_eigenvalue(&(&self.tether * covariance)) < 0.5 {
                return Eased::Free;
            }
            self.tether /= LOOSENING;
        }
        Eased::GoOn
    }
}
