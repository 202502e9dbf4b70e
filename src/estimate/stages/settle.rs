//! *Settle*: EE with closure moves, until the observed network is forgotten and the statistics match.

use super::Judgement;
use crate::estimate::equilibration::Equilibration;
use crate::estimate::update::{Damped, Rule};
use crate::estimate::{Obstacle, Plan};
use crate::family::Proposals;

/// The first window is a burn-in for the new proposals: so many response times, or half a sweep.
const FIRST_RESPONSES: u64 = 50;
/// It takes at most this part of the budget, so that a small budget still has room for a second.
const FIRST_PART: u64 = 20;
/// The window that ends the stage has at least so many sweeps: its mean θ is where Newton's method starts.
const LAST_SWEEPS: u64 = 4;
/// No window begins after this part of the budget. It would end by a half, and the check needs the rest.
const LAST_PART: u64 = 6;

pub(crate) fn begin(plan: &Plan, rule: Damped, now: u64) -> Equilibration {
    let first =
        (FIRST_RESPONSES * rule.response_time()).max(plan.sweep / 2).min(plan.patience() / FIRST_PART);
    Equilibration::new(plan, Rule::Damped(Box::new(rule)), Proposals::Closure, now, first)
}

pub(crate) fn judge(run: &mut Equilibration, plan: &Plan) -> Judgement {
    if !run.at_window_end() {
        return Judgement::GoOn;
    }
    let [began, elapsed] = run.span();
    let (forgotten, matched) = (run.forgetting.is_complete(), run.window.statistics_match());
    if forgotten && matched && began > 0 && elapsed - began >= LAST_SWEEPS * plan.sweep {
        return Judgement::Passed(());
    }
    if let Err(obstacle) = run.forgetting.next_window(plan) {
        return Judgement::Failed(obstacle);
    }
    if elapsed > plan.patience() / LAST_PART {
        return Judgement::Failed(Obstacle::Unsettled);
    }
    if let (Rule::Damped(damped), true) = (&mut run.rule, matched || began == 0) {
        damped.calm(plan);
    }
    run.next_window(2 * (elapsed - began));
    Judgement::GoOn
}
