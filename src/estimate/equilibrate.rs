//! Equilibrium Expectation: sample a batch, move θ, and repeat, over windows that double in length.

use serde::{Deserialize, Serialize};

use super::recall::Recall;
use super::update::{Damped, Rule, ifd_step};
use super::{Obstacle, Plan, Window};
use crate::family::{Batch, Moments, Proposals, Sampler, Tally};
use crate::numeric::{Matrix, Vector};

/// The usual estimate is the mean θ from this many sweeps to twice as many, or over a later window.
const LEAD_IN_SWEEPS: u64 = 10;
/// The window that ends settling has at least this many sweeps.
const SETTLING_SWEEPS: u64 = 4;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Equilibration {
    pub rule: Rule,
    proposals: Proposals,
    tally: Tally,
    /// The running mean and covariance of θ, for the penalty.
    jitter: Option<(Vector, Matrix)>,
    pub window: Window,
    /// In the chain's proposals: where this stage began, and where the window is to end.
    origin: u64,
    window_end: u64,
    steps: u64,
    /// The last step's dz, as it is traced.
    pub difference: Vector,
    recall: Recall,
}

/// What the end of a window decided.
pub(super) enum Turn {
    GoOn,
    Done,
    Stuck(Obstacle),
}

impl Equilibration {
    /// EE from the observed data, with the chosen rule and proposals.
    pub fn estimating(plan: &Plan, rule: Rule, now: u64) -> Self {
        let least = match &rule {
            Rule::Damped(damped) => (100 * damped.response_time()).max(100_000),
            Rule::Classic(_) => (5000 * rule.batch_size()).max(200_000),
        };
        // Windows then end exactly on the lead-in, so that what is averaged is easy to state.
        let mut first = LEAD_IN_SWEEPS * plan.sweep;
        while first / 2 >= least {
            first /= 2;
        }
        let mut stage =
            Self::new(plan, rule, plan.settings.sampler, now, first.max(least).min(Self::limit(plan) / 2));
        stage.jitter = plan
            .settings
            .penalty
            .then(|| (stage.rule.theta().clone(), Matrix::zeros(plan.width, plan.width)));
        stage
    }

    /// EE with closure moves, to leave the observed network behind.
    pub fn settling(plan: &Plan, rule: Damped, now: u64) -> Self {
        let first = (50 * rule.response_time()).max(plan.sweep / 2).min(plan.patience() / 20);
        Self::new(plan, Rule::Damped(Box::new(rule)), Proposals::Closure, now, first)
    }

    fn new(plan: &Plan, rule: Rule, proposals: Proposals, now: u64, first_window: u64) -> Self {
        let moments = matches!(rule, Rule::Damped(_)).then(|| Moments::zeros(plan.width));
        Self {
            rule,
            proposals,
            tally: Tally { moments, ..Tally::default() },
            jitter: None,
            window: Window::new(plan.width, now),
            origin: now,
            window_end: now + first_window,
            steps: 0,
            difference: Vector::zeros(plan.width),
            recall: Recall::default(),
        }
    }

    /// The most proposals that estimating may take.
    fn limit(plan: &Plan) -> u64 {
        plan.settings.max_proposals.map_or((160 * plan.sweep).max(40_000_000), |budget| budget / 2)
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
        self.window.theta.push(self.rule.theta().as_slice());

        self.difference.copy_from_slice(sampler.difference());
        let held = plan.held.filter(|_| self.proposals == Proposals::Ifd);
        held.into_iter().for_each(|place| self.difference[place] = 0.0);
        self.rule.step(plan, &self.difference, &mut self.tally);
        if let Some(place) = held {
            self.rule.shift(place, ifd_step(plan.settings.ifd_gain, self.tally.imbalance, size));
            self.difference[place] = self.tally.imbalance as f64;
        }
        self.window.difference.push(self.difference.as_slice());
        self.window.span[1] += size;
        self.steps += 1;

        if let Some((mean, covariance)) = &mut self.jitter {
            // Long enough to span θ's swings, and short enough to shed its way from the start.
            let weight = (4.0 / self.steps as f64).min(0.01);
            let deviation = self.rule.theta() - &*mean;
            mean.axpy(weight, &deviation, 1.0);
            covariance.ger(weight, &deviation, &deviation, 1.0 - weight);
        }
        (size, self.tally.accepted)
    }

    /// The share of the steps that are done, if their number is known, or else of this window.
    pub fn progress(&self, plan: &Plan) -> f64 {
        let [from, now] = self.window.span;
        let of_window = (now - from) as f64 / self.window_end.saturating_sub(from).max(1) as f64;
        plan.settings.steps.map_or(of_window, |steps| self.steps as f64 / steps as f64)
    }

    pub fn at_window_end(&self) -> bool {
        self.window.span[1] >= self.window_end
    }

    /// Whether the usual estimate is there, or will not come.
    pub fn turn_estimating(&mut self, plan: &Plan) -> Turn {
        if let Some(steps) = plan.settings.steps {
            if self.steps == plan.settings.burn_in.unwrap_or(steps / 2) {
                self.window = Window::new(plan.width, self.window.span[1]);
                plan.settings.final_learning_rate.into_iter().for_each(|rate| self.rule.set_rate(rate));
            }
            return if self.steps == steps { Turn::Done } else { Turn::GoOn };
        }
        if !self.at_window_end() {
            return Turn::GoOn;
        }
        let [began, elapsed] = self.window.span.map(|proposals| proposals - self.origin);
        let matched = self.window.statistics_match();
        // Halving rounds down, so a window may begin a hair before the lead-in ends.
        let led_in = began + began / 100 >= LEAD_IN_SWEEPS * plan.sweep;
        if matched && led_in || elapsed + elapsed / 2 > Self::limit(plan) {
            return Turn::Done;
        }
        if let (Rule::Damped(damped), false, true) = (&mut self.rule, matched, began > 0) {
            damped.quicken(plan);
        }
        self.next_window(plan, elapsed.min(Self::limit(plan) - elapsed));
        Turn::GoOn
    }

    /// Whether θ is ready for the check, or will not be.
    pub fn turn_settling(&mut self, plan: &Plan, sampler: &dyn Sampler, proposals: u64) -> Turn {
        self.recall.observe(plan, sampler, proposals);
        if !self.at_window_end() {
            return Turn::GoOn;
        }
        let [began, elapsed] = self.window.span.map(|proposals| proposals - self.origin);
        let (forgotten, matched) = (self.recall.has_forgotten(), self.window.statistics_match());
        if forgotten && matched && began > 0 && elapsed - began >= SETTLING_SWEEPS * plan.sweep {
            return Turn::Done;
        }
        if let Err(obstacle) = self.recall.turn(plan) {
            return Turn::Stuck(obstacle);
        }
        if elapsed > plan.patience() / 6 {
            return Turn::Stuck(Obstacle::Unsettled);
        }
        if let (Rule::Damped(damped), true) = (&mut self.rule, matched || began == 0) {
            damped.calm(plan);
        }
        self.next_window(plan, if began == 0 { 2 * elapsed } else { 2 * (elapsed - began) });
        Turn::GoOn
    }

    fn next_window(&mut self, plan: &Plan, length: u64) {
        self.window = Window::new(plan.width, self.window.span[1]);
        self.window_end = self.window.span[0] + length;
    }
}
