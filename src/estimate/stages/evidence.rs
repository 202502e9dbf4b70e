//! *Evidence*: a short run from the observed data at an estimate that could not be confirmed.
//!
//! It shows which way the statistics walk, and their short-term spread.

use super::check::Check;
use crate::estimate::draws::Draws;
use crate::estimate::plan::Plan;
use crate::family::Proposals;
use crate::numeric::Vector;

/// Two sweeps try every tie, and are too short for a large network to run far off. A small network's are too short
/// to show a walk, and it gets so many proposals.
const LEAST_PROPOSALS: u64 = 500_000;
/// As many as a series keeps unblocked, which its short-term covariance needs.
const OBSERVATIONS: u64 = 480;

/// It is made even if the budget is spent, and may exceed that by an eighth.
pub(in crate::estimate) fn begin(plan: &Plan, theta: Vector, proposals: Proposals, now: u64) -> Check {
    let length = (2 * plan.sweep).max(LEAST_PROPOSALS).min(plan.patience() / 8);
    Check::new(theta, proposals, Draws::new(plan, 1, length.div_ceil(OBSERVATIONS), OBSERVATIONS), now)
}
