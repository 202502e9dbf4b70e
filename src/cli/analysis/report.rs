//! `eergm report`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;

use crate::cli::console::Console;
use crate::error::Result;
use crate::report::plain;
use crate::run::Run;

#[derive(Args)]
pub(in crate::cli) struct Report {
    /// The run folder
    run: PathBuf,
}

impl Report {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let path = self.run.join("report.html");
        Run::open(&self.run)?.write_report(&path)?;
        let path = path.to_string_lossy();
        console.result(&json!({"report": path}), || plain(&path) + "\n")?;
        Ok(ExitCode::SUCCESS)
    }
}
