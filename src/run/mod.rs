//! A fit from end to end. Settings give a [`Study`]; a [`Run`] of it keeps its chains in memory or in a
//! folder. A `Job` of either, or of a field, steps the chains on threads and pools them.

mod alternating;
mod chains;
mod estimnet;
mod fitting;
mod job;
mod loading;
mod migration;
mod next;
mod page;
mod plain;
mod results;
mod saving;
mod study;
mod table;

pub(crate) use chains::{Chains, plan_for};
pub(crate) use estimnet::EstimnetOutput;
pub use fitting::{Run, TraceRow};
pub use job::{ChainChoice, FolderOptions};
pub(crate) use job::{Job, stem};
pub use plain::{fit, fit_family};
pub(crate) use results::conclude;
pub use study::Study;
