//! Goodness of fit: structural summaries of the observed network against those of simulated ones
//! (Hunter, Goodreau and Handcock 2008).
//!
//! Each measure gets two answers: whether chance explains its misfit (`compare`), and how large that
//! misfit is (`misfit`). Loops count in the model's statistics and in nothing else.

mod assess;
mod compare;
mod degrees;
mod drawing;
mod measure;
mod misfit;
mod mixing;
mod pairs;
mod remote;
mod summary;
mod triads;

pub use assess::goodness_of_fit;
pub(crate) use compare::Row;
pub use compare::{Comparison, Goodness};
pub(crate) use drawing::{Drawing, Sketch};
pub(crate) use measure::Scale;
pub(crate) use mixing::Groups;
