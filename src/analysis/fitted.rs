//! From a fit back to its model's parameters, and to a simulation at them.

use super::settings::Simulation;
use super::simulator::{Simulator, warn};
use crate::error::{Result, refuse};
use crate::family::{Problem, Proposals};
use crate::inference::{Fit, Verdict};
use crate::machine::Monitor;
use crate::model::{Fold, Model};
use crate::words::counted;

/// Waiting for a `local` fit to settle is in vain.
const LOCAL_PATIENCE: (u64, u64) = (10, 4_000_000);

/// Where a fit has measured the autocorrelation time τ, the burn-in is this many times τ, or this many sweeps.
const BURN_IN: (f64, u64) = (10.0, 20);
/// Its samples then take this share of the fit's proposals, but are from τ/2 to 2τ apart, at which successive
/// ones are correlated by about 0.4 and 0.02.
const SHARE_OF_FIT: f64 = 0.15;
/// Each chain must forget the observed network anew, which with degrees fixed is most of the work.
const CHAINS_IF_FIXED: usize = 2;

impl<'a> Simulator<'a> {
    /// At a fit's estimates. Unless they are confirmed, or a sampler was chosen, the proposals are the
    /// ordinary ones, which keep to where a `local` estimate holds.
    pub fn of_fit(model: &Model, fit: &Fit, settings: &Simulation, monitor: &'a dyn Monitor) -> Result<Self> {
        let (model, theta) = parameters(model, fit)?;
        let mut simulator = Self::new(&model, &theta, settings, monitor)?;
        simulator.chance = fit.check.as_ref().and_then(|check| check.present_by_chance);
        if let Some(burn_in) = burn_in_of_a_start(fit).filter(|_| model.space.fix.is_some()) {
            simulator.least_burn_in = burn_in;
            simulator.settings.chains.get_or_insert(CHAINS_IF_FIXED);
        }
        if let Some(folds) = fit.several_folds() {
            if !is_automatic(settings) && settings.sampler != Proposals::Closure {
                refuse!(
                    "a conditional estimate's folds are redrawn by their own proposals; leave out --sampler and --ties"
                );
            }
            simulator.folds = Fold::all(model.network(), folds);
            simulator.settings.chains.get_or_insert(folds);
            let warning = format!(
                "the estimate is conditional, so each network has one of {folds} folds of the pairs redrawn, and is \
                 otherwise the observed one"
            );
            warn(monitor, &mut simulator.warnings, warning);
        }
        let verdict = fit.verdict;
        if !verdict.is_verified() {
            let warning = format!(
                "the fit's verdict is {verdict}, so simulations need not resemble the observed network"
            );
            warn(monitor, &mut simulator.warnings, warning);
        }
        if !verdict.has_inference() && is_automatic(settings) {
            simulator.proposals = Proposals::Auto;
        }
        Ok(simulator)
    }

    /// For an analysis of a fit, which should not cost more than the fit is worth.
    pub(super) fn for_comparison(mut self, fit: &Fit) -> Self {
        if !fit.verdict.has_inference() {
            self.patience = LOCAL_PATIENCE;
        }
        if let Some(time) = autocorrelation_time(fit).filter(|_| is_automatic(&self.settings)) {
            let affordable = SHARE_OF_FIT * fit.proposals as f64 / self.samples() as f64;
            let (sweep, Simulation { burn_in, interval, .. }) = (self.model.sweep(), &mut self.settings);
            burn_in.get_or_insert(((BURN_IN.0 * time) as u64).max(self.least_burn_in).max(BURN_IN.1 * sweep));
            interval.get_or_insert((affordable.clamp(time / 2.0, 2.0 * time) as u64).max(sweep));
        }
        let networks = counted(self.samples(), "network");
        self.monitor.notice(&format!("simulating {networks}, seed {}", self.seed()));
        self
    }
}

fn is_automatic(settings: &Simulation) -> bool {
    settings.sampler == Proposals::Auto && settings.ties.is_none()
}

/// Whether a sample is costly. Samples then differ little, so fewer do.
pub(super) fn is_large(model: &Model) -> bool {
    model.network().tie_count() > 100_000
}

/// The number of parameters that have a finite estimate.
pub(super) fn estimated(fit: &Fit) -> usize {
    fit.terms.iter().filter(|term| !term.fixed && term.estimate.is_some()).count()
}

/// The model as it was fitted, with its target statistics and its constant terms, and its θ.
pub(super) fn parameters(model: &Model, fit: &Fit) -> Result<(Model, Vec<f64>)> {
    let mut model = model.aimed_at_targets()?;
    // Statistics are sums, whose last digits can depend on the processor.
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-6 * a.abs().max(b.abs()).max(1.0);
    let mut terms = model.terms().iter().zip(&fit.terms);
    if model.terms().len() != fit.terms.len()
        || !terms.all(|(term, found)| term.name == found.term && is_near(term.observed, found.observed))
    {
        refuse!("this fit is of another model or another network: their terms or observed statistics differ");
    }
    // Under `no-mle` the finite estimates beside an infinite one are only shown.
    let is_usable = |theta: &Vec<f64>| fit.verdict != Verdict::NoMle || theta.iter().all(|x| x.is_finite());
    let Some(theta) = fit.theta().filter(is_usable) else {
        refuse!("the fit has no estimates to simulate from: its verdict is {}", fit.verdict);
    };
    let constant = fit.terms.iter().zip(&model.numbers).filter(|(term, _)| term.constant);
    let constant: Vec<usize> = constant.map(|(_, &number)| number).collect();
    model.hold_constant(&constant);
    let varying = fit.terms.iter().filter(|term| !term.fixed).zip(theta).filter(|(term, _)| !term.constant);
    Ok((model, varying.map(|(_, value)| value).collect()))
}

/// The estimates as a result keeps them, to tell later whether it is of this fit. JSON has no infinity.
pub(crate) fn stored_theta(fit: &Fit) -> Vec<Option<f64>> {
    fit.theta().into_iter().flatten().map(|value| value.is_finite().then_some(value)).collect()
}

/// The proposals that make one independent sample of the slowest statistic, as a converged fit's check found.
fn autocorrelation_time(fit: &Fit) -> Option<f64> {
    let windows = fit.by_chain.iter().filter_map(|chain| chain.check_window);
    let checked: u64 = windows.map(|[from, to]| to.saturating_sub(from)).sum();
    let size = fit.terms.iter().filter_map(|term| term.effective_size).reduce(f64::min)?;
    (fit.verdict.is_verified() && checked > 0 && size > 0.0).then(|| checked as f64 / size)
}

/// The proposals that each of two starts made before a converged fit's check began, in the chain that needed fewest.
fn burn_in_of_a_start(fit: &Fit) -> Option<u64> {
    let both = fit.by_chain.iter().filter_map(|chain| Some(chain.check_window?[0])).min()?;
    (fit.verdict == Verdict::Converged).then_some(both / 2)
}
