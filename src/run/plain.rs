//! Fits that keep nothing but their result.

use serde_json::json;

use super::chains::{Chains, plan_for};
use super::job::Job;
use crate::error::Result;
use crate::estimate::Estimation;
use crate::family::Problem;
use crate::fields::{Ensemble, Family};
use crate::inference::Fit;
use crate::model::Model;
use crate::store::{Manifest, Store};

/// Fits a model in memory, with its chains on rayon's threads.
///
/// The result depends on the seed, and not on the number of threads. Look at its
/// [`verdict`](Fit::verdict) before using its estimates. A [`Run`](crate::Run) does the same, and can
/// also be followed, cancelled, resumed and saved.
///
/// # Errors
/// If a setting is out of range, or the model has nothing to estimate.
pub fn fit(model: &Model, estimation: &Estimation) -> Result<Fit> {
    model.check_can_vary()?;
    fit_problem(&model.estimable(estimation.steps.is_some())?, estimation)
}

/// Fits an exponential family to independent observations, with the estimator and the verdicts of
/// [`fit`]. Each term's `observed` is its sum over the observations.
///
/// The verdict rests on the statistics alone: those of a run from the data, and of one from shuffled data.
///
/// # Errors
/// If there are no data, a setting is out of range, or a short trial walk shows that the changes from
/// [`Family::propose`] do not add up to [`Family::statistics`].
pub fn fit_family<F: Family>(family: &F, observed: &[F::State], estimation: &Estimation) -> Result<Fit> {
    let ensemble = Ensemble::new(family, observed)?;
    ensemble.verify()?;
    fit_problem(&ensemble, estimation)
}

fn fit_problem(problem: &dyn Problem, estimation: &Estimation) -> Result<Fit> {
    let plan = plan_for(problem, estimation)?;
    let manifest = Manifest {
        terms: problem.terms().to_vec(),
        ..Manifest::new("", json!({}), estimation, estimation.seed.unwrap_or(1))
    };
    Chains::new(&Job::of(Store::new(manifest, None)), problem, &plan, &()).fit()
}
