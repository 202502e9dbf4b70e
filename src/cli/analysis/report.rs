//! `eergm report`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;

use super::Console;
use crate::error::Result;
use crate::report::plain;
use crate::run::Run;
use crate::store::write_atomically;

#[derive(Args)]
pub(in crate::cli) struct Report {
    /// The run folder
    run: PathBuf,
}

impl Report {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let (page, path) = (Run::open(&self.run)?.report()?, self.run.join("report.html"));
        write_atomically(&path, |out| out.write_all(page.as_bytes()))?;
        let path = path.to_string_lossy();
        console.result(&json!({"report": path}), || plain(&path) + "\n")?;
        Ok(ExitCode::SUCCESS)
    }
}
