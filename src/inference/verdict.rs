//! Which verdict the pooled chains earn. The worst that applies wins.

use super::pool::Pooled;
use super::{Verdict, field_reasons, reasons};
use crate::estimate::{Ending, T_RATIO_LIMIT};
use crate::family::{Subject, at_bound};
use crate::numeric::mean;

/// Chains whose EE traces give a higher R-hat are in different places.
const R_HAT_LIMIT: f64 = 1.2;

pub(super) fn judge(pooled: &Pooled) -> (Verdict, Vec<String>) {
    let endings =
        || pooled.chains.iter().filter_map(|&(chain, record)| Some((chain, record.ending.as_ref()?)));
    // One chain that gets past a supposed bound shows that it is none.
    let all_at_bound = endings().all(|(_, ending)| matches!(ending, Ending::AtBound(_)));
    match endings().next() {
        Some((_, Ending::NoMle(reasons))) => return (Verdict::NoMle, reasons.clone()),
        Some((_, Ending::AtBound(places))) if all_at_bound => {
            let names: Vec<&str> = places.iter().map(|&place| pooled.terms[place].term.as_str()).collect();
            let explain = if pooled.subject == Subject::Network { at_bound } else { field_reasons::at_bound };
            return (Verdict::NoMle, vec![explain(&names), reasons::NEVER_PASSED.into()]);
        }
        Some((_, Ending::Exact { .. })) => return (Verdict::Converged, vec![reasons::EXACT.into()]),
        _ => {}
    }

    let ran_off: Vec<_> = endings()
        .filter_map(
            |(chain, ending)| {
                if let Ending::Degenerate(runaway) = ending { Some((chain, *runaway)) } else { None }
            },
        )
        .collect();
    if !ran_off.is_empty() {
        return (Verdict::Degenerate, reasons::degenerate(pooled, &ran_off));
    }

    let diverged: Vec<usize> =
        endings().filter(|(_, ending)| **ending == Ending::Diverged).map(|(chain, _)| chain).collect();
    let unmatched: Vec<usize> = (0..pooled.terms.len())
        .filter(|&place| pooled.terms[place].t_ratio.is_none_or(|ratio| ratio.abs() >= T_RATIO_LIMIT))
        .collect();
    let disputed: Vec<usize> = (0..pooled.terms.len()).filter(|&place| is_disputed(pooled, place)).collect();
    if !(diverged.is_empty() && unmatched.is_empty() && disputed.is_empty()) {
        return (Verdict::NotConverged, reasons::not_converged(pooled, &diverged, &unmatched, &disputed));
    }

    if pooled.confirmed && pooled.terms.iter().all(|term| term.std_error.is_some()) {
        (Verdict::Converged, reasons::converged(pooled))
    } else if pooled.subject == Subject::Network {
        (Verdict::Local, reasons::local(pooled))
    } else {
        (Verdict::Local, field_reasons::local(pooled))
    }
}

/// Whether the chains differ on a term by more than chance allows, and by enough to matter.
fn is_disputed(pooled: &Pooled, place: usize) -> bool {
    let term = &pooled.terms[place];
    let Some(centre) = term.estimate.filter(|_| pooled.subject != Subject::Latent) else { return false };
    let furthest = pooled.own.iter().map(|own| (own.theta[place] - centre).abs()).fold(0.0, f64::max);
    if !pooled.confirmed {
        return term.r_hat.is_some_and(|r_hat| r_hat > R_HAT_LIMIT)
            && term.std_error.is_none_or(|error| furthest > error);
    }
    let noise = mean(&pooled.own.iter().map(|own| own.noise[place]).collect::<Vec<_>>()).sqrt();
    furthest > 5.0 * noise && term.std_error.is_some_and(|error| furthest > 0.5 * error)
}
