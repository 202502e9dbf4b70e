//! The log-likelihood of a fitted model, by path sampling (Gelman and Meng 1998).
//!
//! The dyad-independent terms give weights η₀ whose log-likelihood is exact. Along the line
//! η(u) = η₀ + u·(η − η₀), the log-likelihood has the slope −(η − η₀)·E[g − g(observed)], which is simulated
//! at Gauss–Legendre points. With unobserved dyads, g(observed) is a mean over imputations. Half the walks
//! go each way along the line, so a chain that lags behind η errs in both directions, and the lag shows in
//! the error and not in the mean.
//!
//! With degrees or ties fixed, η₀ = 0 makes every network of the sample space equally likely. Their number
//! is not known, but it is the same for all models, so the gain over η₀ is given.
//!
//! For a fold that was held out, η₀ makes every tie so unlikely that the fold is nearly sure to be empty.

use serde::{Deserialize, Serialize};

use super::fitted::{estimated, parameters};
use crate::error::{Result, refuse};
use crate::family::{Batch, Problem, Proposals, Tally, stream};
use crate::inference::{Fit, Verdict};
use crate::machine::{self, Monitor, Progress, in_parallel};
use crate::model::{Extent, Fold, Model};
use crate::numeric::{Matrix, dot, mean, variance};
use crate::sampler::NetworkSampler;
use crate::words::figure;

const POINTS: usize = 24;
const WALKS: usize = 8;
/// A walk looks at its chain this often at each point, after a third as many looks of burn-in.
const LOOKS: u64 = 96;
/// The monitor is asked at least this often.
const LONGEST_BATCH: u64 = 50_000;
/// The ties that a held-out fold has on average at η₀. Its log-likelihood there is known to well within this.
const NEARLY_EMPTY: f64 = 0.01;

/// A fitted model's log-likelihood, and the criteria that compare it with others of the same data.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Likelihood {
    /// At the estimates.
    pub log_likelihood: f64,
    /// Its Monte Carlo error; 0 if it is exact.
    pub mc_error: f64,
    /// 2k − 2ℓ, for k estimated parameters.
    pub aic: f64,
    /// k ln N − 2ℓ, for N ties that can vary.
    pub bic: f64,
    /// Whether it is the gain over a model that makes all networks with the fixed degrees or ties equally
    /// likely. Differences between models are right all the same.
    #[serde(default)]
    pub relative: bool,
    /// Whether it is that of a fold which a conditional estimate left out, given the rest. The higher it is, the better
    /// the model predicts. It needs no penalty for parameters, and `aic` and `bic` are NaN.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub held_out: bool,
    /// Of the data and the sample space, unless it was read from a file.
    #[serde(skip)]
    checksums: Option<[u64; 2]>,
}

impl Likelihood {
    /// Whether the other is known to be of other data, or to range over other networks.
    pub(crate) fn differs_in_extent(&self, other: &Self) -> bool {
        let both = self.checksums.zip(other.checksums);
        both.is_some_and(|(own, other)| own[0] != other[0] && own[1] != other[1])
    }
}

/// How hard to work for a [`likelihood`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PathSampling {
    /// The seed. Default 1.
    pub seed: u64,
    /// The Monte Carlo error to aim for. Default 0.1.
    pub precision: f64,
    /// After the first, no round of walks is begun that would take more proposals than this. Default 10⁸.
    pub max_proposals: u64,
}

impl Default for PathSampling {
    fn default() -> Self {
        Self { seed: 1, precision: 0.1, max_proposals: 100_000_000 }
    }
}

impl PathSampling {
    pub(crate) fn validate(&self) -> Result<()> {
        if !(self.precision > 0.0 && self.precision.is_finite()) {
            refuse!("--precision must be a number above 0, not {}", self.precision);
        }
        Ok(())
    }
}

