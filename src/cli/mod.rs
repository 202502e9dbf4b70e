//! The command line. A subcommand that does more than call the library has a file of its own. Nothing outside this
//! module prints.

mod console;
mod convert;
mod field;
mod fit;
mod flags;
mod simulate;
mod stats;
mod table;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Parser, Subcommand};
use console::Console;
use flags::SamplingFlags;
use serde_json::json;

use crate::analysis::Simulation;
use crate::error::Result;
use crate::machine::{Monitor, with_threads};
use crate::report::{TermList, plain};
use crate::run::Run;
use crate::store::PAGE;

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

const EXITS: &str = "Exit codes: 0 done (converged, conditional, local or pseudo), 2 bad input, 3 no trustworthy estimate, \
                     4 stopped with a checkpoint, 1 anything else.";

#[derive(Subcommand)]
enum Command {
    /// Estimate a model's parameters
    Fit(Box<fit::Command>),
    /// Show what was read, and the observed statistics
    Stats(Box<stats::Stats>),
    /// Combine a run's chains into its result
    Pool {
        /// The run folder
        run: PathBuf,
        /// Pool the chains that have finished, even if others are missing, unfinished or damaged
        #[arg(long)]
        partial: bool,
    },
    /// Draw networks from a fitted or given model
    Simulate(Box<simulate::Simulate>),
    /// Compare simulated networks with the observed one
    #[command(mut_arg("samples", |arg| arg.help("The number of networks [default: 100, or 40 beyond 100,000 ties]")))]
    Gof {
        /// The run folder; gof.json, gof.csv and report.html are written there
        run: PathBuf,
        /// Measure distances and dyadwise shared partners from this many random nodes [default: all, if that is quick]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
        sources: Option<u32>,
        /// Draw the observed network beside a simulated one in the report, which then shows its ties
        #[arg(long)]
        draw: bool,
        #[command(flatten)]
        sampling: SamplingFlags,
    },
    /// Rank the terms that a fitted model lacks
    #[command(mut_arg("samples", |arg| arg.help("The number of networks [default: about 200, or 100 beyond 100,000 ties]")))]
    Suggest {
        /// The run folder; suggest.json and report.html are written there
        run: PathBuf,
        #[command(flatten)]
        sampling: SamplingFlags,
    },
    /// Write a run's report.html again
    Report {
        /// The run folder
        run: PathBuf,
    },
    /// Put models side by side, ready for a paper
    Table(table::Table),
    /// Fit a spin model: an image, or a table of binary samples
    Field(Box<field::Field>),
    /// Turn an EstimNetDirected settings file into TOML
    Convert(convert::Convert),
    /// List the terms that a model can have
    Terms {
        /// Show only terms whose names or description have this word
        word: Option<String>,
        /// Show only terms for this kind of network
        #[arg(long, value_parser = ["directed", "undirected", "two-mode"])]
        kind: Option<String>,
        /// Print the manual's page
        #[arg(long)]
        markdown: bool,
    },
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
    with_threads(cli.threads.map(usize::from), || run(cli.command, &console))
        .unwrap_or_else(|error| console.fail(&error))
}

/// Returns the exit code. Only a fit has more than one way to end without an error.
fn run(command: Command, console: &Console) -> Result<u8> {
    match command {
        Command::Fit(command) => return command.run(console),
        Command::Field(command) => return command.run(console),
        Command::Pool { run, partial } => {
            let mut run = Run::open(run)?;
            let fit = if partial { run.pool_partial(console) } else { run.pool(console) }?;
            return fit::show(&run.store, &fit, json!(fit), fit.to_string(), console);
        }
        Command::Stats(command) => command.run(console)?,
        Command::Simulate(command) => command.run(console)?,
        Command::Table(command) => command.run(console)?,
        Command::Convert(command) => command.run(console)?,
        Command::Gof { run, sources, draw, sampling } => {
            let mut run = Run::open(run)?;
            let stored = &run.study()?.settings().simulation;
            let sources = sources.map(|sources| sources as usize).or(stored.sources);
            let simulation =
                Simulation { sources, draw: draw.then_some(true).or(stored.draw), ..Simulation::default() };
            let goodness = run.goodness_of_fit(&sampling.applied_to(simulation)?, console)?;
            console.notice(&format!("the plots are in {}", run.store.file(PAGE).display()));
            console.result(&goodness, || goodness.to_string())?
        }
        Command::Suggest { run, sampling } => {
            let found = Run::open(run)?.suggest(&sampling.applied_to(Simulation::default())?, console)?;
            console.result(&found, || found.to_string())?
        }
        Command::Report { run } => {
            Run::open(&run)?.write_report(run.join(PAGE))?;
            let path = run.join(PAGE).display().to_string();
            console.result(&json!({"report": path}), || plain(&path) + "\n")?
        }
        Command::Terms { word, kind, markdown } => {
            let list = TermList::new(&word.unwrap_or_default(), kind.as_deref())?;
            console.result(&list, || if markdown { list.markdown() } else { list.to_string() })?
        }
    }
    Ok(0)
}
