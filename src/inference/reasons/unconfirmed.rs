//! Why an estimate could not be confirmed.

use super::phrases::{chains, movement, names, nouns};
use crate::estimate::Obstacle;
use crate::family::{Overlap, Runaway, Subject};
use crate::inference::pool::Pooled;
use crate::words::{listed, percent, thousands};

pub(super) fn local(pooled: &Pooled) -> Vec<String> {
    let first = pooled.chains.first().map_or(0, |&(chain, _)| chain);
    if pooled.subject == Subject::Latent {
        let verdict = "The t-ratio test passes. With hidden units many θ fit equally well and others may fit better, so \
                       the verdict is at best local and there are no standard errors. Judge the model by its fit.";
        let others = format!(
            "Each chain finds its own θ. This is chain {first}'s; result.json has the others under `by_chain`."
        );
        return [verdict.into(), others].into_iter().take(pooled.chains.len()).collect();
    }
    let (data, remedy) = nouns(pooled);
    let [from, to] =
        pooled.records().find_map(|record| Some(record.estimate.as_ref()?.span)).unwrap_or_default();
    let aim = if pooled.several_folds().is_some() { "" } else { " as the maximum likelihood estimate" };
    let mut reasons = vec![format!(
        "The t-ratio test passes, but the estimate could not be confirmed{aim}. It is \
         the EE estimate: the mean θ near the observed {data}, over proposals {} to {} of chain {first}, and \
         the like in any others.",
        thousands(from),
        thousands(to),
    )];
    reasons.extend(obstacles(pooled));
    if let Some(runaway) = pooled.records().find_map(|record| record.closure_ran_off) {
        let destination = runaway.destination();
        reasons.push(format!("At this estimate a run with closure moves heads for {destination}; with ordinary proposals it does not."));
    }
    reasons.extend(movement(&pooled.terms));
    let hope = match pooled.subject {
        _ if pooled.folding.is_some() => "With more folds (`--folds`) the two starts meet sooner.",
        Subject::Network => {
            "`--fix degrees` or `--estimate conditional` often gives an estimate that can be confirmed."
        }
        _ => {
            "Strong couplings make a chain slow; a larger budget (`max_proposals`) may confirm the estimate."
        }
    };
    reasons.push(format!(
        "No significance can be claimed from it: θ would move further in a longer run, and the short-term spread of \
         the statistics takes no account of that. {hope} {remedy}"
    ));
    reasons
}

/// One sentence for each kind of obstacle that some chain met, and one for the chains that met none.
fn obstacles(pooled: &Pooled) -> Vec<String> {
    let mut kinds: Vec<(Option<&Obstacle>, Vec<usize>)> = vec![];
    for &(chain, record) in &pooled.chains {
        let obstacle = record.obstacle.as_ref();
        match kinds
            .iter_mut()
            .find(|(known, _)| known.map(std::mem::discriminant) == obstacle.map(std::mem::discriminant))
        {
            Some((_, numbers)) => numbers.push(chain),
            None => kinds.push((obstacle, vec![chain])),
        }
    }
    kinds.sort_by_key(|(obstacle, _)| obstacle.is_none());
    let is_network = pooled.subject == Subject::Network;
    let sentence = |(obstacle, numbers): (Option<&Obstacle>, Vec<usize>)| {
        let which = chains(&numbers, pooled.chains.len());
        match obstacle {
            Some(Obstacle::Remembers { .. }) if !is_network => {
                format!("In {which} the observed data would not be forgotten within the budget.")
            }
            Some(Obstacle::Unreached { .. } | Obstacle::Split(_)) if !is_network => {
                format!("In {which} a run from shuffled data did not come to agree.")
            }
            Some(Obstacle::Remembers { overlap, proposals }) => format!(
                "In {which} the observed network is not forgotten: after {} proposals with closure moves, {}. At \
                 that pace it would take more than the budget (`max_proposals`).",
                thousands(*proposals),
                remembered(overlap)
            ),
            Some(Obstacle::RanOff(runaway)) => {
                format!("In {which} a run with closure moves ran off toward {}.", runaway.destination())
            }
            Some(Obstacle::Unbounded) => format!("In {which} the simulation then froze, and θ ran away."),
            Some(Obstacle::Slow { index, effective_size }) => format!(
                "In {which}, at fixed θ, {} drifts or mixes too slowly to be measured within the budget \
                 (`max_proposals`): the run was worth {effective_size:.0} independent draws.",
                pooled.terms[*index].term
            ),
            Some(Obstacle::Elusive) => format!(
                "In {which} no fixed θ reproduced the observed statistics, however it was corrected; the model may \
                 jump between two kinds of {}.",
                nouns(pooled).0
            ),
            Some(Obstacle::Unreached { indices, proposals }) => format!(
                "In {which} a run from an empty or a shuffled network did not reach the observed {} in {} proposals. \
                 The model may have a second, sparser kind of network, and seldom change between the two.",
                listed(&names(pooled, indices)),
                thousands(*proposals)
            ),
            Some(Obstacle::Split(index)) => format!(
                "In {which}, at one fixed θ, the two starts differ in {}. The model may have two kinds of network, \
                 and seldom change between them.",
                pooled.terms[*index].term
            ),
            Some(Obstacle::Cut(names)) => format!(
                "With the infinite value of {}, changing one tie at a time may not lead from the observed network to all \
                 the others that are allowed, so no run can confirm an estimate. Drop the term, or hold it at a \
                 finite value with an offset.",
                listed(names)
            ),
            None => format!("No such obstacle stopped {which}, but a verdict needs all chains."),
        }
    };
    kinds.into_iter().map(sentence).collect()
}

fn remembered(overlap: &[Overlap]) -> String {
    let clause = |(overlap, which): (&Overlap, &str)| {
        format!(
            "{} of {which} were present (against {} in a run that began without them)",
            percent(overlap.share),
            percent(overlap.by_chance)
        )
    };
    listed(&overlap.iter().zip(["its ties", "its most embedded ties"]).map(clause).collect::<Vec<_>>())
}

pub(super) fn degenerate(pooled: &Pooled, ran_off: &[(usize, Runaway)]) -> Vec<String> {
    let numbers: Vec<usize> = ran_off.iter().map(|&(chain, _)| chain).collect();
    let mut destinations: Vec<&str> = ran_off.iter().map(|(_, runaway)| runaway.destination()).collect();
    destinations.sort_unstable();
    destinations.dedup();
    let leader =
        pooled.chains.iter().find_map(|(_, record)| record.ran_furthest).map_or(String::new(), |index| {
            format!(" {} strayed furthest from its observed value.", pooled.terms[index].term)
        });
    vec![
        format!(
            "In {}, even with ordinary proposals, the simulated network ran off toward {}.{leader} The model does \
             not produce networks like the observed one, so the numbers shown are no estimate.",
            chains(&numbers, pooled.chains.len()),
            destinations.join(" or ")
        ),
        nouns(pooled).1.into(),
    ]
}
