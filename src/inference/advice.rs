//! What is worth trying after each finding, best first. Only a converged fit gets no advice.
//!
//! The records do not tell which options were set or which terms are plain counts. Whoever turns advice into
//! commands knows, and skips what does not apply.

use super::Advice::{self, *};
use super::decay::Doubt;
use super::pool::Pooled;
use super::verdict::Finding;
use crate::estimate::{Obstacle, least_budget};
use crate::family::{NoMle, Subject};

/// Less would seldom change the outcome, since a chain gives up only when it is far from done.
const BUDGET_FACTOR: u64 = 10;

pub(super) fn advise(pooled: &Pooled, finding: &Finding) -> Vec<Advice> {
    let least = least_budget(pooled.folding);
    let budget = pooled.records().find_map(|record| record.budget).unwrap_or(least);
    let larger = LargerBudget { max_proposals: budget.saturating_mul(BUDGET_FACTOR).max(least) };
    // A budget that was cut by hand is a likelier cause than the model.
    let remedies = |other: Advice| match budget < least {
        true => vec![larger.clone(), FixDegrees, Conditional, other],
        false => vec![FixDegrees, Conditional, other],
    };
    let name = |&index: &usize| pooled.terms[index].term.clone();
    let mut advice = match finding {
        Finding::Converged | Finding::Conditional | Finding::Exact => return vec![],
        Finding::Pseudo | Finding::StartOnly => vec![MaximumLikelihood],
        // Models begin with the terms that they cannot spare.
        Finding::NoMle(proofs) => {
            let last =
                |proof: &NoMle| proof.terms().last().or(pooled.terms.last().map(|term| &term.term)).cloned();
            proofs.iter().filter_map(last).map(DropTerm).collect()
        }
        Finding::TooFewChains => vec![MoreChains],
        Finding::NegativeDecay(_) => vec![],
        Finding::Degenerate(_) => vec![AlternatingForm, FixDegrees, Conditional],
        Finding::NotConverged(faults) if !faults.diverged.is_empty() => vec![DefaultOptions],
        _ if pooled.subject == Subject::Latent => vec![MoreSteps, MoreChains],
        Finding::NotConverged(faults) if faults.unbounded.len() + faults.trapped.len() > 0 => {
            let dropping = faults.at_bound.last().map(name).map(DropTerm);
            [AlternatingForm].into_iter().chain(dropping).chain([FixDegrees, larger.clone()]).collect()
        }
        Finding::NotConverged(_) => [vec![DefaultOptions, MoreSteps], remedies(larger.clone())].concat(),
        Finding::Local => {
            let obstacles = || pooled.records().filter_map(|record| record.obstacle.as_ref());
            let is_time =
                |obstacle: &Obstacle| matches!(obstacle, Obstacle::Remembers { .. } | Obstacle::Slow { .. });
            match obstacles().next() {
                Some(Obstacle::Cut(names)) => names.iter().cloned().map(DropTerm).collect(),
                _ if pooled.subject != Subject::Network || obstacles().all(is_time) => {
                    remedies(larger.clone())
                }
                _ => remedies(AlternatingForm),
            }
        }
    };
    if pooled.subject != Subject::Network {
        advice.retain(|advice| !matches!(advice, FixDegrees | Conditional | AlternatingForm));
    }
    // Thinner folds are to a conditional estimate what conditioning is to the whole network's.
    if pooled.folding.is_some() {
        advice
            .iter_mut()
            .filter(|advice| matches!(advice, FixDegrees | Conditional))
            .for_each(|own| *own = MoreFolds);
    }
    let decays = pooled.decays.iter().filter(|(_, doubt)| *doubt != Doubt::AtZero);
    without_repeats(decays.map(|(index, _)| FixDecay(name(index))).chain(advice))
}

fn without_repeats(advice: impl Iterator<Item = Advice>) -> Vec<Advice> {
    advice.fold(vec![], |mut kept, piece| {
        if !kept.contains(&piece) {
            kept.push(piece);
        }
        kept
    })
}
