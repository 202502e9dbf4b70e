//! *Refine*: from the EE estimate to the maximum likelihood estimate, by weakening the feedback.
//!
//! EE samples networks whose statistics are pinned to the observed ones. Near a phase transition the θ
//! that does so can be several standard deviations from the θ that matches them on average, and
//! Newton's method would jump from one phase to the other. So the chain samples at θ − F·dz, corrects θ
//! by a Newton step, and weakens the feedback F; and repeats until F no longer matters.

use super::Judgement;
use crate::estimate::newton::steps_from;
use crate::estimate::observer::Observer;
use crate::estimate::update::Damped;
use crate::estimate::{Obstacle, Plan};
use crate::family::{Proposals, Sampler};
use crate::numeric::{Matrix, Vector, greatest_eigenvalue, inverse};

/// The first feedback pulls dz back within about so many sweeps, which is about the chain's own pace.
const FIRST_SWEEPS: u64 = 4;
/// F is applied once an observation, and would overshoot if it took fewer than these to act.
const FIRST_OBSERVATIONS: u64 = 8;
/// Each weakening lets the standard deviations double at most, so a Newton step stays nearly linear.
const WEAKENING: f64 = 4.0;
/// A round has so many effective draws: its step is then good to a quarter of a standard deviation.
const ROUND_SIZE: f64 = 20.0;
/// F no longer matters once it does less than this share of the work of confining the statistics.
const NEGLIGIBLE: f64 = 0.5;
/// A handful of rounds is usual. After so many, θ is going to and fro between two phases.
const MOST_ROUNDS: u32 = 30;
/// A round is forecast from once it is so long, and its mean so many standard deviations off. Neither the way
/// into the round nor noise explains that.
const ADRIFT_PROPOSALS: u64 = 10_000_000;
const ADRIFT_DEVIATIONS: f64 = 2.0;
/// Once θ is there, a round must show it, and a check of the default precision has the draws of eight more.
const CLOSING_ROUNDS: f64 = 9.0;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Refinement {
    /// θ, and θ − F·dz.
    pub centre: Vector,
    pub theta: Vector,
    /// F
    pub feedback: Matrix,
    pub observer: Observer,
    pub rounds: u32,
}

impl Refinement {
    pub fn new(plan: &Plan, theta: Vec<f64>, rule: &Damped) -> Self {
        let observer = Observer::new(plan);
        let response = (FIRST_SWEEPS * plan.sweep).max(FIRST_OBSERVATIONS * observer.spacing);
        let centre = Vector::from_vec(theta);
        Self { theta: centre.clone(), centre, feedback: rule.feedback_within(response), observer, rounds: 0 }
    }

    /// One batch. Returns the proposals made and those accepted.
    pub fn step(&mut self, sampler: &mut dyn Sampler) -> (u64, u64) {
        self.theta = &self.centre - &self.feedback * Vector::from_column_slice(sampler.difference());
        self.observer.step_about(sampler, self.centre.as_slice(), self.theta.as_slice(), Proposals::Closure)
    }

    /// Whether the rounds that θ still needs, and then a check, cannot fit in `remaining` proposals. No round is
    /// shorter than the one before it, so this one's length gives a hopeful forecast.
    pub fn is_adrift(&self, remaining: u64) -> bool {
        let Observer { series, spacing, .. } = &self.observer;
        let length = series.count() * spacing;
        length >= ADRIFT_PROPOSALS && {
            let deviations = series.t_ratios().into_iter().map(f64::abs).fold(0.0, f64::max);
            let rounds = steps_from(deviations) + CLOSING_ROUNDS;
            deviations > ADRIFT_DEVIATIONS && rounds * length as f64 > remaining as f64
        }
    }

    /// Ends the round if it is long enough. The chain can afford `remaining` more proposals.
    pub fn judge(&mut self, plan: &Plan, remaining: u64) -> Judgement {
        if !self.observer.look_is_due() && remaining > 0 {
            return Judgement::GoOn;
        }
        let covariance = self.observer.series.covariance();
        if !self.observer.has_draws(ROUND_SIZE) || inverse(&covariance).is_none() {
            // The run without feedback will be slower still, so half of what remains is kept for it.
            return self.observer.too_slow(plan, remaining / 2).map_or(Judgement::GoOn, Judgement::Failed);
        }
        let (step, near) = self.observer.correct(&covariance);
        self.centre += step;
        self.rounds += 1;
        if self.rounds == MOST_ROUNDS || remaining == 0 {
            return Judgement::Failed(Obstacle::Elusive);
        }
        if near {
            // F's share of what confines the statistics, in the direction where that is greatest.
            if greatest_eigenvalue(&(&self.feedback * covariance)) < NEGLIGIBLE {
                return Judgement::Passed(());
            }
            self.feedback /= WEAKENING;
        }
        Judgement::GoOn
    }
}
