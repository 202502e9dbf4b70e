//! `eergm pool`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::Console;
use super::analysis::report::write_results;
use super::job::show_result;
use crate::error::Result;
use crate::store::RunFolder;

#[derive(Args)]
pub(super) struct Pool {
    /// The run folder
    run: PathBuf,
}

impl Pool {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        let folder = RunFolder::open(&self.run)?;
        let (fit, left_out) = folder.pool()?;
        left_out.iter().for_each(|warning| console.warning(warning));
        write_results(&folder, &fit)?;
        show_result(&folder, &fit, console)
    }
}
