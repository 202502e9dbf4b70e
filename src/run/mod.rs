//! A fit from end to end. Settings give a [`Study`]; a [`Run`] of it keeps its chains in memory or in a folder.
//! [`fit_chains`] steps those, or a field's, on threads, and pools them.

mod alternating;
mod analyses;
mod chains;
mod estimnet;
mod fitting;
mod loading;
mod migration;
mod next;
mod page;
mod results;
mod saving;
mod study;

pub use analyses::TraceRow;
pub use chains::{fit, fit_family};
pub(crate) use chains::{fit_chains, plan_for};
pub(crate) use estimnet::EstimnetOutput;
pub use fitting::Run;
pub(crate) use results::conclude;
pub use study::Study;
