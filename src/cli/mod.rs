//! The command line: one file for each subcommand. Nothing outside this module prints.

mod analysis;
mod console;
mod convert;
mod field;
mod fit;
mod flags;
mod job;
mod launcher;
mod pool;
mod progress;
mod stats;
mod terms;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use console::Console;

use crate::error::{Error, Result};
use crate::inference::Verdict;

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

const EXITS: &str = "Exit codes: 0 done (converged or local), 2 bad input, 3 no trustworthy estimate, \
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
    let cli = Cli::parse();
    let console = Console::new(cli.json, cli.quiet);
    run(cli, &console).unwrap_or_else(|error| {
        let code = match error {
            Error::Input(_) => 2,
            Error::Stopped(_) => 4,
            Error::Failed(_) => 1,
        };
        console.fail(&error, code);
        ExitCode::from(code)
    })
}

fn run(cli: Cli, console: &Console) -> Result<ExitCode> {
    let threads = cli.threads.map_or_else(launcher::allotted_cpus, usize::from);
    let started = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
    started.map_err(|error| Error::Failed(format!("cannot start {threads} threads: {error}")))?;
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

fn exit_code(verdict: Verdict) -> ExitCode {
    if verdict <= Verdict::Local { ExitCode::SUCCESS } else { ExitCode::from(3) }
}
