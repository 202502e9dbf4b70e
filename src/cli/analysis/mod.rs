//! The subcommands that work on a fitted model.

mod gof;
mod report;
mod simulate;
mod suggest;
mod table;

use std::process::ExitCode;

use clap::Subcommand;

use crate::cli::console::Console;
use crate::error::Result;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Draw networks from a fitted or given model
    Simulate(Box<simulate::Simulate>),
    /// Compare simulated networks with the observed one
    Gof(Box<gof::Gof>),
    /// Rank the terms that a fitted model lacks
    Suggest(Box<suggest::Suggest>),
    /// Write a run's report.html again
    Report(report::Report),
    /// Put models side by side, ready for a paper
    Table(table::Table),
}

impl Command {
    pub fn run(self, console: &Console) -> Result<ExitCode> {
        match self {
            Self::Simulate(command) => command.run(console),
            Self::Gof(command) => command.run(console),
            Self::Suggest(command) => command.run(console),
            Self::Report(command) => command.run(console),
            Self::Table(command) => command.run(console),
        }
    }
}
