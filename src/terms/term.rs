//! A statistic that the caller defines.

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
