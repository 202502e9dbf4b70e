//! What all chains of a run share: the settings, resolved against the problem.

use super::start::dependent_terms;
use super::{Estimation, Update};
use crate::error::{Result, refuse};
use crate::family::{Exact, Problem, Proposals, Subject, Survey};
use crate::numeric::null_directions;
use crate::words::listed;

pub(crate) struct Plan {
    pub settings: Estimation,
    pub subject: Subject,
    /// The number of estimated parameters.
    pub width: usize,
    /// The observed statistics, by place.
    pub observed: Vec<f64>,
    pub sweep: u64,
    /// The place of the statistic that the chosen sampler holds fixed.
    pub held: Option<usize>,
    /// Why there is no estimate, if that is known before sampling.
    pub no_mle: Vec<String>,
    pub exact: Option<Exact>,
}

impl Plan {
    pub fn new(problem: &dyn Problem, settings: &Estimation) -> Result<Self> {
        settings.validate()?;
        let names = problem.free_names();
        if names.is_empty() {
            refuse!("every term is an offset, so there is nothing to estimate");
        }
        let held = problem.held_index(settings.sampler)?;
        let explain = |groups: Vec<Vec<usize>>| -> Vec<String> {
            let mut reasons: Vec<String> =
                groups.iter().map(|places| not_identified(places, &names)).collect();
            reasons.dedup();
            reasons
        };
        let (no_mle, exact) = match problem.survey() {
            Survey::NoMle(reasons) => (reasons, None),
            Survey::Exact(exact) => (explain(null_directions(&exact.information)), Some(exact)),
            Survey::NeedsSampling => (explain(dependent_terms(problem)), None),
        };
        let left_to_us = settings.sampler == Proposals::Auto
            && settings.update == Update::Auto
            && settings.learning_rate.is_none()
            && settings.steps.is_none();
        let exact = exact.filter(|_| left_to_us && no_mle.is_empty());
        let observed =
            problem.terms().iter().filter(|term| term.fixed.is_none()).map(|term| term.observed).collect();
        Ok(Self {
            settings: settings.clone(),
            subject: problem.subject(),
            width: names.len(),
            observed,
            sweep: problem.sweep(),
            held,
            no_mle,
            exact,
        })
    }

    /// Whether chains have anything to do.
    pub fn needs_sampling(&self) -> bool {
        self.exact.is_none() && (self.no_mle.is_empty() || self.settings.steps.is_some())
    }

    pub fn precision(&self) -> f64 {
        self.settings.precision.unwrap_or(DEFAULT_PRECISION)
    }

    /// Each chain's budget of proposals. By default it grows with the precision that is asked for.
    pub fn budget(&self) -> u64 {
        let effort = (DEFAULT_PRECISION / self.precision()).powi(2).max(1.0);
        self.settings.max_proposals.unwrap_or((self.default_budget() as f64 * effort) as u64)
    }

    fn default_budget(&self) -> u64 {
        (3000 * self.sweep).clamp(300_000_000, 10_000_000_000).max(100 * self.sweep)
    }

    /// The budget that limits how long a chain waits for something that may never come.
    pub fn patience(&self) -> u64 {
        self.settings.max_proposals.unwrap_or(self.default_budget())
    }
}

const DEFAULT_PRECISION: f64 = 0.08;

fn not_identified(places: &[usize], names: &[&str]) -> String {
    let names: Vec<&str> = places.iter().map(|&place| names[place]).collect();
    match names[..] {
        [name] => format!(
            "{name} cannot change, whatever the data, so nothing can be learnt about it. Drop the term."
        ),
        _ => format!(
            "{} are collinear: each can be computed from the rest, so their effects cannot be told apart. \
             Drop one of them.",
            listed(&names)
        ),
    }
}
