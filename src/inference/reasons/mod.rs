//! A finding in a researcher's words: which term, what was seen, and what to try.

mod phrases;
mod unconfirmed;

use phrases::{chains, largest, names, nouns};

use super::Estimate;
use super::decay::Doubt;
use super::own::Own;
use super::pool::Pooled;
use super::verdict::{Faults, Finding};
use crate::estimate::{Ending, LEAST_DRAWS, T_RATIO_LIMIT};
use crate::family::{NoMle, Overlap, Subject};
use crate::words::{figure, listed, percent};

const EXACT: &str = "The estimates and standard errors are exact, and nothing was simulated: the model is dyad-independent, or the \
     network is so small that all others could be listed.";

const PSEUDO: &str = "These are maximum pseudo-likelihood estimates, as asked; nothing was simulated. Unless the model is \
                      dyad-independent they may be biased, their standard errors are usually too small, and degeneracy \
                      goes unnoticed. Leave `estimate` out for the maximum likelihood estimate.";

const START_ONLY: &str = "The run stopped at the contrastive divergence estimate, as asked. That is not the maximum \
                          likelihood estimate, and no t-ratio test was made; `check_t_ratio` shows how far off its \
                          statistics are. Leave `update` out to go on.";

/// More would bury the other reasons.
const MOST_DISPUTES: usize = 5;

pub(super) fn explain(pooled: &Pooled, finding: &Finding) -> Vec<String> {
    let mut reasons = match finding {
        Finding::NoMle(proofs) => proofs.iter().map(no_mle).collect(),
        Finding::TooFewChains if !pooled.groups_without_chains().is_empty() => vec![format!(
            "These chains passed their check, but have only some of the folds. The rest are those of {}, and the \
             verdict is for the pool of all.",
            chains(&pooled.groups_without_chains(), 0)
        )],
        Finding::TooFewChains => vec![format!(
            "These chains passed their check, but were to share it with others: alone they have fewer than {LEAST_DRAWS} \
             independent draws. The verdict is for the pool of all the run's chains."
        )],
        Finding::NegativeDecay(_) => vec![],
        Finding::Degenerate(ran_off) => unconfirmed::degenerate(pooled, ran_off),
        Finding::StartOnly => vec![START_ONLY.into()],
        Finding::NotConverged(faults) => not_converged(pooled, faults),
        Finding::Local => unconfirmed::local(pooled),
        Finding::Converged | Finding::Conditional => converged(pooled),
        Finding::Exact => {
            let needless =
                "So the conditional estimate is the maximum likelihood estimate, and no folds were needed.";
            let has_folds = pooled.records().any(|record| record.folding.is_some());
            [EXACT].into_iter().chain(has_folds.then_some(needless)).map(String::from).collect()
        }
        Finding::Pseudo => vec![PSEUDO.into()],
    };
    if !matches!(finding, Finding::NoMle(_)) {
        reasons.splice(..0, pooled.several_folds().map(|folds| about_folds(pooled, folds)));
    }
    reasons.extend(pooled.decays.iter().map(|&(index, doubt)| about_decay(&pooled.terms[index].term, doubt)));
    reasons
}

pub(super) fn no_mle(proof: &NoMle) -> String {
    let names = listed(proof.terms());
    let at_bound = || match proof.terms() {
        [_] => format!(
            "{names} is at its bound: no data could have a more extreme value, so its estimate is infinite. Drop the \
             term, or hold it fixed with an offset."
        ),
        _ => format!(
            "{names} are together at a bound, as when every tie or no tie is of some kind, so their estimates are \
             infinite. Drop one of them, hold it fixed with an offset, or merge small categories."
        ),
    };
    match proof {
        NoMle::AtZero(_) => format!(
            "{names} is 0 in the observed network, the least it can be, so its estimate is minus infinity. Drop the \
             term, or rule the configuration out with an offset of -50."
        ),
        NoMle::AtBound(_) => at_bound(),
        NoMle::Separated(_) => {
            at_bound()
                + " That is so for the pseudo-likelihood; the maximum likelihood estimate may still exist."
        }
        NoMle::Ridge(_) => format!(
            "The likelihood of the pairs that were observed is highest at infinite values of {names}: the missing \
             ties can be filled in so that the statistics are at a bound. Drop a term, or hold it fixed with an offset."
        ),
        NoMle::Collinear(terms) if terms.len() == 1 => {
            format!(
                "{names} cannot change, whatever the data, so nothing can be learnt about it. Drop the term."
            )
        }
        NoMle::Collinear(_) => format!(
            "{names} are collinear: each can be computed from the rest, so their effects cannot be told apart. Drop \
             one of them."
        ),
        NoMle::Stated(words) => words.clone(),
    }
}

/// The warning for a fit that has infinite estimates beside its finite ones.
pub(super) fn infinite_terms(terms: &[Estimate]) -> Option<String> {
    let described = |term: &Estimate| {
        let sign = if term.infinite.filter(|_| !term.fixed)? < 0 { "minus" } else { "plus" };
        Some(format!("{sign} infinity for {}", term.term))
    };
    let infinite: Vec<String> = terms.iter().filter_map(described).collect();
    (!infinite.is_empty()).then(|| {
        format!(
            "Warning: the estimate is {}, since no network could have a more extreme value than the observed one. \
             The other parameters were fitted in that limit, and the verdict is theirs.",
            listed(&infinite)
        )
    })
}

