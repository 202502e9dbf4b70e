//! What the pooled chains show. The rules are tried from the worst finding to the best, and the first that
//! applies wins.

use super::Verdict;
use super::decay::Doubt;
use super::pool::Pooled;
use crate::estimate::{Ending, LEAST_DRAWS, T_RATIO_LIMIT};
use crate::family::{NoMle, Runaway, Subject};
use crate::numeric::mean;

/// Chains whose EE traces give a higher R-hat are in different places (Brooks and Gelman's limit).
const R_HAT_LIMIT: f64 = 1.2;
/// A confirmed chain that is so many of its Monte Carlo errors from the mean is not there by chance, even
/// among hundreds of chains and terms.
const BEYOND_CHANCE: f64 = 5.0;
/// In standard errors: how far a chain must be from the mean for that to matter, if confirmed and if not.
const MATTERS_IF_CONFIRMED: f64 = 0.5;
const MATTERS_OTHERWISE: f64 = 1.0;

/// A verdict with its grounds.
#[derive(Debug, PartialEq)]
pub(super) enum Finding {
    /// For these reasons, which were proved.
    NoMle(Vec<NoMle>),
    /// The likelihood is highest where the decay at this index is below 0.
    NegativeDecay(usize),
    /// These chains ran off.
    Degenerate(Vec<(usize, Runaway)>),
    /// The run was asked to stop at its start.
    StartOnly,
    NotConverged(Faults),
    Local,
    /// Every chain passed, but these are too few of those that shared the work.
    TooFewChains,
    Converged,
    /// The same, of several folds.
    Conditional,
    Exact,
    Pseudo,
}

/// Why a fit is not converged.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Faults {
    /// The numbers of the chains with the endings of these names.
    pub diverged: Vec<usize>,
    pub unbounded: Vec<usize>,
    pub trapped: Vec<usize>,
    /// The indices of the terms that seemed to those last to be together at a bound.
    pub at_bound: Vec<usize>,
    /// The indices of the terms whose t-ratios fail, on which the chains differ, and that are decays without end.
    pub unmatched: Vec<usize>,
    pub disputed: Vec<usize>,
    pub endless_decays: Vec<usize>,
}

impl Finding {
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::NoMle(_) | Self::NegativeDecay(_) => Verdict::NoMle,
            Self::Degenerate(_) => Verdict::Degenerate,
            Self::StartOnly | Self::NotConverged(_) => Verdict::NotConverged,
            Self::Local | Self::TooFewChains => Verdict::Local,
            Self::Converged | Self::Exact => Verdict::Converged,
            Self::Conditional => Verdict::Conditional,
            Self::Pseudo => Verdict::Pseudo,
        }
    }
}

pub(super) fn judge(pooled: &Pooled) -> Finding {
    let endings =
        || pooled.chains.iter().filter_map(|&(chain, record)| Some((chain, record.ending.as_ref()?)));
    // A proof holds whatever the other chains did.
    let proof = endings().find(|(_, ending)| matches!(ending, Ending::NoMle(_)));
    match proof.or(endings().next()).map(|(_, ending)| ending) {
        Some(Ending::NoMle(reasons)) => return Finding::NoMle(reasons.clone()),
        Some(Ending::Exact { .. }) => return Finding::Exact,
        Some(Ending::Pseudo { .. }) => return Finding::Pseudo,
        _ => {}
    }
    let doubted = |doubt| pooled.decays.iter().filter(move |decay| decay.1 == doubt).map(|decay| decay.0);
    if let Some(index) = doubted(Doubt::Negative).next() {
        return Finding::NegativeDecay(index);
    }

    let runaway = |(chain, ending): (usize, &Ending)| match ending {
        Ending::Degenerate(runaway) => Some((chain, *runaway)),
        _ => None,
    };
    let ran_off: Vec<_> = endings().filter_map(runaway).collect();
    if !ran_off.is_empty() {
        return Finding::Degenerate(ran_off);
    }
    let ended = |so: fn(&Ending) -> bool| {
        endings().filter(|(_, ending)| so(ending)).map(|(chain, _)| chain).collect()
    };
    let trapped: Vec<usize> = ended(|ending| matches!(ending, Ending::AtBound(_) | Ending::Trapped));
    if trapped.is_empty() && pooled.records().all(|record| record.estimate.is_none()) {
        return Finding::StartOnly;
    }

    let indices = || 0..pooled.terms.len();
    let is_unmatched =
        |&index: &usize| pooled.terms[index].t_ratio.is_none_or(|ratio| ratio.abs() >= T_RATIO_LIMIT);
    let at_bound = |(_, ending): (usize, &Ending)| {
        if let Ending::AtBound(at) = ending { Some(at.clone()) } else { None }
    };
    let faults = Faults {
        diverged: ended(|ending| *ending == Ending::Diverged),
        unbounded: ended(|ending| *ending == Ending::Unbounded),
        trapped,
        at_bound: endings().find_map(at_bound).unwrap_or_default(),
        // A check is the stronger test, and a skewed statistic can pass it though EE's t-ratio was too noisy.
        unmatched: indices().filter(|_| !pooled.confirmed).filter(is_unmatched).collect(),
        disputed: indices().filter(|&index| is_disputed(pooled, index)).collect(),
        endless_decays: doubted(Doubt::Endless).collect(),
    };
    if faults != Faults::default() {
        Finding::NotConverged(faults)
    } else if !pooled.confirmed || pooled.terms.iter().any(|term| term.std_error.is_none()) {
        Finding::Local
    } else if pooled.terms.iter().any(|term| term.effective_size.is_none_or(|size| size < LEAST_DRAWS))
        || !pooled.groups_without_chains().is_empty()
    {
        Finding::TooFewChains
    } else if pooled.several_folds().is_some() {
        Finding::Conditional
    } else {
        Finding::Converged
    }
}

/// Whether the chains differ on a term by more than chance allows, and by enough to matter.
fn is_disputed(pooled: &Pooled, index: usize) -> bool {
    if pooled.subject == Subject::Latent {
        return false;
    }
    let term = &pooled.terms[index];
    let centre = mean(&pooled.own.iter().map(|own| own.theta[index]).collect::<Vec<_>>());
    let furthest = pooled.own.iter().map(|own| (own.theta[index] - centre).abs()).fold(0.0, f64::max);
    if !pooled.confirmed {
        return term.r_hat.is_some_and(|r_hat| r_hat > R_HAT_LIMIT)
            && term.std_error.is_none_or(|error| furthest > MATTERS_OTHERWISE * error);
    }
    let noise = mean(&pooled.own.iter().map(|own| own.noise[index]).collect::<Vec<_>>()).sqrt();
    furthest > BEYOND_CHANCE * noise
        && term.std_error.is_some_and(|error| furthest > MATTERS_IF_CONFIRMED * error)
}
