//! The damped rule.
//!
//! Let D be Σ d·dᵀ over the changes that one batch accepts. Raising θ by δ makes g drift by D·δ/2 per
//! batch, so sampling at θ̄ − u with u = 2κ·D⁻¹·dz removes the share κ of dz each step, whatever the
//! units. Moving θ̄ by −(κ/4)·u removes the steady error as fast as is possible without ringing.

use serde::{Deserialize, Serialize};

use crate::estimate::plan::Plan;
use crate::estimate::start::Start;
use crate::estimate::starts::LONGEST_STINT;
use crate::family::{Moments, Tally};
use crate::numeric::{Matrix, Vector, pseudo_inverse};

/// κ. A response then takes 50 steps, so a step's delay does not make θ ring.
pub(super) const GAIN: f64 = 0.02;
/// The first response time in accepted moves: this part of a sweep, so that the feedback outruns the chain.
const RESPONSE_PART: f64 = 4.0;
/// A longer one would slow a large network's way from the start, for a jitter that is negligible already.
const LONGEST_FIRST_RESPONSE: f64 = 2500.0;
/// Keeps the variance that jitter gives a move's log ratio, 2·width / response, at 0.04 or less.
const RESPONSE_PER_TERM: f64 = 50.0;
/// D is revised after so many steps, or two for each term, so that inverting it costs little.
const TUNING_STEPS: u64 = 25;
/// The weight of the latest steps in D, which so spans some three response times.
const TUNING_WEIGHT: f64 = 0.15;
/// A chain that hardly moves is taken to accept these shares of its proposals: the first for the size of
/// a batch, which must end; the second for the restraint on u, which must not fall to 0.
const LEAST_ACCEPTANCE: [f64; 2] = [0.005, 1e-4];
/// The start's scale counts as so many changes per response time, and so stands in only if there are none.
const PSEUDO_EVENTS: f64 = 0.01;
/// Where the feedback is weakened the integral must be too, or it winds up; but never below this share.
const LEAST_STRENGTH: f64 = 0.05;
/// A small network relaxes by itself, within about so many sweeps. That leaves less for the integral to see, so it
/// is boosted, though not so far that it rings.
pub(super) const RELAXATION_SWEEPS: f64 = 4.0;
const MOST_BOOST: f64 = 4.0;
/// A statistic that changes less often than this per response time gets a weaker feedback: each
/// change would otherwise jolt θ.
const LEAST_EVENTS: f64 = 30.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::estimate) struct Damped {
    /// θ̄ − u
    pub theta: Vector,
    /// θ̄
    pub centre: Vector,
    /// κ
    pub gain: f64,
    pub batch_size: u64,
    pub batch_size_is_fixed: bool,
    /// The response time, 1/κ steps, in accepted moves. θ's jitter falls with its square root.
    pub response: f64,
    /// Running means per proposal.
    pub rates: Moments,
    pub acceptance: f64,
    pub scales: Vec<f64>,
    /// dz to u, and dz to θ̄'s step.
    pub feedback: Matrix,
    pub integral: Matrix,
    /// Steps, and moves accepted, since the last tuning.
    pub untuned: (u64, u64),
}

impl Damped {
    pub fn new(plan: &Plan, start: &Start) -> Self {
        let mut rule = Self {
            theta: start.theta.clone(),
            centre: start.theta.clone(),
            gain: GAIN,
            batch_size: 1,
            batch_size_is_fixed: false,
            response: (plan.sweep as f64 / RESPONSE_PART)
                .min(LONGEST_FIRST_RESPONSE)
                .max(least_response(plan)),
            rates: start.rates.clone(),
            acceptance: start.acceptance,
            scales: start.scales.clone(),
            feedback: Matrix::zeros(0, 0),
            integral: Matrix::zeros(0, 0),
            untuned: (0, 0),
        };
        rule.tune(plan);
        rule
    }

    /// With the rate and batch size that were set by hand.
    pub fn with_settings(mut self, plan: &Plan) -> Self {
        self.gain = plan.settings.learning_rate.unwrap_or(GAIN);
        if let Some(size) = plan.settings.proposals_per_step {
            (self.batch_size, self.batch_size_is_fixed) = (size, true);
        }
        self.tune(plan);
        self
    }

