//! *Estimate*: EE from the observed data, with the chosen rule and proposals, over windows that double.
//!
//! It ends with the first window after the burn-in in which the t-ratios pass.

use super::Judgement;
use crate::estimate::equilibration::Equilibration;
use crate::estimate::plan::Plan;
use crate::estimate::update::Rule;
use crate::numeric::Matrix;

/// By then θ has left its start. The t-ratios pass earlier, since feedback holds them from the first step.
const BURN_IN_SWEEPS: u64 = 10;
/// Shorter windows would save no time that a user could notice.
const SHORTEST_WINDOW: u64 = 100_000;
/// Statistics that do not match within this part of the default budget are not coming: that is five doublings after
/// the burn-in, and a few seconds for a small network.
const BUDGET_PART: u64 = 15;

pub(in crate::estimate) fn begin(plan: &Plan, rule: Rule, gram: Matrix, now: u64) -> Equilibration {
    // The t-ratios need a window twice as long as a mean θ does.
    let least = (2 * rule.steady_time()).max(SHORTEST_WINDOW);
    // Windows then end exactly on the burn-in, so that what is averaged is easy to state.
    let mut first = BURN_IN_SWEEPS * plan.sweep;
    while first / 2 >= least {
        first /= 2;
    }
    let mut run = Equilibration::new(plan, rule, plan.settings.sampler, gram, now);
    run.next_window(first.max(least).min(limit(plan) / 2));
    run.jitter =
        plan.settings.penalty.then(|| (run.rule.theta().clone(), Matrix::zeros(plan.width, plan.width)));
    run
}

/// The most proposals that the stage may take. Half of a budget that was set is kept for the others.
fn limit(plan: &Plan) -> u64 {
    plan.settings.max_proposals.map_or(plan.patience() / BUDGET_PART, |budget| budget / 2)
}

/// Passes once the EE estimate is there, or will not come; the window's t-ratios tell which.
pub(in crate::estimate) fn judge(run: &mut Equilibration, plan: &Plan) -> Judgement {
    if let Some(steps) = plan.settings.steps {
        if run.steps == plan.settings.burn_in.unwrap_or(steps / 2) {
            run.drop_window();
            plan.settings.final_learning_rate.into_iter().for_each(|rate| run.rule.set_rate(rate));
        }
        return if run.steps == steps { Judgement::Passed(()) } else { Judgement::GoOn };
    }
    if run.to_go() > 0 {
        return Judgement::GoOn;
    }
    let [began, elapsed] = run.span();
    let matched = run.window.statistics_match();
    // Halving rounds down, so a window may begin a hair before the burn-in ends.
    let burnt_in = began + began / 100 >= BURN_IN_SWEEPS * plan.sweep;
    // A last window of less than half this length would tell less than this one.
    if matched && burnt_in || elapsed + elapsed / 2 > limit(plan) {
        return Judgement::Passed(());
    }
    if let (Rule::Damped(damped), false, true) = (&mut run.rule, matched, began > 0) {
        damped.quicken(plan);
    }
    run.next_window(elapsed.min(limit(plan) - elapsed));
    Judgement::GoOn
}
