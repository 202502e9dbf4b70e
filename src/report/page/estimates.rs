//! The tables of a fit's estimates and of its check.

use maud::{Markup, html};

use super::chart::{Axis, tenths};
use super::markup::{note, paragraph, table};
use crate::inference::{Estimate, Fit};
use crate::report::estimates::{estimate_cells, estimate_header, mc_error, rounded};
use crate::report::gof::amount;
use crate::report::verdicts::{is_estimated, term_notes};
use crate::words::{counted, percent};

/// In a table; `estimates.csv` has all.
const MOST_TERMS: usize = 300;
const INTERVAL_WIDTH: f64 = 200.0;

pub(super) fn estimates(fit: &Fit, has_numbered_terms: bool) -> Markup {
    let terms = &fit.terms[..fit.terms.len().min(MOST_TERMS)];
    // The density term is no finding, and on its scale the others would be specks.
    let findings = || {
        terms
            .iter()
            .filter(|term| terms.len() == 1 || !["Arc", "Edge", "edges"].contains(&term.term.as_str()))
    };
    let ends = findings().filter_map(Estimate::interval).flat_map(|(low, high)| [low, high]);
    let axis = Axis::linear(ends.chain(findings().filter_map(|term| term.estimate)).chain([0.0]), 0.08, 0.0);
    let is_drawn = fit.verdict.has_inference();
    let row = |term: &Estimate| (estimate_cells(term, fit.verdict), is_drawn.then(|| interval(term, &axis)));
    let header =
        [estimate_header(fit.verdict), if is_drawn { &["interval against 0"] } else { &[] }].concat();
    let all = counted(fit.terms.len(), "term");
    let notes = [
        has_numbered_terms
            .then(|| "A term whose name may single out a node is called by its row in estimates.csv.".into()),
        (terms.len() < fit.terms.len())
            .then(|| format!("These are the first {MOST_TERMS} of {all}; estimates.csv has all.")),
        fit.log_likelihood.map(|exact| format!("Log-likelihood −{:.2}.", exact.abs())),
    ];
    html! {
        (table("estimates", &header, terms.iter().map(row)))
        @for text in term_notes(terms.iter()).into_iter().chain(notes.into_iter().flatten()) { (note(&text)) }
    }
}

/// The estimate and its interval against a line at 0; an arrow if it is off the scale.
fn interval(term: &Estimate, axis: &Axis) -> Markup {
    let Some(estimate) = term.estimate else { return html! {} };
    let (low, high) = term.interval().unwrap_or((estimate, estimate));
    let [zero, low, middle, high] =
        [0.0, low, estimate, high].map(|value| tenths(axis.share(value) * INTERVAL_WIDTH));
    let inward = if middle == 0.0 { 7.0 } else { middle - 7.0 };
    html! {
        svg width=(INTERVAL_WIDTH) height="20" aria-hidden="true" {
            line.zero x1=(zero) x2=(zero) y2="20" {}
            line x1=(low) x2=(high) y1="10" y2="10" {}
            @if 0.0 < middle && middle < INTERVAL_WIDTH { circle cx=(middle) cy="10" r="3" {} }
            @else { polygon points=(format!("{middle},10 {inward},6 {inward},14")) {} }
        }
    }
}

pub(super) fn check(fit: &Fit, panels: Markup) -> Markup {
    let free = || fit.terms.iter().filter(|term| is_estimated(term));
    if fit.proposals == 0 || panels.0.is_empty() && free().all(|term| term.t_ratio.is_none()) {
        return html! {};
    }
    let row = |term: &Estimate| {
        let in_run =
            [term.term.clone(), amount(term.observed), rounded(term.t_ratio, 3), rounded(term.r_hat, 3)];
        let in_check = [mc_error(term), rounded(term.check_t_ratio, 2), rounded(term.check_drift, 2)];
        ([&in_run[..], &in_check].concat(), Some(rounded(term.effective_size, 0)))
    };
    let header =
        ["term", "observed", "t-ratio", "R-hat", "MC error", "t-ratio at fixed θ", "drift", "effective size"];
    let guide = "Estimation holds the statistics near the observed ones. The check lets go: with θ fixed, they should \
                 stay around 0. A t-ratio is the mean difference in standard deviations; drift is the change between \
                 the run's halves in the same units; R-hat is near 1 when the chains agree.";
    let overlap =
        fit.check.as_ref().and_then(|check| check.observed_ties_present.zip(check.present_by_chance));
    html! {
        (note(guide))
        (table("check", &header, free().take(MOST_TERMS).map(row)))
        @if let Some([share, by_chance]) = overlap.map(|shares| <[f64; 2]>::from(shares).map(percent)) {
            (paragraph(&format!("At fixed θ the networks held {share} of the observed ties; chance would give about {by_chance}.")))
        }
        (panels)
    }
}
