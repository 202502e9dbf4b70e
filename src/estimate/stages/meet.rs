//! *Meet*: EE with closure moves, until a second start agrees with the first.
//!
//! The second run follows at the first one's mean θ, with no feedback until it has reached the observed statistics.
//! So it gets there only if the model leads there by itself, and not if the model has another kind of network that it
//! seldom leaves. A weak feedback then keeps it there, since EE's θ may be one that it would run on from.

use serde::{Deserialize, Serialize};

use super::Judgement;
use crate::estimate::agreement::{Approach, Shares};
use crate::estimate::draws::advance;
use crate::estimate::equilibration::Equilibration;
use crate::estimate::plan::Plan;
use crate::estimate::record::Obstacle;
use crate::estimate::starts::Starts;
use crate::family::{Proposals, Runaway, Sampler};
use crate::numeric::Vector;

/// A window is this part of all that went before, so that a meeting is seen soon after it happens. The second
/// run's θ is a mean over as long.
const WINDOW_PART: u64 = 3;
/// An empty start may wait a while before its triangles take hold, so it has four times the usual trial. Noise
/// explains up to a quarter of its way.
const LAGGARD: (u64, f64) = (4, 0.25);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::estimate) struct Meeting {
    pub first: Equilibration,
    /// The second run's θ, and its proposals since it began.
    theta: Vector,
    age: u64,
    approach: Approach,
    /// Over this window.
    shares: Shares,
    /// The middle of the last window, and its [gaps](Self::gaps).
    previous: Option<(f64, [f64; 2])>,
}

impl Meeting {
    pub fn new(plan: &Plan, mut first: Equilibration, starts: &mut Starts) -> Self {
        first.next_window(least_window(plan, &first));
        let (theta, approach) =
            (first.rule.theta().clone(), Approach::new(starts.begin_second(first.origin).difference()));
        Self { first, theta, age: 0, approach, shares: Shares::default(), previous: None }
    }

    /// A stint of each run, with `note` told of the first one's batches. Returns the second one's proposals.
    pub fn step(
        &mut self,
        plan: &Plan,
        starts: &mut Starts,
        mut note: impl FnMut(&Equilibration, (u64, u64)) + Send,
    ) -> Result<u64, Obstacle> {
        let Self { first, theta, age, approach, shares, .. } = self;
        let size = Shares::spacing(plan).max(first.rule.batch_size()).min(first.to_go());
        let (until, mut sum) = (first.span()[1] + size, (Vector::zeros(plan.width), 0.0));
        let feedback = first.rule.weak_feedback(plan);
        let of_first = |sampler: &mut dyn Sampler| loop {
            sum = (&sum.0 + first.rule.theta(), sum.1 + 1.0);
            let batch = first.step(plan, sampler);
            note(first, batch);
            let obstacle = first.loss_of_control(sampler);
            if obstacle.is_some() || first.span()[1] >= until {
                return obstacle;
            }
        };
        // A shuffle at θ = 0 is followed by a slow rise to θ, as a sudden one could freeze whatever it found.
        let is_shuffling = *age < plan.shuffling();
        let warmth = if plan.shuffling() == 0 {
            1.0
        } else {
            (*age as f64 / plan.shuffling() as f64 - 1.0).clamp(0.0, 1.0)
        };
        let of_second = |sampler: &mut dyn Sampler| {
            let theta = &*theta * warmth;
            for made in (0..size).step_by(plan.spacing() as usize) {
                let feedback = Some(&feedback).filter(|_| approach.is_complete() && warmth == 1.0);
                advance(sampler, &theta, feedback, plan.spacing().min(size - made), Proposals::Closure);
                sampler.adapt();
                match is_shuffling {
                    true => *approach = Approach::new(sampler.difference()),
                    false => approach.follow(sampler.difference()),
                }
            }
            sampler.runaway().is_some_and(|runaway| runaway != Runaway::Empty && !is_shuffling)
        };
        let (obstacle, has_run_off) = starts.side_by_side(size, of_first, of_second);
        *age += size;
        let weight = (WINDOW_PART * size) as f64 / first.span()[1].max(least_window(plan, first)) as f64;
        theta.axpy(weight.min(1.0) / sum.1, &sum.0, 1.0 - weight.min(1.0));
        shares.follow(plan, starts, size);
        // θ is often too high at first, which says nothing against the model.
        if has_run_off == Some(true) {
            (*age, *approach) = (0, Approach::new(starts.begin_second(first.window.span[1]).difference()));
        }
        obstacle.map_or(Ok(size), Err)
    }

    /// In units of what counts as none: between the observed ties that the two runs hold, and between the second's
    /// statistics and the observed ones.
    fn gaps(&self, plan: &Plan, starts: &Starts) -> [f64; 2] {
        let left = starts.second.as_ref().map_or(1.0, |second| self.approach.left(second.difference()));
        [self.shares.excess(plan), left / LAGGARD.1]
    }

    pub fn judge(&mut self, plan: &Plan, starts: &Starts) -> Judgement {
        if self.first.to_go() > 0 {
            return Judgement::GoOn;
        }
        let ([began, elapsed], gaps @ [excess, _]) = (self.first.span(), self.gaps(plan, starts));
        if excess <= 1.0 && self.approach.is_complete() && self.age >= 2 * plan.shuffling() {
            return Judgement::Passed(());
        }
        let (middle, [trial, limit]) = ((began + elapsed) as f64 / 2.0, plan.time_to_meet());
        // A second run that lags in its statistics lacks observed ties too, and that is no fault of the first.
        let lags = !self.approach.is_complete() && self.shares.seems_forgotten;
        let is_due = [!lags && elapsed >= trial, plan.shuffling() == 0 && elapsed >= LAGGARD.0 * trial];
        // A gap closes ever more slowly, so its latest rate gives a hopeful forecast. A small one gives only noise.
        let is_hopeless = self.previous.replace((middle, gaps)).is_some_and(|(then, before)| {
            [0, 1].into_iter().any(|gap| {
                let rate = (before[gap] / gaps[gap]).ln().max(0.0) / (middle - then);
                is_due[gap] && gaps[gap] > 2.0 && middle + gaps[gap].ln() / rate > limit as f64
            })
        });
        if is_hopeless || elapsed >= limit {
            return Judgement::Failed(match !lags && excess > 1.0 || self.approach.is_complete() {
                true => Obstacle::Remembers { overlap: self.shares.means(), proposals: elapsed },
                false => Obstacle::Unreached { indices: self.approach.unreached(), proposals: elapsed },
            });
        }
        self.first.calm(plan);
        self.first.next_window((elapsed / WINDOW_PART).max(least_window(plan, &self.first)));
        self.shares = Shares::default();
        Judgement::GoOn
    }
}

/// It has a steady mean θ, and a sweep. But even a small budget has room for several.
fn least_window(plan: &Plan, run: &Equilibration) -> u64 {
    run.rule.steady_time().max(plan.sweep).min(plan.time_to_meet()[1] / 4).max(1)
}
