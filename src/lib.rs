#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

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

pub use analysis::*;
#[cfg(feature = "cli")]
pub use cli::command_line;
#[cfg(fuzzing)]
pub use config::fuzz_settings;
pub use error::{Error, Result};
pub use estimate::{Estimation, Estimator, Update};
pub use family::Proposals;
pub use fields::{Family, Trial};
pub use graph::{Attribute, Kind, Network, View};
pub use inference::{Estimate, Fit, Verdict};
pub use machine::{Monitor, Progress};
pub use model::*;
pub use read::{Format, Source};
pub use report::TermList;
pub use run::family::fit_family;
pub use run::fit;
pub use terms::Term;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
