//! The log-likelihood of a fitted model, by path sampling (Gelman and Meng 1998).
//!
//! The terms in which pairs are independent give a model θ₀ whose log-likelihood is exact. Along the
//! line θ(u) = θ₀ + u·(θ − θ₀), the log-likelihood has the slope −(θ − θ₀)·E[g − g(observed)], which is
//! simulated at Gauss–Legendre points. Half the walks go each way along the line, so a chain that lags
//! behind θ errs in both directions, and the lag shows in the error and not in the mean.

use std::collections::HashMap;

use crate::error::{Result, refuse};
use crate::family::{Batch, Problem, Proposals, Survey, Tally, stream};
use crate::graph::Kind;
use crate::machine::{self, in_parallel};
use crate::model::{Model, Specification};
use crate::numeric::{Matrix, dot, mean, variance};
use crate::run::Study;
use crate::terms::parse;

const POINTS: usize = 24;
const WALKS: usize = 8;
/// A walk looks at its chain this often at each point, after a third as many looks of burn-in.
const LOOKS: u64 = 96;
const TIE_COUNT: &str = "edges";

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub(crate) struct Likelihood {
    pub log_likelihood: f64,
    pub mc_error: f64,
    pub aic: f64,
    pub bic: f64,
}

pub(crate) struct Effort {
    pub seed: u64,
    /// The Monte Carlo error to aim for.
    pub precision: f64,
    /// No longer round of walks is begun that would take more proposals than this.
    pub max_proposals: u64,
}

/// `theta` has every term's parameter, offsets included; `exact` is the log-likelihood if the fit knew it.
pub(crate) fn likelihood(
    study: &Study,
    theta: &[f64],
    exact: Option<f64>,
    effort: &Effort,
) -> Result<Likelihood> {
    let (log_likelihood, mc_error) = match exact {
        Some(exact) => (exact, 0.0),
        None => Path::new(study, theta)?.integrate(effort)?,
    };
    let parameters = study.model.free_names().len() as f64;
    Ok(Likelihood {
        log_likelihood,
        mc_error,
        aic: 2.0 * parameters - 2.0 * log_likelihood,
        bic: free_pairs(&study.model).ln() * parameters - 2.0 * log_likelihood,
    })
}

/// The sample size in BIC: the number of ties that can vary.
fn free_pairs(model: &Model) -> f64 {
    let (nodes, loops) = (f64::from(model.network.nodes), f64::from(model.network.loops));
    match model.network.kind {
        // The capacity counts each sender's loop.
        Kind::Directed => model.capacity() / nodes * (nodes - 1.0 + loops),
        Kind::Undirected => nodes * (nodes - 1.0) / 2.0 + loops * nodes,
        Kind::TwoMode(_) => model.capacity(),
    }
}

/// A term of the formula, as text and without its offset.
#[derive(Clone)]
struct Part {
    text: String,
    fixed: Option<f64>,
}

impl Part {
    fn of_formula(formula: &str) -> Result<Vec<Self>> {
        let argument = |(key, value): &(Option<String>, String)| {
            let quote = ["\"", "'"].into_iter().find(|quote| !value.contains(quote)).unwrap_or("");
            format!("{}{quote}{value}{quote}", key.as_ref().map_or(String::new(), |key| format!("{key}=")))
        };
        let parts = parse(formula)?.into_iter().map(|call| {
            let arguments: Vec<String> = call.arguments.iter().map(argument).collect();
            Self { text: format!("{}({})", call.name, arguments.join(", ")), fixed: call.fixed }
        });
        Ok(parts.collect())
    }

    fn counts_ties(&self) -> bool {
        ["arc()", "edge()", "edges()"].contains(&self.text.to_lowercase().as_str())
    }

    fn as_written(&self) -> String {
        self.fixed.map_or(self.text.clone(), |value| format!("offset({}, {value})", self.text))
    }
}

struct Path {
    /// Has every term of both ends, and no offsets, so that all parameters can move.
    model: Model,
    start: Vec<f64>,
    start_log_likelihood: f64,
    direction: Vec<f64>,
}

