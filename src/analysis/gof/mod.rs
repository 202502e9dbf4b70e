//! Goodness of fit: structural summaries of the observed network against those of simulated ones.
//!
//! Loops count in the model's statistics and in nothing else.

mod compare;
mod measure;
mod pairs;
mod summary;
mod triads;

pub(crate) use compare::{Comparison, Goodness, Row, compare};
pub(crate) use measure::{Measure, Scale};
pub(crate) use summary::Summariser;
