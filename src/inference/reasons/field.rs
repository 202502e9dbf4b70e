//! The reasons that are worded differently for data that are no network.

use super::phrases::{chains, movement};
use crate::estimate::Obstacle;
use crate::family::Subject;
use crate::inference::pool::Pooled;

pub(super) fn local(pooled: &Pooled) -> Vec<String> {
    if pooled.subject == Subject::Latent {
        return latent(pooled);
    }
    let mut reasons = vec![
        "The t-ratio test passes, but the estimate could not be confirmed as the maximum likelihood estimate. It \
         is the mean θ of a run that stays near the observed data."
            .to_owned(),
    ];
    let mut kinds: Vec<(String, Vec<usize>)> = vec![];
    for (chain, obstacle) in
        pooled.chains.iter().filter_map(|&(chain, record)| Some((chain, record.obstacle.as_ref()?)))
    {
        let what = described(obstacle, pooled);
        match kinds.iter_mut().find(|(known, _)| *known == what) {
            Some((_, numbers)) => numbers.push(chain),
            None => kinds.push((what, vec![chain])),
        }
    }
    let all = pooled.chains.len();
    reasons.extend(kinds.iter().map(|(what, numbers)| format!("In {} {what}.", chains(numbers, all))));
    reasons.extend(movement(&pooled.terms));
    reasons.push(
        "No significance can be claimed from it: the standard errors come from the short-term spread alone. Strong \
         couplings make a chain slow; a larger budget (`max_proposals`) may confirm the estimate."
            .into(),
    );
    reasons
}

fn described(obstacle: &Obstacle, pooled: &Pooled) -> String {
    match obstacle {
        Obstacle::Remembers { .. } => "the observed data would not be forgotten within the budget".into(),
        Obstacle::Unreached { .. } | Obstacle::Split(_) => {
            "a run from shuffled data did not come to agree".into()
        }
        Obstacle::Slow { index, .. } => format!(
            "{} drifts at fixed θ, or mixes too slowly to be measured within the budget",
            pooled.terms[*index].term
        ),
        Obstacle::Elusive => "no fixed θ reproduced the observed statistics, however it was corrected".into(),
        Obstacle::Unbounded => "the simulation froze, and θ ran away".into(),
        _ => "θ had not settled within the budget".into(),
    }
}

fn latent(pooled: &Pooled) -> Vec<String> {
    let mut reasons = vec![
        "The t-ratio test passes. With hidden units many θ fit equally well and others may fit better, so the \
         verdict is at best local and there are no standard errors. Judge the model by its fit."
            .to_owned(),
    ];
    if let [(first, _), _, ..] = pooled.chains[..] {
        reasons.push(format!(
            "Each chain finds its own θ. This is chain {first}'s; result.json has the others under `by_chain`."
        ));
    }
    reasons
}
