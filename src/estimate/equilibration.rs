//! Equilibrium Expectation (Borisenko, Byshkin and Lomi, arXiv:1901.00533): sample a batch, move θ against
//! dz, and repeat. θ and dz are summarised over a window, whose length the stage decides.

use serde::{Deserialize, Serialize};

use super::plan::Plan;
use super::record::{Obstacle, Window};
use super::update::{Damped, Rule, ifd_step};
use crate::family::{Batch, Moments, Proposals, Runaway, Sampler, Tally};
use crate::numeric::{Matrix, Vector};

/// The penalty's covariance of θ follows about the last quarter of the steps, and at least so many: long enough to
/// span θ's swings, and short enough to shed its way from the start.
const JITTER_STEPS: u64 = 100;
/// θ has run away once it has shifted a typical move's log odds by this much. Every move that it bears on
/// is then certain or impossible, so no more feedback can bring the statistics back.
const RUNAWAY_LOGITS: f64 = 100.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Equilibration {
    pub rule: Rule,
    pub proposals: Proposals,
    pub tally: Tally,
    /// The running mean and covariance of θ, for the penalty.
    pub jitter: Option<(Vector, Matrix)>,
    pub window: Window,
    /// In the chain's proposals: where this stage began, and where the window is to end.
    pub origin: u64,
    pub window_end: u64,
    pub steps: u64,
    /// The last step's dz, as it is traced.
    pub difference: Vector,
    /// The first θ, and the mean d·dᵀ of the changes proposed there, by which θ's way from it is measured.
    start: Vector,
    gram: Matrix,
}

impl Equilibration {
    pub fn new(plan: &Plan, rule: Rule, proposals: Proposals, gram: Matrix, now: u64) -> Self {
        let moments = matches!(rule, Rule::Damped(_)).then(|| Moments::zeros(plan.width));
        Self {
            start: rule.theta().clone(),
            gram,
            rule,
            proposals,
            tally: Tally { moments, ..Tally::default() },
            jitter: None,
            window: Window::new(plan.width, now),
            origin: now,
            window_end: now,
            steps: 0,
            difference: Vector::zeros(plan.width),
        }
    }

    /// A new run from this θ. The damped rule goes on as it was tuned, and `spare` stands in for any other.
    pub fn with_closure_moves(self, plan: &Plan, spare: Damped, theta: Vector, now: u64) -> Self {
        let rule = match self.rule {
            Rule::Damped(damped) if plan.is_untuned() => *damped,
            _ => spare,
        };
        let rule = Rule::Damped(Box::new(rule.starting_at(theta)));
        Self { start: self.start, ..Self::new(plan, rule, Proposals::Closure, self.gram, now) }
    }

    /// One batch and one update. Returns the proposals made and those accepted.
    pub fn step(&mut self, plan: &Plan, sampler: &mut dyn Sampler) -> (u64, u64) {
        let size = self.rule.batch_size();
        let jitter = self.jitter.as_ref().map(|(_, covariance)| covariance);
        (self.tally.accepted, self.tally.imbalance) = (0, 0);
        sampler.advance(
            Batch { theta: self.rule.theta().as_slice(), size, proposals: self.proposals, jitter },
            &mut self.tally,
        );
        sampler.adapt();
        self.window.theta.push(self.rule.theta().as_slice());

        self.difference.copy_from_slice(sampler.difference());
        let held = plan.held.filter(|_| self.proposals == Proposals::Ifd);
        held.into_iter().for_each(|index| self.difference[index] = 0.0);
        self.rule.step(plan, &self.difference, &mut self.tally);
        if let Some(index) = held {
            self.rule.shift(index, ifd_step(plan.settings.ifd_gain, self.tally.imbalance, size));
            self.difference[index] = self.tally.imbalance as f64;
        }
        self.window.difference.push(self.difference.as_slice());
        self.window.span[1] += size;
        self.steps += 1;

        if let Some((mean, covariance)) = &mut self.jitter {
            let weight = (4.0 / self.steps as f64).min(1.0 / JITTER_STEPS as f64);
            let deviation = self.rule.theta() - &*mean;
            mean.axpy(weight, &deviation, 1.0);
            covariance.ger(weight, &deviation, &deviation, 1.0 - weight);
        }
        (size, self.tally.accepted)
    }

    /// The share of the steps that are done, if their number is known, or else of this window.
    pub fn progress(&self, steps: Option<u64>) -> f64 {
        let made = self.window.span[1] - self.window.span[0];
        steps.map_or(made as f64 / (made + self.to_go()).max(1) as f64, |steps| {
            self.steps as f64 / steps as f64
        })
    }

    /// The proposals that are left of the window.
    pub fn to_go(&self) -> u64 {
        self.window_end.saturating_sub(self.window.span[1])
    }

    /// Where the window began and where it is now, in this stage's proposals.
    pub fn span(&self) -> [u64; 2] {
        self.window.span.map(|proposals| proposals - self.origin)
    }

    pub fn drop_window(&mut self) {
        self.window = Window::new(self.difference.len(), self.window.span[1]);
    }

    pub fn next_window(&mut self, length: u64) {
        self.drop_window();
        self.window_end = self.window.span[0] + length;
    }

    /// Lessens the damped rule's jitter, once the statistics match.
    pub fn calm(&mut self, plan: &Plan) {
        if let (Rule::Damped(damped), true) = (&mut self.rule, self.window.statistics_match()) {
            damped.calm(plan);
        }
    }

    /// EE recovers from an empty network, and cheaply; the other ways of running off cost memory and time.
    pub fn loss_of_control(&self, sampler: &dyn Sampler) -> Option<Obstacle> {
        // Within single precision's range, squares of θ and of the statistics cannot overflow.
        let overflowed = self.rule.theta().iter().any(|&theta| !(theta as f32).is_finite());
        let runaway = sampler.runaway().filter(|&runaway| overflowed || runaway != Runaway::Empty);
        let shift = self.rule.theta() - &self.start;
        let has_left = shift.dot(&(&self.gram * &shift)) > RUNAWAY_LOGITS * RUNAWAY_LOGITS;
        runaway
            .or(overflowed.then_some(Runaway::Clique))
            .map(Obstacle::RanOff)
            .or(has_left.then_some(Obstacle::Unbounded))
    }
}
