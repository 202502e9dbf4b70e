//! `eergm table`

use std::path::{Path, PathBuf};

use clap::Args;

use super::console::Console;
use super::flags::count;
use crate::analysis::PathSampling;
use crate::error::{Result, refuse};
use crate::machine::Monitor;
use crate::report::TableFormat;
use crate::run::Run;
use crate::words::counted;

#[derive(Args)]
pub(super) struct Table {
    /// Run folders, one for each column
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// How to write the table
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: TableFormat,
    /// A column's heading; give one for each run, in order [default: the folders' names]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    label: Vec<String>,
    /// Add the log-likelihood, AIC and BIC of converged fits, and the log-likelihood of a fold that was held out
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
    pub fn run(self, console: &Console) -> Result<()> {
        let sampling = PathSampling { precision: self.precision, max_proposals: self.max_proposals, seed: 0 };
        sampling.validate()?;
        let labels = self.labels()?;
        let runs: Vec<Run> = self.runs.iter().map(Run::open).collect::<Result<_>>()?;
        let of = |run: &Run| {
            self.likelihood.then(|| PathSampling { seed: self.seed.unwrap_or(run.seed()), ..sampling })
        };
        let columns: Vec<_> =
            labels.iter().zip(&runs).map(|(label, run)| (label.as_str(), run, of(run))).collect();
        let table = Run::table(&columns, console)?;
        if self.format == TableFormat::Csv {
            table.warnings().for_each(|note| console.warning(&note));
        }
        console.result(&table, || table.render(self.format))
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
