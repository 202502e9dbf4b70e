//! The command line: one file for each subcommand. Nothing outside this module prints.

mod analysis;
mod console;
mod convert;
mod field;
mod fit;
mod flags;
mod job;
mod pool;
mod progress;
mod stats;
mod terms;

use std::ffi::OsString;
use std::process::ExitCode;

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
    #[command(flatten)]
    Analysis(analysis::Command),
    /// Fit a spin model: an image, or a table of binary samples
    Field(Box<field::Field>),
    /// Turn an EstimNetDirected settings file into TOML
    Convert(convert::Convert),
    /// List the terms that a model can have
    Terms(terms::Terms),
}

/// Runs the `eergm` command with this process's arguments.
#[doc(hidden)]
pub fn command_line() -> ExitCode {
    run_command(std::env::args_os().skip(1)).into()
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
        // An `ExitCode` does not tell its number.
        Ok(code) => (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1),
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

fn run(cli: Cli, console: &Console) -> Result<ExitCode> {
    match cli.command {
        Command::Fit(command) => command.run(console),
        Command::Stats(command) => command.run(console),
        Command::Pool(command) => command.run(console),
        Command::Analysis(command) => command.run(console),
        Command::Field(command) => command.run(console),
        Command::Convert(command) => command.run(console),
        Command::Terms(command) => command.run(console),
    }
}
