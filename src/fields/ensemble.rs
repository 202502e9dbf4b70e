//! A family with its observations.
//!
//! Independent observations are one exponential family whose statistics are the sums of theirs. So a
//! chain holds a copy of each, the standard errors reflect their number, and the estimator sees one model.

use std::borrow::Cow;

use super::averaging::Averaging;
use super::{Family, Trial};
use crate::error::{Result, refuse};
use crate::family::{TermInfo, stream};
use crate::words::thousands;

/// The estimator inverts matrices with a row for each term.
const MOST_TERMS: usize = 1500;

/// How much of the observed states, given first, the current ones still hold: 1 at first, and 0 on
/// average once they are forgotten.
pub(super) type Likeness<F> = fn(&F, &[<F as Family>::State], &[<F as Family>::State]) -> f64;

pub(crate) struct Ensemble<'a, F: Family> {
    pub(super) family: &'a F,
    pub(super) observed: Cow<'a, [F::State]>,
    pub(super) terms: Vec<TermInfo>,
    /// Each observation's first site in one numbering of them all, and then the number of sites.
    pub(super) starts: Vec<usize>,
    /// Why there is no estimate, where the model can tell without sampling.
    pub(super) no_mle: Option<String>,
    pub(super) likeness: Option<Likeness<F>>,
    pub(super) averaging: Option<Averaging<'a>>,
}

pub(crate) fn check_width(terms: usize) -> Result<()> {
    if terms > MOST_TERMS {
        let (terms, most) = (thousands(terms as u64), thousands(MOST_TERMS as u64));
        refuse!("the model has {terms} parameters, and the limit is {most}");
    }
    Ok(())
}

impl<'a, F: Family> Ensemble<'a, F> {
    pub fn new(family: &'a F, observed: impl Into<Cow<'a, [F::State]>>) -> Result<Self> {
        let (observed, names) = (observed.into(), family.names());
        if names.is_empty() {
            refuse!("the model has no statistics");
        }
        check_width(names.len())?;
        let mut terms: Vec<_> = names.into_iter().map(|name| TermInfo::estimated(name, 0.0)).collect();
        let mut starts = vec![0];
        for state in observed.iter() {
            let statistics = family.statistics(state);
            if statistics.len() != terms.len() {
                refuse!("the model has {} names, but {} statistics", terms.len(), statistics.len());
            }
            terms.iter_mut().zip(statistics).for_each(|(term, value)| term.observed += value);
            starts.push(starts[starts.len() - 1] + family.sites(state));
        }
        if starts[observed.len()] == 0 {
            refuse!("there are no data: no observation has a site");
        }
        if let Some(term) = terms.iter().find(|term| term.observed.is_nan() || term.observed.abs() >= 1e100) {
            refuse!("the observed value of {} is {:e}, which cannot be fitted", term.name, term.observed);
        }
        Ok(Self { family, observed, terms, starts, no_mle: None, likeness: None, averaging: None })
    }

    /// Walks away from the data, and refuses a model whose changes do not add up to its statistics:
    /// it would give a wrong estimate that looks right.
    pub fn verify(&self) -> Result<()> {
        let Self { family, terms, .. } = self;
        let mut trial = Trial::new(stream(0, 0));
        for observed in self.observed.iter().filter(|state| family.sites(state) > 0).take(5) {
            let (mut state, sites) = (observed.clone(), family.sites(observed));
            let mut expected = family.statistics(&state);
            for number in 1..=1024 {
                let site = trial.below(sites);
                if let Some(proposed) = trial.ask(*family, &state, site)
                    && trial.log_ratio != f64::NEG_INFINITY
                {
                    if let Some((index, _)) = trial.changes.iter().find(|(index, _)| *index >= terms.len()) {
                        refuse!("a move changes statistic {index}, but the last is {}", terms.len() - 1);
                    }
                    if !trial.log_ratio.is_finite() {
                        refuse!("a move has the log ratio {}", trial.log_ratio);
                    }
                    trial.changes.iter().for_each(|&(index, by)| expected[index] += by);
                    family.apply(&mut state, proposed);
                }
                if family.sites(&state) != sites {
                    refuse!("a move altered the number of sites");
                }
                // Errors may cancel, but not at every look.
                if number <= 16 || number % 64 == 0 {
                    self.compare(&expected, &family.statistics(&state))?;
                }
            }
        }
        Ok(())
    }

    fn compare(&self, expected: &[f64], counted: &[f64]) -> Result<()> {
        for ((term, expected), counted) in self.terms.iter().zip(expected).zip(counted) {
            let gap = (expected - counted).abs();
            if !gap.is_finite() || gap > 1e-9 * (1.0 + counted.abs() + term.observed.abs()) {
                let name = &term.name;
                refuse!(
                    "`propose` and `statistics` disagree on {name}: the changes add up to {expected}, but the count is {counted}"
                );
            }
        }
        Ok(())
    }
}