/// The log-likelihood, AIC and BIC of a converged fit of this model.
///
/// # Errors
/// With the reason, if the fit has none: it has not converged, or no exact model can be reached from it.
pub fn likelihood(
    model: &Model,
    fit: &Fit,
    sampling: &PathSampling,
    monitor: &dyn Monitor,
) -> Result<Likelihood> {
    sampling.validate()?;
    fit.check_has_likelihood()?;
    if fit.held_out {
        refuse!("{COMPOSITE}; a table with likelihoods has that of the fold which it left out");
    }
    let (model, theta) = parameters(model, fit)?;
    if model.has_targets {
        refuse!("it was fitted to target statistics, not to a network");
    }
    let relative = model.space.fix.is_some();
    let (log_likelihood, mc_error) = match fit.log_likelihood.filter(|_| !relative) {
        Some(exact) => (exact, 0.0),
        None => Path::new(&model, &theta)?.measure(sampling, monitor)?,
    };
    let estimated = estimated(fit) as f64;
    // As in statnet, an infinite estimate takes its pairs out of N. It leaves the sample space as it was declared.
    let declared = Extent::of(&model);
    let has_infinite = theta.iter().any(|value| value.is_infinite());
    let dyads = if has_infinite { Extent::of(&model.with_infinite(&theta).0).dyads } else { declared.dyads };
    let [aic, bic] = [2.0, dyads.ln()].map(|penalty| penalty * estimated - 2.0 * log_likelihood);
    Ok(Likelihood {
        log_likelihood,
        mc_error,
        aic,
        bic,
        relative,
        held_out: false,
        checksums: Some(declared.checksums),
    })
}

/// The log-likelihood, given the rest of the network, of the fold that a conditional estimate held out. Models with
/// as many folds leave out the same one, and can be compared by it.
///
/// # Errors
/// With the reason, if the fit held out no fold or was not verified, or if the constraints keep the fold from emptying.
pub fn held_out_likelihood(
    model: &Model,
    fit: &Fit,
    sampling: &PathSampling,
    monitor: &dyn Monitor,
) -> Result<Likelihood> {
    sampling.validate()?;
    fit.check_has_likelihood()?;
    let Some(folds) = fit.folds.filter(|_| fit.held_out) else { refuse!("it held out no fold") };
    let (model, theta) = parameters(model, fit)?;
    let fold = Fold::all(model.network(), folds).swap_remove(folds - 1);
    let (log_likelihood, mc_error) = Path::in_fold(&model, &theta, &fold)?.measure(sampling, monitor)?;
    let checksums = Some(Extent::of(&model).checksums.map(|sum| sum ^ folds as u64));
    let [aic, bic] = [f64::NAN; 2];
    Ok(Likelihood { log_likelihood, mc_error, aic, bic, relative: false, held_out: true, checksums })
}

const COMPOSITE: &str = "a conditional estimate has no likelihood of the whole network, and so no AIC or BIC";

impl Fit {
    /// Refuses a fit that has neither kind, whatever its data are.
    pub(crate) fn check_has_likelihood(&self) -> Result<()> {
        match self.verdict {
            Verdict::Conditional if !self.held_out => {
                refuse!("{COMPOSITE}; to compare models, fit each with --hold-out")
            }
            Verdict::Converged | Verdict::Conditional => Ok(()),
            other => refuse!("its verdict is {other}, not converged"),
        }
    }
}

struct Path {
    /// Has a parameter for every weight, so that all can move.
    model: Model,
    start: Vec<f64>,
    start_log_likelihood: f64,
    direction: Vec<f64>,
}

impl Path {
    fn new(model: &Model, theta: &[f64]) -> Result<Self> {
        let (model, theta) = model.with_infinite(theta);
        let end = model.canonical_theta(&theta);
        let (start, start_log_likelihood) = match model.space.fix {
            Some(_) if model.terms.iter().any(|term| term.infinite.is_some()) => {
                refuse!(
                    "its infinite parameter rules out networks that the constraints allow, and their number is not known"
                )
            }
            Some(_) => (vec![0.0; end.len()], 0.0),
            None if !model.space.keeps_dyads_independent() => {
                refuse!("with snowball waves or a maximum degree there is no exact model to measure it from")
            }
            None => match model.dyad_independent_fit() {
                Some(exact) => exact,
                None => refuse!("no simpler model has an exact log-likelihood to measure it from"),
            },
        };
        let direction: Vec<f64> = end.iter().zip(&start).map(|(end, start)| end - start).collect();
        Ok(Self { model: model.canonical(), start, start_log_likelihood, direction })
    }

