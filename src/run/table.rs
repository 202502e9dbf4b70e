//! Runs side by side, with their likelihoods where those exist and can be compared.

use super::fitting::Run;
use crate::analysis::{Likelihood, PathSampling, likelihood};
use crate::error::{Error, Result};
use crate::inference::{Fit, Verdict};
use crate::machine::Monitor;
use crate::report::Table;
use crate::store::Manifest;

impl Run {
    /// A column for each run, under its label, and with its log-likelihood if it has a [`PathSampling`]. A note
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
            let expected = run.store().expected_chains().len();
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
        if self.manifest().subject != Manifest::NETWORK {
            return Ok(Err("it is not a model of a network".into()));
        }
        // Such a fit's inputs need not be there.
        if fit.verdict != Verdict::Converged {
            return Ok(Err(format!("its verdict is {}, not converged", fit.verdict)));
        }
        let study = self.study_in_passing()?;
        if fit.log_likelihood().is_none() {
            monitor.notice(&format!("path sampling for {}", self.store().name()));
        }
        match likelihood(&study.model, fit, sampling, monitor) {
            Err(Error::Input(reason)) => Ok(Err(reason)),
            found => found.map(Ok),
        }
    }
}
