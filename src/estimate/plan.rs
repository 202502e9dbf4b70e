//! What all chains of a run share: the settings, resolved against the problem.

use super::{Ending, Estimation, Estimator, Update};
use crate::error::{Result, refuse};
use crate::family::{Batch, Exact, Probing, Problem, Proposals, Subject, Survey, Tally, stream};
use crate::numeric::{Matrix, Vector, null_directions};
use crate::words::listed;

/// With four chains the Monte Carlo error is then 4% of the standard error, and adds nothing to it that shows.
const DEFAULT_PRECISION: f64 = 0.08;
/// With degrees fixed a proposal is dear, and a check of so many takes minutes. A network that would need more
/// gets a coarser precision by default, but none that adds 1% to a standard error when two chains are pooled.
const AFFORDABLE_CHECK: f64 = 100_000_000.0;
const COARSEST_PRECISION: f64 = 0.16;
/// Enough for the default precision where a draw takes some 15 sweeps.
const BUDGET_SWEEPS: u64 = 3000;
/// From about a minute, which a small network can always afford, to some hours.
pub(crate) const LEAST_DEFAULT_BUDGET: u64 = 300_000_000;
const MOST_DEFAULT_BUDGET: u64 = 10_000_000_000;
/// However large the network, the budget holds the EE estimate and a try at settling.
const LEAST_BUDGET_SWEEPS: u64 = 100;
/// A run that only reports on a result may exceed the budget by this part of it.
const OVERDRAFT_PART: u64 = 8;
/// So many moves show at once that the terms of most models are not collinear.
const FIRST_PROBES: u64 = 5_000;
/// A second look tries every tie, and enough other moves to meet a rare kind of dyad.
const THOROUGH_PROBES: u64 = 200_000;
/// Later looks are taken after walks of these lengths, since collinearity may hold only near the observed data.
const WALKS: [u64; 3] = [100, 1000, 20_000];
const LATER_PROBES: u64 = 20_000;

pub(crate) struct Plan {
    pub settings: Estimation,
    pub subject: Subject,
    /// The number of estimated parameters.
    pub width: usize,
    /// The observed statistics, by index.
    pub observed: Vec<f64>,
    pub sweep: u64,
    pub has_two_starts: bool,
    /// The index of the statistic that the chosen sampler holds fixed.
    pub held: Option<usize>,
    /// Why there is no estimate, if that is known before sampling.
    pub no_mle: Vec<String>,
    pub exact: Option<Exact>,
}

impl Plan {
    pub fn new(problem: &dyn Problem, settings: &Estimation) -> Result<Self> {
        settings.validate()?;
        let names = problem.free_names();
        let has_infinities =
            problem.terms().iter().any(|term| term.infinite.is_some() && term.fixed.is_none());
        if names.is_empty() && !has_infinities {
            refuse!("every term is an offset or is constant, so there is nothing to estimate");
        }
        let held = problem.held_index(settings.sampler)?;
        let explain = |groups: Vec<Vec<usize>>| -> Vec<String> {
            let mut reasons: Vec<String> =
                groups.iter().map(|indices| not_identified(indices, &names)).collect();
            reasons.dedup();
            reasons
        };
        let is_pseudo = settings.estimate == Estimator::Mple;
        let survey = if names.is_empty() {
            Survey::Exact(Exact {
                theta: Vector::zeros(0),
                information: Matrix::zeros(0, 0),
                log_likelihood: f64::NAN,
            })
        } else if is_pseudo {
            problem.pseudo_likelihood()?
        } else {
            problem.survey()
        };
        let (no_mle, exact) = match survey {
            Survey::NoMle(reasons) => (reasons, None),
            Survey::Exact(exact) => (explain(null_directions(&exact.information)), Some(exact)),
            Survey::NeedsSampling => (explain(collinear_terms(problem)), None),
        };
        let left_to_us = settings.sampler == Proposals::Auto
            && settings.update == Update::Auto
            && settings.learning_rate.is_none()
            && settings.steps.is_none();
        let exact = exact.filter(|_| (left_to_us || is_pseudo || names.is_empty()) && no_mle.is_empty());
        let observed =
            problem.terms().iter().filter(|term| term.is_estimated()).map(|term| term.observed).collect();
        Ok(Self {
            settings: settings.clone(),
            subject: problem.subject(),
            width: names.len(),
            observed,
            sweep: problem.sweep(),
            has_two_starts: problem.has_two_starts(),
            held,
            no_mle,
            exact,
        })
    }

