//! The command line: one file for each subcommand. Nothing outside this module prints.

mod console;
mod convert;
mod field;
mod fit;
mod flags;
mod gof;
mod job;
mod pool;
mod progress;
mod report;
mod simulate;
mod stats;
mod suggest;
mod table;
mod terms;

use std::ffi::OsString;

use clap::{Parser, Subcommand};
use console::Console;

use crate::error::{Error, Result};
use crate::machine::with_threads;

/// Fit exponential random graph models to very large networks
#[derive(Parser)]
#[command(name = "eergm", version, after_help = EXITS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output, and nothing else
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
    /// Show no progress and no notices
    #[arg(long, short, global = true, help_heading = "Output")]
    quiet: bool,
    /// Threads to use [default: the CPUs that this job was given]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096), help_heading = "Output")]
    threads: Option<u16>,
}

const EXITS: &str = "Exit codes: 0 done (converged, local or pseudo), 2 bad input, 3 no trustworthy estimate, \
                     4 stopped with a checkpoint, 1 anything else.";

#[derive(Subcommand)]
enum Command {
    /// Estimate a model's parameters
    Fit(Box<fit::Fit>),
    /// Show what was read, and the observed statistics
    Stats(Box<stats::Stats>),
    /// Combine a run's chains into its result
    Pool(pool::Pool),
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
    /// Fit a spin model: an image, or a table of binary samples
    Field(Box<field::Field>),
    /// Turn an EstimNetDirected settings file into TOML
    Convert(convert::Convert),
    /// List the terms that a model can have
    Terms(terms::Terms),
}

/// Runs the `eergm` command with these arguments, which follow its name, and returns its exit code.
///
/// It prints to this process's standard output and error, and starts rayon's global pool if there is none.
/// `fit` and `field` take over the process's signals for good.
pub fn run_command(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let arguments = std::iter::once("eergm".into()).chain(arguments.into_iter().map(Into::into));
    let cli = match Cli::try_parse_from(arguments.collect::<Vec<OsString>>()) {
        Ok(cli) => cli,
        Err(usage) => {
            // A reader that has seen enough of the help is no fault.
            let _ = usage.print();
            return if usage.use_stderr() { 2 } else { 0 };
        }
    };
    let console = Console::new(cli.json, cli.quiet);
    match with_threads(cli.threads.map(usize::from), || run(cli, &console)) {
        Ok(code) => code,
        Err(error) => {
            let code = match error {
                Error::Input(_) => 2,
                Error::Stopped(_) => 4,
                Error::Failed(_) => 1,
            };
            console.fail(&error, code);
            code
        }
    }
}

/// Returns the exit code. Only a fit has more than one way to end without an error.
fn run(cli: Cli, console: &Console) -> Result<u8> {
    match cli.command {
        Command::Fit(command) => return command.run(console),
        Command::Pool(command) => return command.run(console),
        Command::Field(command) => return command.run(console),
        Command::Stats(command) => command.run(console)?,
        Command::Simulate(command) => command.run(console)?,
        Command::Gof(command) => command.run(console)?,
        Command::Suggest(command) => command.run(console)?,
        Command::Report(command) => command.run(console)?,
        Command::Table(command) => command.run(console)?,
        Command::Convert(command) => command.run(console)?,
        Command::Terms(command) => command.run(console)?,
    }
    Ok(0)
}
