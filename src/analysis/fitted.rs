//! From a fit back to the parameters of its model.

use crate::error::{Result, refuse};
use crate::family::Problem;
use crate::inference::{Fit, Verdict};
use crate::model::Model;

/// The model as it was fitted, which is to its target statistics if it has any, and its θ.
pub(super) fn parameters(model: &Model, fit: &Fit) -> Result<(Model, Vec<f64>)> {
    let model = model.aimed_at_targets()?;
    // Statistics are sums, whose last digits can depend on the processor.
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-6 * a.abs().max(b.abs()).max(1.0);
    let mut terms = model.terms().iter().zip(&fit.terms);
    if model.terms().len() != fit.terms.len()
        || !terms.all(|(term, found)| term.name == found.term && is_near(term.observed, found.observed))
    {
        refuse!("this fit is of another model or another network: their terms or observed statistics differ");
    }
    match fit.theta() {
        Some(theta) => Ok((model, theta)),
        None => refuse!("the fit has no estimates to simulate from: its verdict is {}", fit.verdict),
    }
}

/// The estimates as a result keeps them, to tell later whether it is of this fit. JSON has no infinity.
pub(crate) fn stored_theta(fit: &Fit) -> Vec<Option<f64>> {
    fit.theta().into_iter().flatten().map(|value| value.is_finite().then_some(value)).collect()
}

/// The proposals that make one independent sample of the slowest statistic, as a converged fit's check found.
pub(super) fn autocorrelation_time(fit: &Fit) -> Option<f64> {
    let checked: u64 = fit
        .by_chain
        .iter()
        .filter_map(|chain| chain.check_window)
        .map(|[from, to]| to.saturating_sub(from))
        .sum();
    let size = fit.terms.iter().filter_map(|term| term.effective_size).reduce(f64::min)?;
    (fit.verdict == Verdict::Converged && checked > 0 && size > 0.0).then(|| checked as f64 / size)
}
