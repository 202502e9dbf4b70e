//! What each verdict lets a table or a page claim.

use crate::inference::{Estimate, Verdict};

/// For a note under a table, and with a capital for the page.
pub(super) fn meaning(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Converged => "these are the maximum likelihood estimates",
        Verdict::Local => {
            "these values hold only near the observed data. They are not confirmed as maximum likelihood \
             estimates, so no significance is claimed"
        }
        Verdict::NotConverged => "the fit did not converge, so its numbers are not estimates",
        Verdict::Degenerate => "the model does not produce data like these, so its numbers are not estimates",
        Verdict::NoMle => "the model has no maximum likelihood estimate for these data",
        Verdict::Conditional => {
            "these are conditional estimates, from each fold of the pairs given the rest, and not maximum likelihood \
             estimates. Unless the model is true they depend on the number of folds. The standard errors are one \
             fold's, and so conservative"
        }
        Verdict::Pseudo => {
            "these are maximum pseudo-likelihood estimates. Unless dyads are independent in the model, their \
             standard errors and p-values are often too small"
        }
    }
}

/// Whether the term has a parameter that the chains moved.
pub(super) fn is_estimated(term: &Estimate) -> bool {
    !term.fixed && in_place_of_estimate(term).is_none()
}

/// What stands in place of a number: `inf`, `-inf` or `constant`.
pub(super) fn in_place_of_estimate(term: &Estimate) -> Option<&'static str> {
    match term.infinite {
        Some(sign) => Some(if sign > 0 { "inf" } else { "-inf" }),
        None => term.constant.then_some("constant"),
    }
}

/// Explains those words, where these terms have them.
pub(super) fn term_notes<'a>(mut terms: impl Iterator<Item = &'a Estimate> + Clone) -> Vec<String> {
    let constant = terms.clone().any(|term| term.constant).then_some(
        "A constant term has the same value in every network that the constraints allow, so it has no estimate.",
    );
    let infinite = terms.any(|term| term.infinite.is_some()).then_some(
        "An infinite parameter holds its statistic at its bound; the others are estimated given that.",
    );
    constant.into_iter().chain(infinite).map(String::from).collect()
}