impl Path {
    fn new(study: &Study, theta: &[f64]) -> Result<Self> {
        let build = |terms: Vec<String>| {
            let (network, settings) = (study.model.network().clone(), &study.settings);
            let specification = Specification { terms, ..settings.model.clone() };
            Model::build(network, &specification, &[], &settings.constraints)
        };
        if !build(vec![TIE_COUNT.into()])?.has_independent_pairs() {
            refuse!("with snowball waves or a maximum degree there is no exact model to measure it from");
        }
        let mut parts = Part::of_formula(&study.settings.formula())?;
        let is_pairwise =
            |part: &&Part| build(vec![part.text.clone()]).is_ok_and(|model| model.has_independent_pairs());
        let pairwise: Vec<String> = parts.iter().filter(is_pairwise).map(Part::as_written).collect();
        let mut candidates = vec![pairwise.clone()];
        if !parts.iter().any(Part::counts_ties) {
            parts.push(Part { text: TIE_COUNT.into(), fixed: None });
            candidates.insert(0, [pairwise, vec![TIE_COUNT.into()]].concat());
        }
        // The last resort, for covariates with too many values to list all kinds of pair.
        let counting = parts.iter().find(|part| part.counts_ties()).map_or(TIE_COUNT, |part| &part.text);
        candidates.push(vec![counting.into()]);
        let Some((known, start_log_likelihood)) =
            candidates.into_iter().find_map(|terms| solved(&build(terms).ok()?))
        else {
            refuse!("no simpler model has an exact log-likelihood to measure it from");
        };

        let model = build(parts.into_iter().map(|part| part.text).collect())?;
        let start: Vec<f64> =
            model.terms().iter().map(|term| known.get(&term.name).copied().unwrap_or(0.0)).collect();
        let direction = theta.iter().chain([&0.0]).zip(&start).map(|(end, start)| end - start).collect();
        Ok(Self { model, start, start_log_likelihood, direction })
    }

    /// The log-likelihood and its Monte Carlo error. Each round starts afresh, with longer walks.
    fn integrate(&self, effort: &Effort) -> Result<(f64, f64)> {
        let at_once = machine::chains_at_once(self.model.bytes_per_chain())?;
        let longest = (effort.max_proposals / (WALKS * POINTS) as u64 / (LOOKS + LOOKS / 3)) as f64;
        let mut spacing = (self.model.sweep() / 8).max(100);
        let mut numbers: Vec<usize> = (0..WALKS).collect();
        loop {
            let gains = in_parallel(&numbers, at_once, |number| self.walk(effort.seed, number, spacing));
            let gains: Vec<f64> = gains.into_iter().collect::<Result<_>>()?;
            let error = (variance(&gains) / WALKS as f64).sqrt();
            let wanted = spacing as f64 * (1.5 * (error / effort.precision).powi(2)).max(2.0);
            if error <= effort.precision || longest < 2.0 * spacing as f64 {
                return Ok((self.start_log_likelihood + mean(&gains), error));
            }
            spacing = wanted.min(longest) as u64;
            numbers.iter_mut().for_each(|number| *number += WALKS);
        }
    }

    /// One estimate of how much the log-likelihood gains along the path.
    fn walk(&self, seed: u64, number: usize, spacing: u64) -> Result<f64> {
        let mut sampler = self.model.sampler(stream(seed, number));
        let most_ties = 20 * self.model.network.tie_count() + 10_000;
        let mut points = gauss_legendre();
        if number % 2 == 1 {
            points.reverse();
        }
        let mut gain = 0.0;
        for (place, (position, weight)) in points.into_iter().enumerate() {
            let theta: Vec<f64> =
                self.start.iter().zip(&self.direction).map(|(start, way)| start + position * way).collect();
            let batch = Batch { theta: &theta, size: spacing, proposals: Proposals::Closure, jitter: None };
            // The first point has the observed network to forget.
            let burn_in = if place == 0 { 2 * LOOKS } else { LOOKS / 3 };
            for look in 0..burn_in + LOOKS {
                sampler.advance(batch, &mut Tally::default());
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
        Ok(gain)
    }
}

/// The parameters by name, and the log-likelihood, of a model that has an exact fit.
fn solved(model: &Model) -> Option<(HashMap<String, f64>, f64)> {
    if model.free_names().is_empty() {
        return None;
    }
    let Survey::Exact(exact) = model.survey() else { return None };
    let mut estimates = exact.theta.iter().copied();
    let named =
        model.terms().iter().map(|term| Some((term.name.clone(), term.fixed.or_else(|| estimates.next())?)));
    Some((named.collect::<Option<_>>()?, exact.log_likelihood))
}

/// Points from 0 to 1, in order, with their weights (Golub and Welsch).
fn gauss_legendre() -> Vec<(f64, f64)> {
    let jacobi = Matrix::from_fn(POINTS, POINTS, |row, column| {
        let order = row.max(column) as f64;
        if row.abs_diff(column) == 1 { order / (4.0 * order * order - 1.0).sqrt() } else { 0.0 }
    });
    let eigen = jacobi.symmetric_eigen();
    let point =
        |place: usize| ((eigen.eigenvalues[place] + 1.0) / 2.0, eigen.eigenvectors[(0, place)].powi(2));
    let mut points: Vec<(f64, f64)> = (0..POINTS).map(point).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Network;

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
        let (found, error) =
            path.integrate(&Effort { seed: 1, precision: 0.05, max_proposals: 20_000_000 }).unwrap();
        // Five errors, as they rest on eight walks.
        assert!(
            error <= 0.05 && (found - closed_form).abs() < 5.0 * error,
            "{found} ± {error}, {closed_form}"
        );
    }
}
