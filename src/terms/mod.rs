//! A model's statistics g(x), and their change statistics: what one added tie adds to them.
//!
//! Text becomes statistics in one direction. `language` parses it, and `operators` finds each call in the `registry`,
//! where `pnet` and `statnet` have declared their terms. Each term comes to a few kernels, and [`Statistics`] sorts
//! those by cost, so that a sampler can often reject a proposal from the cheap ones and bounds on the rest. No file is
//! opened here: covariates are handed in.

mod arguments;
mod assemble;
mod built;
mod changes;
mod context;
mod covariate;
mod curve;
mod declaration;
mod kernel;
pub(crate) mod language;
pub(crate) mod migration;
mod operators;
mod paths;
mod pnet;
mod prelude;
mod projected;
pub(crate) mod registry;
mod side;
mod statistics;
mod statnet;
mod stratum;
mod structure;
mod sums;
mod tally;
mod term;
#[cfg(test)]
mod tests;
mod toggle;

pub(crate) use arguments::Arguments;
pub(crate) use changes::ChangeStatistic;
pub(crate) use context::Context;
pub use covariate::Covariate;
pub(crate) use covariate::{Covariates, DyadValues, Reference};
pub(crate) use declaration::Declaration;
pub(crate) use statistics::Statistics;
pub(crate) use statnet::triads::{TYPES as TRIAD_TYPES, triad_type};
pub(crate) use stratum::Stratum;
pub(crate) use structure::{Trend, Unit};
pub use term::Term;
pub(crate) use toggle::Toggle;
