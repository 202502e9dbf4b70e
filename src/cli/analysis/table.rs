//! `eergm table`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;

use super::Console;
use crate::analysis::{Likelihood, PathSampling, likelihood};
use crate::cli::flags::count;
use crate::error::{Error, Result, refuse};
use crate::inference::{Fit, Verdict};
use crate::report::{self, TableFormat};
use crate::run::Study;
use crate::store::RunFolder;
use crate::words::counted;

#[derive(Args)]
pub(in crate::cli) struct Table {
    /// Run folders, one for each column
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// How to write the table
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: TableFormat,
    /// A column's heading; give one for each run, in order [default: the folders' names]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    label: Vec<String>,
    /// Add the log-likelihood, AIC and BIC of converged fits, by path sampling
    #[arg(long, help_heading = "Likelihood")]
    likelihood: bool,
    /// The Monte Carlo error of the log-likelihood to aim for
    #[arg(
        long,
        value_name = "ERROR",
        default_value_t = 0.1,
        requires = "likelihood",
        help_heading = "Likelihood"
    )]
    precision: f64,
    /// The most proposals to spend on reaching it, for each run
    #[arg(long, value_name = "N", value_parser = count, default_value = "1e8", requires = "likelihood", help_heading = "Likelihood")]
    max_proposals: u64,
    /// The seed [default: each run's own]
    #[arg(long, requires = "likelihood", help_heading = "Likelihood")]
    seed: Option<u64>,
}

impl Table {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let sampling = PathSampling { precision: self.precision, max_proposals: self.max_proposals, seed: 0 };
        sampling.validate()?;
        let labels = self.labels()?;
        let folders: Vec<RunFolder> =
            self.runs.iter().map(|run| RunFolder::open(run)).collect::<Result<_>>()?;
        let fits: Vec<Fit> = folders.iter().map(RunFolder::result).collect::<Result<_>>()?;
        let (mut table, mut compared) = (report::Table::default(), vec![]);
        for ((label, folder), fit) in labels.iter().zip(&folders).zip(&fits) {
            let sampling = PathSampling { seed: self.seed.unwrap_or(folder.manifest.seed), ..sampling };
            let likelihood =
                match self.likelihood.then(|| measure(folder, fit, &sampling, console)).transpose()? {
                    Some(Err(reason)) => {
                        table.note(&format!("No log-likelihood for {label}: {reason}."));
                        None
                    }
                    measured => measured.and_then(Result::ok),
                };
            compared.extend(likelihood.map(|_| data_of(folder)));
            table.add(label, fit, likelihood);
        }
        if compared.iter().any(|data| *data != compared[0]) {
            table.note(
                "These fits are of different data or constraints, so their likelihoods cannot be compared.",
            );
        }
        if self.format == TableFormat::Csv {
            table.notes.iter().for_each(|note| console.warning(note));
        }
        console.result(&table, || table.render(self.format))?;
        Ok(ExitCode::SUCCESS)
    }

    fn labels(&self) -> Result<Vec<String>> {
        if self.label.len() == self.runs.len() {
            return Ok(self.label.clone());
        }
        if !self.label.is_empty() {
            refuse!(
                "give --label once for each run: there are {} and {}",
                counted(self.runs.len(), "run"),
                counted(self.label.len(), "label")
            );
        }
        let name =
            |run: &Path| Some(std::path::absolute(run).ok()?.file_name()?.to_string_lossy().into_owned());
        let label = |run: &PathBuf| {
            let is_unique = self.runs.iter().filter(|other| name(other) == name(run)).count() == 1;
            name(run).filter(|_| is_unique).unwrap_or_else(|| run.display().to_string())
        };
        Ok(self.runs.iter().map(label).collect())
    }
}

/// The inner error is why this fit has none, which does not spoil the table.
fn measure(
    folder: &RunFolder,
    fit: &Fit,
    sampling: &PathSampling,
    console: &Console,
) -> Result<Result<Likelihood, String>> {
    if folder.manifest.subject != "network" {
        return Ok(Err("it is not a model of a network".into()));
    }
    // Such a fit's inputs need not be there.
    if fit.verdict != Verdict::Converged {
        return Ok(Err(format!("its verdict is {}, not converged", fit.verdict)));
    }
    let study = Study::of_run(folder)?;
    if fit.log_likelihood.is_none() {
        console.notice(&format!("path sampling for {}", folder.path.display()));
    }
    match likelihood(&study.model, fit, sampling, console) {
        Err(Error::Input(reason)) => Ok(Err(reason)),
        other => other.map(Ok),
    }
}

/// What decides which networks a likelihood ranges over, and which one was observed.
fn data_of(folder: &RunFolder) -> serde_json::Value {
    let (settings, file) = (&folder.manifest.settings, folder.manifest.inputs.first());
    serde_json::json!([
        file.map(|file| (file.crc32, file.bytes)),
        settings["network"],
        settings["constraints"]
    ])
}
