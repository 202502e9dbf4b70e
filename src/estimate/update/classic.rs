//! The published rules, which move each parameter by its own statistic alone.
//!
//! With a `learning_rate` they are exactly as published. Without, the rate and c come from the data.

use serde::{Deserialize, Serialize};

use crate::estimate::plan::Plan;
use crate::estimate::settings::Update;
use crate::estimate::start::Start;
use crate::numeric::Vector;

/// The published c.
const MIN_THETA: f64 = 0.01;
/// The adaptive rule revises its rates after this many steps.
const BLOCK: u64 = 100;
/// The rate of Younes's rule begins to fall after about so many steps or sweeps, whichever is later.
const STEADY: [u64; 2] = [5000, 1000];
/// Rounding leaves a statistic that is back at its observed value this far from it, and a constant θ with this share
/// of its square as a variance.
const ROUNDING: f64 = 1e-9;
/// A step is a sweep within these bounds: the paper's 1,000 proposals, and enough to repay an update.
const BATCH: [u64; 2] = [100, 1000];
/// The adaptive rule's aim for sd θ / |θ|, as in EstimNetDirected.
const JITTER: f64 = 0.01;
/// One quiet block must not set a rate that the next large dz turns into a leap.
const MOST_GROWTH: f64 = 3.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::estimate) struct Classic {
    pub theta: Vector,
    pub rate: f64,
    pub batch_size: u64,
    pub steps: u64,
    /// c, for each term.
    pub least: Vector,
    /// The adaptive rule's factor on the rate, for each term.
    pub factors: Vector,
    /// θ when the block began, and the sums of its steps' departures from that and of their squares.
    pub block: [Vector; 3],
}

impl Classic {
    pub fn new(plan: &Plan, start: &Start) -> Self {
        let settings = &plan.settings;
        let batch_size = settings.proposals_per_step.unwrap_or(plan.sweep.clamp(BATCH[0], BATCH[1]));
        let zeros = Vector::zeros(plan.width);
        let least = match (settings.min_theta, settings.learning_rate) {
            // A logit for a typical change. With the published c a parameter can take all run to cross 0.
            (None, None) => Vector::from_column_slice(&start.scales).map(f64::recip),
            (chosen, _) => zeros.add_scalar(chosen.unwrap_or(MIN_THETA)),
        };
        let mut rule = Self {
            theta: start.theta.clone(),
            rate: settings.learning_rate.unwrap_or(0.0),
            batch_size,
            steps: 0,
            least,
            factors: zeros.add_scalar(1.0),
            block: [start.theta.clone(), zeros.clone(), zeros],
        };
        if settings.learning_rate.is_none() {
            rule.choose_rate(plan, start);
        }
        rule
    }

    /// θ and dz form an oscillator, which only the chain's own relaxation damps. A stiff one is quick,
    /// but where the statistics are skewed, as in a small model, its swings shift the mean θ.
    ///
    /// The coefficients here are one empirical curve, and mean nothing apart. `benches/rules.py` tries them.
    fn choose_rate(&mut self, plan: &Plan, start: &Start) {
        let (sweep, size) = (plan.sweep as f64, self.batch_size as f64);
        // In radians per step: about as fast as the chain relaxes, within what a model's size allows.
        // A step that spans several sweeps may go as far as they would.
        let per_sweep = if plan.settings.rule() == Update::Proportional { 0.01 } else { 0.005 };
        let fastest = per_sweep * sweep.powf(0.3) * (size / sweep).clamp(1.0, 10.0);
        let frequency = (size / (4.0 * sweep)).max(2e-6 * size.min(1000.0)).min(fastest);
        let stiffness = 2.0 * frequency * frequency;
        // Σ d² per step. A statistic that has not been seen to move counts as moving once in 100 sweeps.
        let square = |index: usize, _| {
            size * start.rates.squares[(index, index)].max(start.scales[index].powi(2) / (100.0 * sweep))
        };
        let squares = Vector::from_fn(plan.width, square);
        self.rate = match plan.settings.rule() {
            Update::Proportional => {
                stiffness / (self.theta.abs() + &self.least).component_mul(&squares).max()
            }
            Update::Younes => 4.0 * stiffness / squares.max(),
            Update::Adaptive => {
                self.factors = squares.map(|square| square.powf(-1.5));
                stiffness * (size / sweep).min(1.0).sqrt()
            }
            // On Epinions this is the paper's 2·10⁻⁵.
            _ => {
                let rate = (0.015 / sweep.sqrt()).min(2e-4 * sweep.powf(0.2));
                rate * (size / sweep.clamp(100.0, 1000.0)).min(1.0).sqrt()
            }
        };
    }

    pub fn step(&mut self, plan: &Plan, difference: &Vector) {
        let rule = plan.settings.rule();
        let rate = match rule {
            Update::Younes => {
                let steady = STEADY[0].max(STEADY[1] * plan.sweep / self.batch_size);
                self.rate * (1.0 + self.steps as f64 / steady as f64).powf(-2.0 / 3.0)
            }
            _ => self.rate,
        };
        for (index, (theta, &dz)) in self.theta.iter_mut().zip(difference).enumerate() {
            *theta -= rate
                * match rule {
                    _ if dz.abs() * self.least[index].max(1.0) < ROUNDING => 0.0,
                    Update::Proportional => (theta.abs() + self.least[index]) * dz,
                    Update::Younes => dz,
                    Update::Adaptive => self.factors[index] * dz * dz.abs(),
                    _ => theta.abs().max(self.least[index]) * dz.signum(),
                };
        }
        self.steps += 1;
        if rule == Update::Adaptive {
            self.adapt(plan);
        }
    }

    fn adapt(&mut self, plan: &Plan) {
        let [origin, sums, squares] = &mut self.block;
        for index in 0..plan.width {
            let departure = self.theta[index] - origin[index];
            sums[index] += departure;
            squares[index] += departure * departure;
        }
        if !self.steps.is_multiple_of(BLOCK) {
            return;
        }
        let most_growth = if plan.settings.learning_rate.is_some() { f64::INFINITY } else { MOST_GROWTH };
        for (index, factor) in self.factors.iter_mut().enumerate() {
            let [mean, square] =
                [&mut *sums, squares].map(|sum| std::mem::take(&mut sum[index]) / BLOCK as f64);
            let variance = square - mean * mean;
            // A parameter that stood still, or that IFD moves, says nothing of its rate.
            if variance > ROUNDING * square && plan.held != Some(index) {
                let aim = plan.settings.jitter.unwrap_or(JITTER)
                    * (origin[index] + mean).abs().max(self.least[index]);
                *factor *= (aim / variance.sqrt()).sqrt().min(most_growth);
            }
        }
        origin.copy_from(&self.theta);
    }
}
