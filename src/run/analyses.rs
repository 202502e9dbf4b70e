//! What is made of a run's result: its goodness of fit, suggestions, its page and traces, and tables of runs.

use std::path::Path;

use serde::Serialize;

use super::fitting::Run;
use super::next;
use super::page::page;
use super::results::keep;
use super::study::Study;
use crate::analysis::{
    Goodness, Likelihood, PathSampling, Simulation, Suggestions, goodness_of_fit, held_out_likelihood,
    likelihood, suggest,
};
use crate::error::{Error, Result};
use crate::inference::Fit;
use crate::machine::Monitor;
use crate::report::Table;
use crate::store::{Outputs, PAGE, to_json};

/// A point on a chain's path, as in `trace.csv`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TraceRow {
    /// The chain's number, from 0.
    pub chain: usize,
    /// Such as `estimate` or `check`.
    pub stage: String,
    /// The chain's updates so far.
    pub step: u64,
    /// The chain's proposals so far.
    pub proposals: u64,
    /// The share of proposals accepted since the last row.
    pub acceptance: f64,
    /// Each estimated parameter.
    pub theta: Vec<f64>,
    /// Each one's statistic, less its observed value.
    pub difference: Vec<f64>,
}

impl Run {
    /// As [`goodness_of_fit`], and the run keeps the outcome for its report.
    ///
    /// # Errors
    /// As [`goodness_of_fit`], [`Run::result`] and [`Run::study`].
    pub fn goodness_of_fit(&mut self, simulation: &Simulation, monitor: &dyn Monitor) -> Result<Goodness> {
        let fit = self.result()?;
        self.store.claim(&["gof.csv", "gof.json", PAGE])?;
        let goodness = goodness_of_fit(&self.study()?.model, &fit, simulation, monitor)?;
        let files = [("gof.csv", goodness.to_csv()), ("gof.json", to_json(&goodness))];
        keep(&self.store, &fit, &files, monitor)?;
        Ok(goodness)
    }

    /// As [`suggest`], and the run keeps the outcome for its report.
    ///
    /// # Errors
    /// As [`suggest`], [`Run::result`] and [`Run::study`].
    pub fn suggest(&mut self, simulation: &Simulation, monitor: &dyn Monitor) -> Result<Suggestions> {
        let fit = self.result()?;
        self.store.claim(&["suggest.json", PAGE])?;
        let study = self.study()?;
        let mut suggestions = suggest(&study.model, &fit, simulation, monitor)?;
        next::add_commands(&mut suggestions.suggestions, &self.store, study);
        keep(&self.store, &fit, &[("suggest.json", to_json(&suggestions))], monitor)?;
        Ok(suggestions)
    }

    /// The page `report.html`: the result, the traces, and the analyses that the run has kept.
    ///
    /// # Errors
    /// As [`Run::result`].
    pub fn report(&self) -> Result<String> {
        Ok(page(&self.store, &self.result()?))
    }

    /// Writes that page to a file, in place of an earlier one.
    ///
    /// # Errors
    /// As [`Run::result`], and if a file that eergm did not write is there.
    pub fn write_report(&self, path: impl AsRef<Path>) -> Result<()> {
        let (page, path) = (self.report()?, path.as_ref());
        match self.folder().filter(|folder| folder.join(PAGE) == path) {
            Some(_) => self.store.write(PAGE, page),
            None => Outputs::default().write(path, |out| out.write_all(page.as_bytes())),
        }
    }

    /// The names of the estimated terms, and every chain's path as far as it was saved, thinned.
    ///
    /// # Errors
    /// If a checkpoint belongs to another run.
    pub fn traces(&self) -> Result<(Vec<String>, Vec<TraceRow>)> {
        let mut rows = vec![];
        for chain in 0..self.store.chain_count() {
            for stretch in self.store.trace(chain)?.stretches {
                rows.extend(stretch.rows.into_iter().map(|row| TraceRow {
                    chain,
                    stage: stretch.stage.clone(),
                    step: row.step,
                    proposals: row.proposals,
                    acceptance: row.acceptance,
                    theta: row.theta,
                    difference: row.difference,
                }));
            }
        }
        Ok((self.store.manifest.estimated(), rows))
    }

    /// A column for each run, under its label, and with its log-likelihood, or its held-out one, if it has a
    /// [`PathSampling`]. A note
    /// says why a run has none, or that some cannot be compared.
    ///
    /// # Errors
    /// As [`Run::result`] and, for a likelihood, as [`Run::study`].
    pub fn table(columns: &[(&str, &Self, Option<PathSampling>)], monitor: &dyn Monitor) -> Result<Table> {
        columns.iter().filter_map(|column| column.2.as_ref()).try_for_each(PathSampling::validate)?;
        let fits: Vec<Fit> = columns.iter().map(|column| column.1.result()).collect::<Result<_>>()?;
        let mut table = Table::default();
        for ((label, run, sampling), fit) in columns.iter().zip(&fits) {
            let measured =
                sampling.as_ref().map(|sampling| run.measure(fit, sampling, monitor)).transpose()?;
            if let Some(Err(reason)) = &measured {
                table.note(&format!("No log-likelihood for {label}: {reason}."));
            }
            let expected = run.store.chain_count();
            if fit.chains < expected {
                table.note(&format!("{label} is a pool of only {} of its {expected} chains.", fit.chains));
            }
            table.add(label, fit, measured.and_then(Result::ok));
        }
        Ok(table)
    }

    /// The inner error is why this fit has none, which does not spoil the table.
    fn measure(
        &self,
        fit: &Fit,
        sampling: &PathSampling,
        monitor: &dyn Monitor,
    ) -> Result<Result<Likelihood, String>> {
        if !self.store.manifest.is_of_network() {
            return Ok(Err("it is not a model of a network".into()));
        }
        // Such a fit's inputs need not be there.
        if let Err(reason) = fit.check_has_likelihood() {
            return Ok(Err(reason.to_string()));
        }
        // What is read for this is not kept: a table's runs may each have a large network.
        let read = self.study.get().is_none().then(|| Study::of_run(&self.store)).transpose()?;
        let study = read.as_ref().map_or_else(|| self.study(), Ok)?;
        if fit.log_likelihood().is_none() {
            monitor.notice(&format!("path sampling for {}", self.store.name()));
        }
        let likelihood = if fit.held_out { held_out_likelihood } else { likelihood };
        match likelihood(&study.model, fit, sampling, monitor) {
            Err(Error::Input(reason)) => Ok(Err(reason)),
            found => found.map(Ok),
        }
    }
}
