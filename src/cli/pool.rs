//! `eergm pool`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::job::{result_json, show};
use crate::error::Result;
use crate::run::Run;

#[derive(Args)]
pub(super) struct Pool {
    /// The run folder
    run: PathBuf,
    /// Pool the chains that have finished, even if others are missing, unfinished or damaged
    #[arg(long)]
    partial: bool,
}

impl Pool {
    pub fn run(self, console: &Console) -> Result<u8> {
        let mut run = Run::open(&self.run)?;
        let fit = if self.partial { run.pool_partial(console) } else { run.pool(console) }?;
        show(&run.job, &fit, &result_json(&run.job, &fit), fit.to_string(), console)
    }
}
