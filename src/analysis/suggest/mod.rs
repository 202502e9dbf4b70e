//! Terms that a model lacks, ranked by score tests from one simulation at its fit.

mod candidates;
mod score;

use serde::{Deserialize, Serialize};

use super::fitted::{estimated, is_large, stored_theta};
use super::settings::Simulation;
use super::simulator::{Sample, Simulator};
use crate::error::{Result, refuse};
use crate::inference::{FORMAT, Fit};
use crate::machine::Monitor;
use crate::model::Model;
use candidates::{Candidate, Candidates, STARS_WITHIN};
use score::{Scores, Test, without_fold_effects};

/// They put a standard deviation, and so a z, within about 5%. Each fitted parameter adds two.
/// Half as many do on a large network, where what is worth adding stands far out.
const SAMPLES: usize = 200;
/// A large fit that was not confirmed is quick, and its z are only a guide. It gets so many, and no costly terms.
const HURRIED_SAMPLES: usize = 40;
/// The samples that must be left over when the fitted terms have taken one each.
const LEAST_SPARE: usize = 15;

/// Terms worth trying. This is exploration: p-values from a model that was found this way are too small.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suggestions {
    pub(crate) format: u32,
    /// By falling |z|.
    pub suggestions: Vec<Suggestion>,
    /// What was not tested, and why, in sentences.
    pub untested: Vec<String>,
    /// The estimates that were simulated from.
    pub(crate) theta: Vec<Option<f64>>,
    /// The number of simulated networks.
    pub samples: usize,
    pub(crate) seed: u64,
    /// What bears on whether the tests can be trusted.
    pub warnings: Vec<String>,
}

/// One term that the model lacks.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suggestion {
    /// As [`Model::new`] takes it.
    pub term: String,
    /// Standard normal if the fitted model is true; positive if the data have more than it explains.
    pub z: f64,
    /// Its parameter after one Newton step from 0.
    pub estimate: f64,
    /// The statistic that `estimate` and the sign of `z` are of: the furthest out, if the term has several.
    pub statistic: String,
    /// How many parameters it would add.
    pub parameters: usize,
    /// Whether it rests on so few configurations that `z` is rough.
    pub rare: bool,
    /// Other terms that would give the same model.
    pub same_as: Vec<String>,
    /// The arguments after `eergm` that fit the model with it. Empty unless the fit has a run folder.
    pub command: Vec<String>,
}

impl Suggestion {
    /// Chance takes one |z| in 370 beyond this, and a search tries some dozens.
    pub(crate) const CLEAR: f64 = 3.0;
}

/// Ranks structural terms, and those of each node attribute, that a fit of this model lacks.
///
/// # Errors
/// As [`simulate_fit`](crate::simulate_fit), and if there are too few samples for the model's parameters.
pub fn suggest(
    model: &Model,
    fit: &Fit,
    simulation: &Simulation,
    monitor: &dyn Monitor,
) -> Result<Suggestions> {
    let fitted = estimated(fit);
    let is_hurried = is_large(model) && !fit.verdict.has_inference();
    let usual = if is_hurried { HURRIED_SAMPLES } else { SAMPLES / (1 + usize::from(is_large(model))) };
    let simulation = simulation.for_comparison(usual + 2 * fitted)?;
    if simulation.samples < Some(fitted + LEAST_SPARE) {
        refuse!("--samples must be at least {} for a model of this many terms", fitted + LEAST_SPARE);
    }
    let simulator = Simulator::of_fit(model, fit, &simulation, monitor)?.for_comparison(fit);
    if simulator.model.has_targets {
        refuse!("this model was fitted to target statistics, so there is no network to test other terms on");
    }
    let candidates = Candidates::new(model, is_hurried);
    let measure = |sample: &Sample| [sample.score(), candidates.values(sample.ties)].concat();
    let drawn = simulator.run(|sample| Ok((sample.fold, measure(sample))))?;
    let scores = Scores::new(&without_fold_effects(drawn.samples), &simulator.data(measure)?, fitted);

    let (mut tests, mut suggestions) = (vec![], Vec::<Suggestion>::new());
    for Candidate { term, statistics, is_count } in &candidates.list {
        let Some(test) = scores.test(statistics.clone(), *is_count) else { continue };
        if let Some(earlier) = tests.iter().position(|earlier| scores.are_one(earlier, &test)) {
            suggestions[earlier].same_as.push(term.clone());
            continue;
        }
        let Test { z, estimate, parameters, rare, furthest } = test;
        let (term, statistic) = (term.clone(), candidates.name(furthest).into());
        let (same_as, command) = Default::default();
        suggestions.push(Suggestion { term, z, estimate, statistic, parameters, rare, same_as, command });
        tests.push(test);
    }
    let mut untested = candidates.untested.clone();
    for (two_paths, stars) in STARS_WITHIN {
        let lacking =
            |term| suggestions.iter().position(|found| found.term == term && found.z > Suggestion::CLEAR);
        if let Some(index) = lacking(stars).and(lacking(two_paths)) {
            suggestions.remove(index);
            let why = format!("it cannot be told from {stars} until that is in the model");
            untested.push(format!("{two_paths} is left out: {why}."));
        }
    }
    suggestions.sort_by(|a, b| b.z.abs().total_cmp(&a.z.abs()));
    let (theta, samples, seed) = (stored_theta(fit), simulator.samples(), simulator.seed());
    Ok(Suggestions { format: FORMAT, suggestions, untested, theta, samples, seed, warnings: drawn.warnings })
}