fn about_folds(pooled: &Pooled, folds: usize) -> String {
    let held_out = pooled.folding.is_some_and(|folding| folding.fitted < folds);
    let pseudo = largest(&pooled.terms, Estimate::pseudo_distance).map_or(String::new(), |(term, distance)| {
        format!(
            " The pseudo-likelihood estimate lies up to {distance:.1} standard errors away ({}); the further, the worse the \
             model fits and the more the estimate depends on the number of folds.",
            term.term
        )
    });
    format!(
        "This is the conditional estimate with {folds} folds{}, not the maximum likelihood estimate: each fold of the \
         pairs varies, with the rest held as observed. The standard errors are one fold's.{pseudo}",
        if held_out { ", of which the last is held out" } else { "" }
    )
}

fn about_decay(name: &str, doubt: Doubt) -> String {
    match doubt {
        Doubt::AtZero => format!(
            "{name} is at its least value, 0, so its standard error and interval are only a guide. Consider fixing it there."
        ),
        Doubt::Negative => format!(
            "The likelihood is highest where {name} is below 0, which no decay can be. Fix it: decay 0, with fixed=TRUE."
        ),
        Doubt::Endless => format!(
            "{name} grew until its term was a plain count, so it has no estimate. Give it a value, with fixed=TRUE."
        ),
        Doubt::Unconfirmed => {
            format!("{name} may not be identified by these data. Give it a value, with fixed=TRUE.")
        }
    }
}

fn converged(pooled: &Pooled) -> Vec<String> {
    let worst = largest(&pooled.terms, |term| term.check_t_ratio).map_or(0.0, |(_, ratio)| ratio.abs());
    let noise =
        largest(&pooled.terms, |term| Some(term.mc_error? / term.std_error?)).map_or(0.0, |(_, share)| share);
    let overlaps = pooled.chains.iter().filter_map(|(_, record)| record.check.as_ref()?.overlap.first());
    let overlap = Overlap::mean(overlaps);
    let (data, second) = match pooled.subject {
        _ if pooled.several_folds().is_some() => ("network", "one from each fold emptied"),
        Subject::Network => ("network", "one from an empty or a shuffled network"),
        _ => ("data", "one from shuffled data"),
    };
    let holding = overlap.filter(|_| pooled.subject == Subject::Network).map_or(String::new(), |overlap| {
        format!(
            " They hold as many of the observed ties ({} and {}).",
            percent(overlap.share),
            percent(overlap.by_chance)
        )
    });
    let mut reasons = vec![
        format!(
            "At the fixed estimate, a run from the observed {data} and {second} both reproduce the observed statistics \
             (largest t-ratio {worst:.2}) without drifting.{holding}"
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

fn not_converged(pooled: &Pooled, faults: &Faults) -> Vec<String> {
    let (data, remedy) = nouns(pooled);
    let which = |numbers: &[usize]| (!numbers.is_empty()).then(|| chains(numbers, pooled.chains.len()));
    let mut reasons = vec![];
    if let Some(which) = which(&faults.diverged) {
        reasons.push(format!(
            "In {which}, θ or the simulated data went out of bounds under the options that were set by hand. Try another \
             `learning_rate`, or leave the options out."
        ));
    }
    if let Some(which) = which(&faults.unbounded) {
        reasons.push(format!(
            "In {which} the simulated {data} froze where the statistics do not match, and θ ran away without bringing \
             them back. Such a θ is no estimate, and is left out of the numbers shown."
        ));
    }
    if let Some(which) = which(&faults.trapped) {
        let terms = if faults.at_bound.is_empty() {
            "the statistics".into()
        } else {
            listed(&names(pooled, &faults.at_bound))
        };
        reasons.push(format!(
            "In {which} the simulation was trapped: it did not get past the observed value of {terms}, alone or in \
             combination. Either nothing lies beyond, and no estimate exists; or what does is too remote for a \
             chain to reach. The numbers shown are no estimate."
        ));
    }
    if faults.unbounded.len() + faults.trapped.len() > 0 {
        reasons.push(format!("The model does not seem to suit the {data}. {remedy}"));
        return reasons;
    }
    if !faults.unmatched.is_empty() {
        let shown = |&index: &usize| {
            let term = &pooled.terms[index];
            format!("{} ({})", term.term, term.t_ratio.map_or("stuck".into(), |ratio| format!("{ratio:.2}")))
        };
        reasons.push(format!(
            "The statistics do not match the observed ones: the t-ratio is not below {T_RATIO_LIMIT} for {}. Allow \
             more `steps` or `max_proposals`, or leave hand-set options out. If that does not help, the model may \
             not suit the {data}. {remedy}",
            listed(&faults.unmatched.iter().map(shown).collect::<Vec<_>>())
        ));
    }
    for &index in faults.disputed.iter().take(MOST_DISPUTES) {
        let by_theta = |a: &&Own, b: &&Own| a.theta[index].total_cmp(&b.theta[index]);
        if let Some((low, high)) = pooled.own.iter().min_by(by_theta).zip(pooled.own.iter().max_by(by_theta))
        {
            reasons.push(format!(
                "The chains disagree on {}: from {} in chain {} to {} in chain {}. All are in the mean shown. Look \
                 at the traces; a longer run or a simpler model may bring them together.",
                pooled.terms[index].term,
                figure(low.theta[index]),
                low.chain,
                figure(high.theta[index]),
                high.chain
            ));
        }
    }
    reasons
}
