#![doc = include_str!("../README.md")]
#![warn(missing_docs)]
// Only the command line reaches the built-in fields and some file outputs. The default build finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
#[cfg(feature = "cli")]
mod cli;
mod config;
mod error;
mod estimate;
mod family;
mod fields;
mod graph;
mod inference;
mod machine;
mod model;
mod numeric;
mod read;
mod report;
mod run;
mod sampler;
mod store;
mod terms;
mod words;

pub use analysis::{
    Comparison, Goodness, Likelihood, PathSampling, Simulated, SimulatedStatistic, Simulation, Suggestion,
    Suggestions, goodness_of_fit, held_out_likelihood, likelihood, simulate, simulate_at, simulate_fit,
    suggest,
};
#[cfg(feature = "cli")]
pub use cli::run_command;
pub use config::Settings;
#[cfg(fuzzing)]
pub use config::fuzz_settings;
pub use error::{Error, Result};
pub use estimate::{Estimation, Estimator, Update};
pub use family::Proposals;
pub use fields::{Family, Trial};
pub use graph::{Attribute, Kind, Network, View};
pub use inference::{Estimate, Fit, Verdict};
pub use machine::{Monitor, Progress, supervise};
pub use model::{Constraints, Covariate, Fix, Model, Specification};
pub use read::{Format, Source, Spelling};
pub use report::{Report, Table, TableFormat, TermList};
pub use run::{Run, Study, TraceRow, fit, fit_family};
pub use store::{ChainChoice, FolderOptions};
pub use terms::Term;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