    fn in_fold(model: &Model, theta: &[f64], fold: &Fold) -> Result<Self> {
        let (model, theta) = model.with_infinite(theta);
        let (end, model) = (model.canonical_theta(&theta), model.canonical().in_fold(fold));
        let may_empty =
            model.space.always_permits()[0] && model.terms.iter().all(|term| term.infinite != Some(1));
        if !may_empty || !model.barriers().is_empty() {
            refuse!(
                "its constraints or its infinite parameters may keep the fold from emptying, where the measure begins"
            );
        }
        let Some(ties) = model.statistics.tie_count_term().and_then(|number| model.parameters.index(number))
        else {
            refuse!("it has no Edge or Arc term, with which the measure begins");
        };
        let mut start = vec![0.0; end.len()];
        start[ties] = (NEARLY_EMPTY * fold.count as f64 / model.capacity()).ln();
        let start_log_likelihood = start[ties] * model.free_ties() as f64 - NEARLY_EMPTY;
        let direction = end.iter().zip(&start).map(|(end, start)| end - start).collect();
        Ok(Self { model, start, start_log_likelihood, direction })
    }

    fn at(&self, position: f64) -> Vec<f64> {
        self.start.iter().zip(&self.direction).map(|(start, way)| start + position * way).collect()
    }

    /// [`Self::integrate`] clear of a fit's random streams, with a warning if it is less precise than was asked.
    fn measure(&self, sampling: &PathSampling, monitor: &dyn Monitor) -> Result<(f64, f64)> {
        let (found, error) = self.integrate(&PathSampling { seed: !sampling.seed, ..*sampling }, monitor)?;
        if error > sampling.precision {
            let error = figure(error);
            monitor.warning(&format!(
                "a log-likelihood has a Monte Carlo error of {error}; a higher --max-proposals lessens it"
            ));
        }
        Ok((found, error))
    }

    /// The log-likelihood and its Monte Carlo error. Each round starts afresh, with longer walks.
    fn integrate(&self, sampling: &PathSampling, monitor: &dyn Monitor) -> Result<(f64, f64)> {
        let at_once = machine::chains_at_once(self.model.bytes_per_chain())?;
        let longest = (sampling.max_proposals / (WALKS * POINTS) as u64 / (LOOKS + LOOKS / 3)) as f64;
        let mut spacing = (self.model.sweep() / 8).max(100);
        let mut numbers: Vec<usize> = (0..WALKS).collect();
        loop {
            let walk = |number| self.walk(sampling.seed, number, spacing, monitor);
            let gains: Vec<f64> = in_parallel(&numbers, at_once, walk).into_iter().collect::<Result<_>>()?;
            let error = (variance(&gains) / WALKS as f64).sqrt();
            let wanted = spacing as f64 * (1.5 * (error / sampling.precision).powi(2)).max(2.0);
            if error <= sampling.precision || longest < 2.0 * spacing as f64 {
                return Ok((self.start_log_likelihood + mean(&gains), error));
            }
            spacing = wanted.min(longest) as u64;
            numbers.iter_mut().for_each(|number| *number += WALKS);
        }
    }

