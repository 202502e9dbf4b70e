//! Why a network model's estimate could not be confirmed.

use super::phrases::{SIMPLER_MODEL, chains, movement, names};
use crate::estimate::Obstacle;
use crate::family::{Overlap, Runaway};
use crate::inference::pool::Pooled;
use crate::words::{listed, percent, thousands};

pub(super) fn local(pooled: &Pooled) -> Vec<String> {
    let span =
        pooled.records().find_map(|record| record.estimate.as_ref()).map_or([0; 2], |window| window.span);
    let mut reasons = vec![format!(
        "The t-ratio test passes, but the estimate could not be confirmed as the maximum likelihood estimate. It is \
         the EE estimate: the mean θ near the observed network, over proposals {} to {} of chain {}, and \
         the like in any others.",
        thousands(span[0]),
        thousands(span[1]),
        pooled.chains.first().map_or(0, |&(chain, _)| chain),
    )];
    reasons.extend(obstacles(pooled));
    if let Some(runaway) = pooled.records().find_map(|record| record.closure_ran_off) {
        let destination = runaway.destination();
        reasons.push(format!("At this estimate a run with closure moves heads for {destination}; with ordinary proposals it does not."));
    }
    reasons.extend(movement(&pooled.terms));
    reasons.push(format!(
        "No significance can be claimed from it: θ would move further in a longer run, and the short-term spread of \
         the statistics takes no account of that. If the degrees are not fixed yet, `--fix degrees` often gives an \
         estimate that can be confirmed. {SIMPLER_MODEL}"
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
    let sentence = |(obstacle, numbers): (Option<&Obstacle>, Vec<usize>)| {
        let which = chains(&numbers, pooled.chains.len());
        match obstacle {
            Some(Obstacle::Remembers { overlap, proposals }) => format!(
                "In {which} the observed network is not forgotten: after {} proposals with closure moves, {}. At \
                 that pace it would take more than the budget (`max_proposals`).",
                thousands(*proposals),
                remembered(overlap)
            ),
            Some(Obstacle::RanOff(runaway)) => {
                format!("In {which} a run with closure moves ran off toward {}.", runaway.destination())
            }
            Some(Obstacle::Unbounded) => {
                format!("In {which} a run with closure moves froze, and θ ran away.")
            }
            Some(Obstacle::Slow { index, effective_size }) => format!(
                "In {which}, at fixed θ, {} drifts or mixes too slowly to be measured within the budget \
                 (`max_proposals`): the run was worth {effective_size:.0} independent draws.",
                pooled.terms[*index].term
            ),
            Some(Obstacle::Elusive) => format!(
                "In {which} no fixed θ reproduced the observed statistics, however it was corrected; the model may \
                 jump between two kinds of network."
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
        SIMPLER_MODEL.into(),
    ]
}