    pub fn starting_at(mut self, theta: Vector) -> Self {
        (self.centre, self.theta) = (theta.clone(), theta);
        self
    }

    /// The response time in proposals.
    pub fn response_time(&self) -> u64 {
        (self.batch_size as f64 / self.gain) as u64
    }

    /// Follows a moving estimate more closely, at the price of more jitter.
    pub fn quicken(&mut self, plan: &Plan) {
        self.response = (self.response / 2.0).max(least_response(plan));
    }

    /// Lessens the jitter, until the chain's own relaxation is about as fast as the feedback.
    pub fn calm(&mut self, plan: &Plan) {
        self.response =
            (2.0 * self.response).min(2.0 * plan.sweep as f64 * self.acceptance).max(self.response);
    }

    pub fn shift(&mut self, index: usize, by: f64) {
        self.centre[index] += by;
        self.theta[index] += by;
    }

    pub fn step(&mut self, plan: &Plan, difference: &Vector, tally: &mut Tally) {
        // `theta` holds u for the moment.
        self.theta.gemv(1.0, &self.feedback, difference, 0.0);
        // uᵀ·D·u = 2κ·uᵀ·dz. Beyond a logit per accepted move the response is no longer linear.
        let accepted = self.acceptance.max(LEAST_ACCEPTANCE[1]) * self.batch_size as f64;
        let restraint = (2.0 * self.gain * self.theta.dot(difference) / accepted).sqrt().max(1.0).recip();
        self.centre.gemv(-restraint, &self.integral, difference, 1.0);
        self.theta.axpy(1.0, &self.centre, -restraint);

        self.untuned = (self.untuned.0 + 1, self.untuned.1 + tally.accepted);
        if self.untuned.0 >= (2 * plan.width as u64).max(TUNING_STEPS)
            && let Some(moments) = &mut tally.moments
        {
            let (steps, accepted) = std::mem::take(&mut self.untuned);
            let per_proposal = TUNING_WEIGHT / (steps * self.batch_size) as f64;
            self.rates.squares =
                &self.rates.squares * (1.0 - TUNING_WEIGHT) + &moments.squares * per_proposal;
            self.rates.events = &self.rates.events * (1.0 - TUNING_WEIGHT) + &moments.events * per_proposal;
            self.acceptance = self.acceptance * (1.0 - TUNING_WEIGHT) + accepted as f64 * per_proposal;
            *moments = Moments::zeros(plan.width);
            self.tune(plan);
        }
    }

    fn tune(&mut self, plan: &Plan) {
        if !self.batch_size_is_fixed {
            self.batch_size = ((self.response * GAIN / self.acceptance.max(LEAST_ACCEPTANCE[0])).ceil()
                as u64)
                .min(LONGEST_STINT);
        }
        let size = self.batch_size as f64;
        let squares = &self.rates.squares * size;
        let mut padded = squares.clone();
        for (index, scale) in self.scales.iter().enumerate() {
            let events = self.rates.events[index] * size;
            let lacking = (LEAST_EVENTS * self.gain - events).max(0.0);
            let pseudo_events = PSEUDO_EVENTS * self.gain;
            padded[(index, index)] += lacking * (squares[(index, index)] + pseudo_events * scale * scale)
                / (events + pseudo_events);
        }
        let inverse = pseudo_inverse(&padded);
        self.feedback = &inverse * (2.0 * self.gain);
        let strength = inverse * squares * (1.0 - LEAST_STRENGTH)
            + Matrix::identity(plan.width, plan.width) * LEAST_STRENGTH;
        let boost = (1.0 + size / self.gain / (RELAXATION_SWEEPS * plan.sweep as f64)).min(MOST_BOOST);
        self.integral = strength * &self.feedback * (boost * self.gain / 4.0);
    }
}

fn least_response(plan: &Plan) -> f64 {
    let least = RESPONSE_PER_TERM * plan.width.max(2) as f64;
    // A response that spanned only a few moves of many toggles would jolt θ until the chain froze. But a small
    // network relaxes by itself, and would not feel a feedback that is slower still.
    (plan.sweep as f64).clamp(least, plan.toggles_per_move * least)
}
