//! A model's statistics g(x), and their change statistics: what one added tie adds to them.
//!
//! Text becomes statistics in one direction. `formula` reads a list of this program's terms, which `catalogue`
//! defines; `language` reads R, whose terms `statnet` defines. `assemble` joins them. Each term comes to a few
//! kernels, and [`Statistics`] sorts those by cost, so that a sampler can often reject a proposal from the cheap
//! ones and bounds on the rest. No file is opened here: covariates are handed in.

mod arguments;
mod assemble;
mod built;
mod catalogue;
mod changes;
mod covariate;
mod curve;
mod formula;
mod given;
mod kernel;
pub(crate) mod language;
mod operators;
mod paths;
mod projected;
mod setting;
mod statistics;
mod statnet;
mod stratum;
mod structure;
mod tally;
#[cfg(test)]
mod tests;
mod toggle;

pub(crate) use assemble::{Request, assemble};
pub(crate) use catalogue::{CATALOGUE, Entry};
pub(crate) use changes::ChangeStatistic;
pub use covariate::Covariate;
pub(crate) use covariate::{Covariates, DyadValues};
pub(crate) use formula::{parse, pieces};
pub(crate) use given::Given;
pub(crate) use language::summands;
pub(crate) use setting::Setting;
pub(crate) use statistics::Statistics;
pub(crate) use statnet::{DEFINITIONS, Definition};
pub(crate) use stratum::Stratum;
pub(crate) use structure::{Trend, Unit};
pub(crate) use toggle::Toggle;

use crate::graph::View;

/// A network statistic of your own, for [`Model::with`](crate::Model::with).
///
/// The two methods must agree: adding a tie raises `value` by `change`.
pub trait Term: Send + Sync {
    /// The statistic of a whole network.
    fn value(&self, network: &View) -> f64;

    /// What the statistic gains when the tie is added to `network`, which does not contain it.
    /// An undirected tie has its lower node first.
    fn change(&self, network: &View, from: u32, to: u32) -> f64;
}
