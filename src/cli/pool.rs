//! `eergm pool`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::Console;
use super::job::Outcome;
use crate::error::Result;
use crate::run::Run;

#[derive(Args)]
pub(super) struct Pool {
    /// The run folder
    run: PathBuf,
}

impl Pool {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let mut run = Run::open(&self.run)?;
        let fit = run.pool(console)?;
        Outcome { fit: &fit, folder: &self.run, manifest: run.manifest(), chain: None }.show(console)
    }
}
