//! What is worth trying after each finding, best first. Only a converged fit gets no advice.
//!
//! The records do not tell which options were set or which terms are plain counts. Whoever turns advice into
//! commands knows, and skips what does not apply.

use super::Advice::{self, *};
use super::decay::Doubt;
use super::pool::Pooled;
use super::verdict::Finding;
use crate::estimate::{LEAST_DEFAULT_BUDGET, Obstacle};
use crate::family::Subject;

/// Less would seldom change the outcome, since a chain gives up only when it is far from done.
const BUDGET_FACTOR: u64 = 10;

pub(super) fn advise(pooled: &Pooled, finding: &Finding) -> Vec<Advice> {
    let budget = pooled.records().find_map(|record| record.budget).unwrap_or(LEAST_DEFAULT_BUDGET);
    let larger =
        LargerBudget { max_proposals: budget.saturating_mul(BUDGET_FACTOR).max(LEAST_DEFAULT_BUDGET) };
    // A budget that was cut by hand is a likelier cause than the model.
    let remedies = |other: Advice| match budget < LEAST_DEFAULT_BUDGET {
        true => vec![larger.clone(), FixDegrees, other],
        false => vec![FixDegrees, other],
    };
    let name = |&index: &usize| pooled.terms[index].term.clone();
    let mut advice = match finding {
        Finding::Converged | Finding::Exact => return vec![],
        Finding::Pseudo | Finding::StartOnly => vec![MaximumLikelihood],
        Finding::NoMle(reasons) => {
            drop_named(reasons, &pooled.terms.iter().map(|term| &*term.term).collect::<Vec<_>>())
        }
        Finding::AtBound(indices) => indices.last().map(name).map(DropTerm).into_iter().collect(),
        Finding::NegativeDecay(_) => vec![],
        Finding::Degenerate(_) => vec![AlternatingForm, FixDegrees],
        Finding::NotConverged(faults) if !faults.diverged.is_empty() => vec![DefaultOptions],
        _ if pooled.subject == Subject::Latent => vec![MoreSteps, MoreChains],
        Finding::NotConverged(faults) if faults.unbounded.len() + faults.trapped.len() > 0 => {
            vec![AlternatingForm, FixDegrees, larger.clone()]
        }
        Finding::NotConverged(_) => [vec![DefaultOptions, MoreSteps], remedies(larger.clone())].concat(),
        Finding::Local => {
            let obstacles = pooled.records().filter_map(|record| record.obstacle.as_ref());
            let is_time = |obstacle: &Obstacle| {
                matches!(
                    obstacle,
                    Obstacle::Remembers { .. }
                        | Obstacle::Unsettled
                        | Obstacle::Slow { .. }
                        | Obstacle::Apart { .. }
                )
            };
            let needs_time = pooled.subject != Subject::Network || obstacles.into_iter().all(is_time);
            remedies(if needs_time { larger.clone() } else { AlternatingForm })
        }
    };
    if pooled.subject != Subject::Network {
        advice.retain(|advice| !matches!(advice, FixDegrees | AlternatingForm));
    }
    let decays = pooled.decays.iter().filter(|(_, doubt)| *doubt != Doubt::AtZero);
    without_repeats(decays.map(|(index, _)| FixDecay(name(index))).chain(advice))
}

/// For each reason, to drop the last of the terms that it names: models begin with the terms that they cannot spare.
pub(super) fn drop_named(reasons: &[String], names: &[&str]) -> Vec<Advice> {
    let last_named = |reason: &String| {
        let words = format!(" {reason}");
        let is_named =
            |name: &&&str| [' ', ','].iter().any(|after| words.contains(&format!(" {name}{after}")));
        names.iter().rev().find(is_named).or(names.last())
    };
    without_repeats(reasons.iter().filter_map(last_named).map(|&name| DropTerm(name.into())))
}

fn without_repeats(advice: impl Iterator<Item = Advice>) -> Vec<Advice> {
    advice.fold(vec![], |mut kept, piece| {
        if !kept.contains(&piece) {
            kept.push(piece);
        }
        kept
    })
}
