//! `eergm report`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::console::Console;
use crate::error::Result;
use crate::report::plain;
use crate::run::Run;

#[derive(Args)]
pub(super) struct Report {
    /// The run folder
    run: PathBuf,
}

impl Report {
    pub fn run(self, console: &Console) -> Result<()> {
        let path = self.run.join("report.html");
        Run::open(&self.run)?.write_report(&path)?;
        let path = path.to_string_lossy();
        console.result(&json!({"report": path}), || plain(&path) + "\n")
    }
}