    /// How every chain ends, if that is known without sampling.
    pub fn known_ending(&self) -> Option<Ending> {
        let is_pseudo = self.settings.estimate == Estimator::Mple;
        let Some(Exact { theta, information, log_likelihood }) = self.exact.clone() else {
            let is_hopeless = !self.no_mle.is_empty() && (is_pseudo || self.settings.steps.is_none());
            return is_hopeless.then(|| Ending::NoMle(self.no_mle.clone()));
        };
        let theta = theta.as_slice().to_vec();
        Some(if is_pseudo {
            Ending::Pseudo { theta, information }
        } else {
            Ending::Exact { theta, information, log_likelihood }
        })
    }

    /// Whether the rule and its pace were left to the program.
    pub fn is_untuned(&self) -> bool {
        let settings = &self.settings;
        settings.rule() == Update::Damped
            && settings.learning_rate.is_none()
            && settings.proposals_per_step.is_none()
    }

    /// The precision to aim for, if an independent draw takes so many proposals.
    pub fn precision_at(&self, per_draw: f64) -> f64 {
        match self.settings.precision {
            None if self.has_two_starts => {
                (per_draw / AFFORDABLE_CHECK).sqrt().clamp(DEFAULT_PRECISION, COARSEST_PRECISION)
            }
            _ => self.precision(),
        }
    }

    fn precision(&self) -> f64 {
        self.settings.precision.unwrap_or(DEFAULT_PRECISION)
    }

    /// Each chain's budget of proposals. By default it grows with the precision that is asked for.
    pub fn budget(&self) -> u64 {
        let effort = (DEFAULT_PRECISION / self.precision()).powi(2).max(1.0);
        self.settings.max_proposals.unwrap_or((self.default_budget() as f64 * effort) as u64)
    }

    fn default_budget(&self) -> u64 {
        let for_each_start = (BUDGET_SWEEPS * self.sweep)
            .clamp(LEAST_DEFAULT_BUDGET, MOST_DEFAULT_BUDGET)
            .max(LEAST_BUDGET_SWEEPS * self.sweep);
        for_each_start * (1 + u64::from(self.has_two_starts))
    }

    /// The budget that limits how long a chain waits for something that may never come.
    pub fn patience(&self) -> u64 {
        self.settings.max_proposals.unwrap_or(self.default_budget())
    }

    /// The proposals that a closing run may make even if the budget is spent.
    pub fn overdraft(&self) -> u64 {
        self.patience() / OVERDRAFT_PART
    }
}

/// Groups of indices whose statistics only ever move together.
fn collinear_terms(problem: &dyn Problem) -> Vec<Vec<usize>> {
    let mut sampler = problem.sampler(stream(0, 0));
    let mut gram = sampler.probe(Probing::Varied, FIRST_PROBES).gram();
    let theta = vec![0.0; gram.nrows()];
    let thorough = (0, problem.sweep().max(THOROUGH_PROBES));
    for (size, probes) in std::iter::once(thorough).chain(WALKS.map(|size| (size, LATER_PROBES))) {
        if null_directions(&gram).is_empty() {
            break;
        }
        let walk = Batch { theta: &theta, size, proposals: Proposals::Closure, jitter: None };
        sampler.advance(walk, &mut Tally::default());
        gram += sampler.probe(Probing::Varied, probes).gram();
    }
    null_directions(&gram)
}

fn not_identified(indices: &[usize], names: &[&str]) -> String {
    let names: Vec<&str> = indices.iter().map(|&index| names[index]).collect();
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