    /// One estimate of how much the log-likelihood gains along the path.
    fn walk(&self, seed: u64, number: usize, spacing: u64, monitor: &dyn Monitor) -> Result<f64> {
        let mut sampler = match self.model.space.folds() {
            1 => self.model.sampler(stream(seed, number)),
            _ => Box::new(NetworkSampler::new(&self.model, stream(seed, number)).informed_at(&self.at(1.0))),
        };
        let most_ties = 20 * self.model.network.tie_count() + 10_000;
        let mut points = gauss_legendre();
        if number % 2 == 1 {
            points.reverse();
        }
        let mut gain = 0.0;
        let mut progress =
            Progress { chain: number % WALKS, activity: "path sampling", fraction: 0.0, proposals: 0 };
        for (index, (position, weight)) in points.into_iter().enumerate() {
            let theta = self.at(position);
            // The first point has the observed network to forget.
            let burn_in = if index == 0 { 2 * LOOKS } else { LOOKS / 3 };
            progress.fraction = index as f64 / POINTS as f64;
            for look in 0..burn_in + LOOKS {
                let end = progress.proposals + spacing;
                while progress.proposals < end {
                    let size = (end - progress.proposals).min(LONGEST_BATCH);
                    let batch = Batch { theta: &theta, size, proposals: Proposals::Closure, jitter: None };
                    sampler.advance(batch, &mut Tally::default());
                    if look < burn_in {
                        sampler.adapt();
                    }
                    progress.proposals += size;
                    monitor.progress(progress);
                    monitor.check()?;
                }
                if sampler.ties().len() > most_ties {
                    refuse!(
                        "on the way from the independent model the simulation ran off toward a full network"
                    );
                }
                if look >= burn_in {
                    gain -= weight * dot(&self.direction, sampler.difference()) / LOOKS as f64;
                }
            }
        }
        monitor.progress(Progress { activity: "done", ..progress });
        Ok(gain)
    }
}

/// Points from 0 to 1, in order, with their weights (Golub and Welsch).
fn gauss_legendre() -> Vec<(f64, f64)> {
    let jacobi = Matrix::from_fn(POINTS, POINTS, |row, column| {
        let order = row.max(column) as f64;
        if row.abs_diff(column) == 1 { order / (4.0 * order * order - 1.0).sqrt() } else { 0.0 }
    });
    let eigen = jacobi.symmetric_eigen();
    let point =
        |index: usize| ((eigen.eigenvalues[index] + 1.0) / 2.0, eigen.eigenvectors[(0, index)].powi(2));
    let mut points: Vec<(f64, f64)> = (0..POINTS).map(point).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Kind, Network};

    #[test]
    fn the_points_integrate_a_steep_curve() {
        let integral: f64 =
            gauss_legendre().iter().map(|(u, weight)| weight * 50.0 * (-50.0 * u).exp()).sum();
        assert!((integral - 1.0).abs() < 1e-9, "{integral}");
    }

    /// A fit of this model is exact, so only here is it reached by a path.
    #[test]
    fn a_path_to_independent_pairs_meets_their_closed_form() {
        let (mutual, asymmetric, null) = (20.0f64, 40.0f64, 720.0f64);
        let returned = (0..20).flat_map(|node| [(node, node + 20), (node + 20, node)]);
        let ties = returned.chain((0..40).map(|node| (node, (node + 1) % 40)));
        let network = Network::from_ties(Kind::Directed, 40, ties).unwrap();
        let arc = (asymmetric / 2.0 / null).ln();
        let reciprocity = (mutual / null).ln() - 2.0 * arc;
        let closed_form = mutual * (mutual / 780.0).ln()
            + asymmetric * (asymmetric / 1560.0).ln()
            + null * (null / 780.0).ln();

        let density = 80.0f64 / 1560.0;
        let start = (density / (1.0 - density)).ln();
        let path = Path {
            model: Model::new(network, "Arc + Reciprocity").unwrap(),
            start: vec![start, 0.0],
            start_log_likelihood: 80.0 * density.ln() + 1480.0 * (1.0 - density).ln(),
            direction: vec![arc - start, reciprocity],
        };
        let (found, error) = path
            .integrate(&PathSampling { seed: 1, precision: 0.05, max_proposals: 200_000_000 }, &())
            .unwrap();
        // Five errors, as they rest on eight walks.
        assert!(
            error <= 0.05 && (found - closed_form).abs() < 5.0 * error,
            "{found} ± {error}, {closed_form}"
        );
    }
}
