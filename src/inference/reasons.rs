//! A verdict's reasons in a researcher's words: which term, what was seen, what to try.

use super::Estimate;
use super::pool::Pooled;
use crate::estimate::{Ending, Obstacle, T_RATIO_LIMIT};
use crate::family::{Overlap, Runaway, Subject};
use crate::words::{figure, listed, percent, thousands};

pub(super) const EXACT: &str = "Pairs are independent in this model, so the estimates and standard errors are exact; nothing was simulated.";

pub(super) const NEVER_PASSED: &str = "That bound is found by simulation: no chain got past it. If anything lies beyond, it is too \
                                       remote for this model to be fitted.";

const SIMPLER_MODEL: &str = "Try alternating (geometrically weighted) terms in place of plain counts of triangles or \
                             stars, a smaller λ, a two-path term beside a triangle term, or attributes that explain \
                             the clustering.";

pub(super) fn chains(numbers: &[usize], of: usize) -> String {
    let names: Vec<String> = numbers.iter().map(usize::to_string).collect();
    match numbers.len() {
        1 if of == 1 => "the chain".into(),
        count if count == of => "every chain".into(),
        1 => format!("chain {}", names[0]),
        _ => format!("chains {}", listed(&names)),
    }
}

/// The term for which a figure is largest, in the units given, with that figure.
fn largest(terms: &[Estimate], size: impl Fn(&Estimate) -> Option<f64>) -> Option<(&Estimate, f64)> {
    terms.iter().filter_map(|term| Some((term, size(term)?))).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
}

pub(super) fn converged(pooled: &Pooled) -> Vec<String> {
    let worst = largest(&pooled.terms, |term| term.check_t_ratio).map_or(0.0, |(_, ratio)| ratio.abs());
    let noise =
        largest(&pooled.terms, |term| Some(term.mc_error? / term.std_error?)).map_or(0.0, |(_, share)| share);
    let memories = pooled.chains.iter().filter_map(|(_, record)| record.check.as_ref()?.memory.first());
    let memory = Overlap::mean(memories);
    let forgot = memory.map_or(String::new(), |memory| {
        if pooled.subject != Subject::Network {
            return ", and has forgotten the observed data".into();
        }
        let (share, by_chance) = (percent(memory.share), percent(memory.by_chance));
        format!(
            ", and has forgotten the observed network ({share} of its ties present, about {by_chance} by chance). \
             Another reaches them from an empty network"
        )
    });
    let mut reasons = vec![
        format!(
            "A separate run at the fixed estimate reproduces the observed statistics (largest t-ratio {worst:.2}) without drifting{forgot}."
        ),
        format!("The Monte Carlo error is at most {} of the standard error.", percent(noise)),
    ];
    let is_imprecise = |ending: &Option<Ending>| *ending == Some(Ending::Confirmed { precise: false });
    let imprecise: Vec<usize> = pooled
        .chains
        .iter()
        .filter(|(_, record)| is_imprecise(&record.ending))
        .map(|&(chain, _)| chain)
        .collect();
    if !imprecise.is_empty() {
        let which = chains(&imprecise, pooled.chains.len());
        reasons.push(format!(
            "The budget ran out in {which} before the precision asked for; raise `max_proposals` for more."
        ));
    }
    reasons
}

pub(super) fn local(pooled: &Pooled) -> Vec<String> {
    let records = || pooled.chains.iter().map(|&(_, record)| record);
    let span = records().find_map(|record| record.estimate.as_ref()).map_or([0; 2], |window| window.span);
    let mut reasons = vec![format!(
        "The t-ratio test passes, but the estimate could not be confirmed as the maximum likelihood estimate. It is \
         the field's usual answer: the mean θ near the observed network, over proposals {} to {} of chain {}, and \
         the like in any others.",
        thousands(span[0]),
        thousands(span[1]),
        pooled.chains.first().map_or(0, |&(chain, _)| chain),
    )];
    reasons.extend(obstacles(pooled));
    if let Some(runaway) = records().find_map(|record| record.closure_ran_off) {
        let destination = runaway.destination();
        reasons.push(format!("At this estimate a run with closure moves heads for {destination}; with ordinary proposals it does not."));
    }
    reasons.extend(movement(&pooled.terms));
    reasons.push(format!(
        "The standard errors are approximate: they come from the short-term spread of the statistics. Report the \
         estimate as local, or change the model. {SIMPLER_MODEL}"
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
            Some(Obstacle::Remembers { memory, proposals }) => format!(
                "In {which} the observed network is not forgotten: after {} proposals with closure moves, {}. At \
                 that pace it would take more than the budget (`max_proposals`).",
                thousands(*proposals),
                remembered(memory)
            ),
            Some(Obstacle::Unsettled) => format!(
                "In {which}, with closure moves, θ had not settled within the budget (`max_proposals`)."
            ),
            Some(Obstacle::RanOff(runaway)) => {
                format!("In {which} a run with closure moves ran off toward {}.", runaway.destination())
            }
            Some(Obstacle::Slow { place, effective_size }) => format!(
                "In {which}, at fixed θ, {} drifts or mixes too slowly to be measured within the budget \
                 (`max_proposals`): the run was worth {effective_size:.0} independent draws.",
                pooled.terms[*place].term
            ),
            Some(Obstacle::Elusive) => format!(
                "In {which} no fixed θ reproduced the observed statistics, however it was corrected; the model may \
                 jump between two kinds of network."
            ),
            Some(Obstacle::Unreached { places, proposals }) => format!(
                "In {which} a run near the observed network passed, but one from an empty network did not reach the \
                 observed {} in {} proposals. The model may have a second, sparser kind of network, and seldom \
                 change between the two.",
                listed(&places.iter().map(|&place| pooled.terms[place].term.as_str()).collect::<Vec<_>>()),
                thousands(*proposals)
            ),
            None => format!("No such obstacle stopped {which}, but a verdict needs all chains."),
        }
    };
    kinds.into_iter().map(sentence).collect()
}

