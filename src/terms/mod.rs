//! A model's statistics g(x), and how one toggled tie changes them.
//!
//! The catalogue turns each term of a formula into kernels. [`Statistics`] sorts those by cost, so
//! that a sampler can often reject a proposal from the cheap ones and bounds on the rest.

mod arguments;
mod catalogue;
mod curve;
mod formula;
mod kernel;
mod paths;
mod statistics;
mod stratum;
#[cfg(test)]
mod tests;

pub(crate) use catalogue::{CATALOGUE, Entry};
pub(crate) use formula::parse;
pub(crate) use kernel::Toggle;
pub(crate) use statistics::{ChangeStatistic, Statistics};
pub(crate) use stratum::Stratum;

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
