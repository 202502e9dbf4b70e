//! The tables of a fit's estimates and of its check.

use maud::{Markup, html};

use super::chart::{Axis, tenths};
use super::markup::{note, paragraph, table};
use crate::inference::{Estimate, Fit};
use crate::report::estimates::{
    Column, FOLD_SPREAD, MC_ERROR, R_HAT, T_RATIO, TERM, estimate_columns, rounded, tabulated,
};
use crate::report::gof::amount;
use crate::report::verdicts::{is_estimated, term_notes};
use crate::words::{counted, percent};

/// In a table; `estimates.csv` has all.
const MOST_TERMS: usize = 300;
const INTERVAL_WIDTH: f64 = 200.0;
const CHECK: [Column; 8] = [
    TERM,
    ("observed", |term| amount(term.observed)),
    T_RATIO,
    R_HAT,
    MC_ERROR,
    ("t-ratio at fixed θ", |term| rounded(term.check_t_ratio, 2)),
    ("drift", |term| rounded(term.check_drift, 2)),
    ("effective size", |term| rounded(term.effective_size, 0)),
];

pub(super) fn estimates(fit: &Fit, has_numbered_terms: bool) -> Markup {
    let (terms, all) = (&fit.terms[..fit.terms.len().min(MOST_TERMS)], counted(fit.terms.len(), "term"));
    let (mut rows, mut drawn) = (tabulated(&estimate_columns(fit), terms.iter()), vec![]);
    if fit.verdict.has_inference() {
        // The density term is no finding, and on its scale the others would be specks.
        let is_finding =
            |term: &&Estimate| terms.len() == 1 || !["Arc", "Edge", "edges"].contains(&&*term.term);
        let ends = terms.iter().filter(is_finding).filter_map(reach).flatten();
        let axis = Axis::linear(ends.chain([0.0]), 0.08, 0.0);
        rows[0].push("interval against 0".into());
        drawn.extend(terms.iter().map(|term| reach(term).map_or(html! {}, |reach| interval(reach, &axis))));
    }
    html! {
        (table("estimates", &rows, drawn))
        @for text in term_notes(terms.iter()) { (note(&text)) }
        @if has_numbered_terms { (note("A term whose name may single out a node is called by its row in estimates.csv.")) }
        @if terms.len() < fit.terms.len() { (note(&format!("These are the first {MOST_TERMS} of {all}; estimates.csv has all."))) }
        @if let Some(exact) = fit.log_likelihood { (note(&format!("Log-likelihood −{:.2}.", exact.abs()))) }
    }
}

/// The estimate between the ends of its interval.
fn reach(term: &Estimate) -> Option<[f64; 3]> {
    let (low, high) = term.interval().or(term.estimate.zip(term.estimate))?;
    Some([low, term.estimate?, high])
}

/// The estimate and its interval against a line at 0; an arrow if it is off the scale.
fn interval([low, middle, high]: [f64; 3], axis: &Axis) -> Markup {
    let [zero, low, middle, high] =
        [0.0, low, middle, high].map(|at| tenths(axis.share(at) * INTERVAL_WIDTH));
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
    let guide = "Estimation holds the statistics near the observed ones. The check lets go: with θ fixed, they should \
                 stay around 0. A t-ratio is the mean difference in standard deviations; drift is the change between \
                 the run's halves in the same units; R-hat is near 1 when the chains agree.";
    let overlap =
        fit.check.as_ref().and_then(|check| Some([check.observed_ties_present?, check.present_by_chance?]));
    let columns: Vec<_> = CHECK.into_iter().chain(fit.several_folds().map(|_| FOLD_SPREAD)).collect();
    html! {
        (note(guide))
        (table("check", &tabulated(&columns, free().take(MOST_TERMS)), vec![]))
        @if let Some([share, by_chance]) = overlap.map(|shares| shares.map(percent)) {
            (paragraph(&format!("At fixed θ the networks held {share} of the observed ties; chance would give about {by_chance}.")))
        }
        (panels)
    }
}
