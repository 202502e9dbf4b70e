//! Parts of sentences that several reasons share.

use crate::family::Subject;
use crate::inference::Estimate;
use crate::inference::pool::Pooled;
use crate::words::{figure, listed};

/// What the data are called, and what to try when a model does not suit them.
pub(super) fn nouns(pooled: &Pooled) -> (&'static str, &'static str) {
    let simpler = "Try alternating (geometrically weighted) terms in place of plain counts of triangles or stars, a \
                   smaller λ, a two-path term beside a triangle term, or attributes that explain the clustering.";
    if pooled.subject == Subject::Network {
        ("network", simpler)
    } else {
        ("data", "Try more data, or fewer terms.")
    }
}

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
pub(super) fn largest(
    terms: &[Estimate],
    size: impl Fn(&Estimate) -> Option<f64>,
) -> Option<(&Estimate, f64)> {
    terms.iter().filter_map(|term| Some((term, size(term)?))).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
}

pub(super) fn names<'a>(pooled: &'a Pooled, indices: &[usize]) -> Vec<&'a str> {
    indices.iter().map(|&index| pooled.terms[index].term.as_str()).collect()
}

/// In standard deviations. A short run's mean strays this far by chance.
const NOTABLE_WALK: f64 = 0.5;

/// How an estimate that was not confirmed moved.
pub(super) fn movement(terms: &[Estimate]) -> Vec<String> {
    let mut sentences = vec![];
    let in_errors = |term: &Estimate, moved: Option<f64>| Some(moved? / term.std_error.unwrap_or(1.0));
    if let Some((term, _)) = largest(terms, |term| in_errors(term, term.moved_in_check.or(term.moved_in_run)))
    {
        let shown = |moved: Option<f64>| moved.map_or("an unknown amount".into(), figure);
        sentences.push(format!(
            "{} moved by {} between the halves of that window, and the check points a further {} away.",
            term.term,
            shown(term.moved_in_run),
            shown(term.moved_in_check),
        ));
    }
    if let Some((term, ratio)) =
        largest(terms, |term| term.check_t_ratio).filter(|(_, ratio)| ratio.abs() > NOTABLE_WALK)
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
