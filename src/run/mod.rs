//! Chains on threads, in memory or in a run folder.

mod chains;
mod estimnet;
pub(crate) mod family;
mod load;

pub use chains::fit;
pub(crate) use chains::{Control, run_chains};
pub(crate) use estimnet::EstimnetOutput;
pub(crate) use load::Study;
