//! *Evidence*: a short run from the observed data at an estimate that could not be confirmed.
//!
//! It shows which way the statistics walk, and their short-term spread.

use super::check::Check;
use crate::estimate::Plan;
use crate::estimate::observer::Observer;
use crate::family::Proposals;

/// Long enough for every tie to have been tried, and too short for a large network to run far off.
const SWEEPS: u64 = 2;
/// A small network's sweeps are too short to show a walk.
const LEAST_PROPOSALS: u64 = 500_000;
/// As many as a series keeps unblocked, which its short-term covariance needs.
const OBSERVATIONS: u64 = 480;

pub(crate) fn begin(plan: &Plan, theta: Vec<f64>, proposals: Proposals, now: u64) -> Check {
    let length = (SWEEPS * plan.sweep).max(LEAST_PROPOSALS).min(plan.overdraft());
    Check::new(theta, proposals, Observer::with(plan, length.div_ceil(OBSERVATIONS), OBSERVATIONS), now)
}
