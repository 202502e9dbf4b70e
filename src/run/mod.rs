//! A fit from end to end. Settings give a [`Study`]; a [`Run`] of it keeps its chains in memory or in a
//! folder, steps them on threads, pools them, and keeps the results.

mod alternating;
mod chains;
mod estimnet;
mod family;
mod fitting;
mod job;
mod next;
mod page;
mod results;
mod saving;
mod study;
mod table;

pub use chains::fit;
pub(crate) use chains::{CHECKPOINT_EVERY, Chains};
pub(crate) use estimnet::EstimnetOutput;
pub use family::fit_family;
pub use fitting::{Run, TraceRow};
pub(crate) use job::stem;
pub use job::{ChainChoice, FolderOptions};
pub(crate) use results::Pooled;
pub use study::Study;
