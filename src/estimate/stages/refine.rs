//! *Refine*: from the θ of EE to the maximum likelihood estimate, by weakening the feedback.
//!
//! EE samples networks whose statistics are pinned to the observed ones. Near a phase transition the θ
//! that does so can be several standard deviations from the θ that matches them on average, and
//! Newton's method would jump from one phase to the other. So the runs sample at θ − F·dz, a Newton step corrects
//! θ, and the feedback F is weakened; until it no longer matters.

use serde::{Deserialize, Serialize};

use super::Judgement;
use crate::estimate::draws::{BELIEVABLE, Draws};
use crate::estimate::equilibration::Equilibration;
use crate::estimate::newton::Corrector;
use crate::estimate::plan::Plan;
use crate::estimate::record::Obstacle;
use crate::numeric::{Matrix, Vector, greatest_eigenvalue, inverse};

/// Each weakening lets the standard deviations double at most, so a Newton step stays nearly linear.
const WEAKENING: f64 = 4.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::estimate) struct Refinement {
    pub theta: Vector,
    /// F
    pub feedback: Matrix,
    pub draws: Draws,
    pub corrector: Corrector,
}

impl Refinement {
    pub fn new(plan: &Plan, run: &Equilibration) -> Self {
        let mut draws = Draws::of_both(plan);
        // A round is a tenth of a cheap check at least.
        draws.next_look = draws.next_look.max(plan.cheap_length() / 10 / plan.spacing());
        let feedback = run.rule.weak_feedback(plan);
        Self { theta: run.window.theta.means().into(), feedback, draws, corrector: Corrector::default() }
    }

    /// Ends the round if it is long enough. The chain can afford `remaining` more proposals.
    pub fn judge(&mut self, remaining: u64) -> Judgement {
        if !self.draws.look_is_due() && remaining > 0 {
            return Judgement::GoOn;
        }
        let (covariance, effective_size) = (self.draws.series.covariance(), self.draws.effective_size());
        if !self.draws.suffice_for_a_step() || inverse(&covariance).is_none() {
            // The run without feedback will be slower still, so half of what remains is kept for it.
            return self.draws.too_slow(BELIEVABLE, remaining / 2).map_or(Judgement::GoOn, Judgement::Failed);
        }
        let (step, deviations) = self.corrector.step(self.draws.series.means().into(), &covariance);
        if !self.corrector.may_begin_again(deviations, remaining / self.draws.proposals()) {
            return Judgement::Failed(Obstacle::Elusive);
        }
        self.theta += step;
        self.draws.restart();
        // Noise alone gives about this much, if every direction is as slow as the slowest.
        if deviations < 1.0 + (self.theta.len() as f64 / effective_size).sqrt() {
            // F no longer matters once it does the lesser part of confining the statistics, in every direction.
            if greatest_eigenvalue(&(&self.feedback * covariance)) < 0.5 {
                return Judgement::Passed(());
            }
            self.feedback /= WEAKENING;
        }
        Judgement::GoOn
    }
}