fn remembered(memory: &[Overlap]) -> String {
    let clause = |(memory, which): (&Overlap, &str)| {
        format!("{} of {which} were present ({} by chance)", percent(memory.share), percent(memory.by_chance))
    };
    listed(&memory.iter().zip(["its ties", "its most embedded ties"]).map(clause).collect::<Vec<_>>())
}

pub(super) fn movement(terms: &[Estimate]) -> Vec<String> {
    let mut sentences = vec![];
    let in_errors = |term: &Estimate, moved: Option<f64>| Some(moved? / term.std_error.unwrap_or(1.0));
    if let Some((term, _)) = largest(terms, |term| in_errors(term, term.moved_in_check.or(term.moved_in_run)))
    {
        let shown = |moved: Option<f64>| moved.map_or("an unknown amount".into(), figure);
        sentences.push(format!(
            "{} moved by {} between the halves of that window, and the check points a further {} away (standard error {}).",
            term.term,
            shown(term.moved_in_run),
            shown(term.moved_in_check),
            shown(term.std_error),
        ));
    }
    if let Some((term, ratio)) =
        largest(terms, |term| term.check_t_ratio).filter(|(_, ratio)| ratio.abs() > 0.5)
    {
        let side = if ratio > 0.0 { "above" } else { "below" };
        sentences.push(format!(
            "With θ held at the estimate, the statistic {} walks to {:.1} standard deviations {side} its observed value.",
            term.term,
            ratio.abs()
        ));
    }
    sentences
}

pub(super) fn not_converged(
    pooled: &Pooled,
    diverged: &[usize],
    unmatched: &[usize],
    disputed: &[usize],
) -> Vec<String> {
    if pooled.chains.iter().all(|(_, record)| record.estimate.is_none()) {
        return vec![
            "The run stopped at the contrastive divergence estimate, as asked. That is not the maximum likelihood \
             estimate, and no t-ratio test was made; `check_t_ratio` shows how far off its statistics are."
                .into(),
        ];
    }
    let mut reasons = vec![];
    if !diverged.is_empty() {
        let which = chains(diverged, pooled.chains.len());
        reasons.push(format!(
            "In {which}, θ or the simulated data went out of bounds under the options that were set by hand. Try another \
             `learning_rate`, or leave the options out."
        ));
    }
    if !unmatched.is_empty() {
        let misfit = match pooled.subject {
            Subject::Network => format!("the network. {SIMPLER_MODEL}"),
            _ => "the data.".into(),
        };
        let shown = |&place: &usize| {
            let term = &pooled.terms[place];
            format!("{} ({})", term.term, term.t_ratio.map_or("stuck".into(), |ratio| format!("{ratio:.2}")))
        };
        reasons.push(format!(
            "The statistics do not match the observed ones: the t-ratio is not below {T_RATIO_LIMIT} for {}. Allow \
             more `steps` or `max_proposals`, or leave hand-set options out. If that does not help, the model may \
             not suit {misfit}",
            listed(&unmatched.iter().map(shown).collect::<Vec<_>>())
        ));
    }
    for &place in disputed.iter().take(5) {
        let by_theta =
            |a: &&super::pool::Own, b: &&super::pool::Own| a.theta[place].total_cmp(&b.theta[place]);
        if let Some((low, high)) = pooled.own.iter().min_by(by_theta).zip(pooled.own.iter().max_by(by_theta))
        {
            reasons.push(format!(
                "The chains disagree on {}: from {} in chain {} to {} in chain {}. All are in the mean shown. Look \
                 at the traces; a longer run or a simpler model may bring them together.",
                pooled.terms[place].term,
                figure(low.theta[place]),
                low.chain,
                figure(high.theta[place]),
                high.chain
            ));
        }
    }
    reasons
}

pub(super) fn degenerate(pooled: &Pooled, ran_off: &[(usize, Runaway)]) -> Vec<String> {
    let numbers: Vec<usize> = ran_off.iter().map(|&(chain, _)| chain).collect();
    let mut destinations: Vec<&str> = ran_off.iter().map(|(_, runaway)| runaway.destination()).collect();
    destinations.sort_unstable();
    destinations.dedup();
    let leader =
        pooled.chains.iter().find_map(|(_, record)| record.ran_furthest).map_or(String::new(), |place| {
            format!(" {} strayed furthest from its observed value.", pooled.terms[place].term)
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
