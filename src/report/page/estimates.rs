//! The tables of a fit's estimates and of its check.

use super::chart::Axis;
use super::markup::{name, note, number, paragraph, table};
use crate::inference::{Estimate, Fit};
use crate::report::estimates::{estimate_cells, estimate_header, mc_error};
use crate::report::gof::amount;
use crate::report::verdicts::{is_estimated, term_notes};
use crate::words::{counted, figure, percent};

/// In a table; `estimates.csv` has all.
const MOST_TERMS: usize = 300;
const INTERVAL_WIDTH: f64 = 200.0;

pub(super) fn estimates(fit: &Fit) -> String {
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
    let row = |term: &Estimate| {
        let cells = estimate_cells(term, fit.verdict);
        let numbers = cells[1..].iter().map(|cell| number(cell));
        [name(&term.term)].into_iter().chain(numbers).chain(is_drawn.then(|| interval(term, &axis))).collect()
    };
    let header =
        [estimate_header(fit.verdict), if is_drawn { &["interval against 0"] } else { &[] }].concat();
    let mut text = table("estimates", &header, terms.iter().map(row));
    text.extend(term_notes(terms.iter()).iter().map(|sentence| note(sentence)));
    if terms.len() < fit.terms.len() {
        text += &note(&format!(
            "These are the first {MOST_TERMS} of {}; estimates.csv has all.",
            counted(fit.terms.len(), "term")
        ));
    }
    text + &fit
        .log_likelihood
        .map_or(String::new(), |exact| note(&format!("Log-likelihood −{:.2}.", exact.abs())))
}

/// The estimate and its interval against a line at 0; an arrow if it is off the scale.
fn interval(term: &Estimate, axis: &Axis) -> String {
    let Some(estimate) = term.estimate else { return String::new() };
    let (low, high) = term.interval().unwrap_or((estimate, estimate));
    let [zero, low, middle, high] =
        [0.0, low, estimate, high].map(|value| axis.share(value) * INTERVAL_WIDTH);
    let mark = match middle {
        0.0 => r#"<polygon points="0,10 7,6 7,14"/>"#.into(),
        INTERVAL_WIDTH.. => format!(r#"<polygon points="{middle},10 {0},6 {0},14"/>"#, middle - 7.0),
        _ => format!(r#"<circle cx="{middle:.1}" cy="10" r="3"/>"#),
    };
    format!(
        r#"<svg width="{INTERVAL_WIDTH}" height="20" aria-hidden="true"><line class="zero" x1="{zero:.1}" x2="{zero:.1}" y2="20"/><line x1="{low:.1}" x2="{high:.1}" y1="10" y2="10"/>{mark}</svg>"#
    )
}

pub(super) fn check(fit: &Fit, panels: &str) -> String {
    let free = || fit.terms.iter().filter(|term| is_estimated(term));
    if fit.proposals == 0 || panels.is_empty() && free().all(|term| term.t_ratio.is_none()) {
        return String::new();
    }
    let row = |term: &Estimate| {
        let rounded = |value: Option<f64>, decimals: usize| {
            value.map_or("-".into(), |value| {
                if value.abs() < 1e6 { format!("{value:.decimals$}") } else { figure(value) }
            })
        };
        let cells = [
            amount(term.observed),
            rounded(term.t_ratio, 3),
            rounded(term.r_hat, 3),
            mc_error(term),
            rounded(term.check_t_ratio, 2),
            rounded(term.check_drift, 2),
            rounded(term.effective_size, 0),
        ];
        [name(&term.term)].into_iter().chain(cells.iter().map(|cell| number(cell))).collect()
    };
    let header =
        ["term", "observed", "t-ratio", "R-hat", "MC error", "t-ratio at fixed θ", "drift", "effective size"];
    let guide = "Estimation holds the statistics near the observed ones. The check lets go: with θ fixed, they should \
                 stay around 0. A t-ratio is the mean difference in standard deviations; drift is the change between \
                 the run's halves in the same units; R-hat is near 1 when the chains agree.";
    let overlap =
        fit.check.as_ref().and_then(|check| check.observed_ties_present.zip(check.present_by_chance));
    let overlap = overlap.map_or(String::new(), |(share, by_chance)| {
        let (share, by_chance) = (percent(share), percent(by_chance));
        paragraph(&format!(
            "At fixed θ the networks held {share} of the observed ties; chance would give about {by_chance}."
        ))
    });
    [note(guide), table("check", &header, free().take(MOST_TERMS).map(row)), overlap, panels.into()].concat()
}
