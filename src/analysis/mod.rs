//! What is done with a fitted model: simulation, goodness of fit, suggestions and the likelihood.
//!
//! Each takes a [`Model`](crate::Model) and a [`Fit`](crate::Fit) and returns values; none opens a file.
//! A result depends on its seed, and not on the number of threads.

mod columns;
mod fitted;
pub(crate) mod gof;
mod likelihood;
mod settings;
mod simulate;
mod simulator;
mod suggest;

pub(crate) use fitted::stored_theta;
pub use gof::{Comparison, Goodness, goodness_of_fit};
pub use likelihood::{Likelihood, PathSampling, held_out_likelihood, likelihood};
pub use settings::Simulation;
pub(crate) use simulate::simulate_each;
pub use simulate::{Simulated, SimulatedStatistic, simulate, simulate_at, simulate_fit};
pub(crate) use simulator::Simulator;
pub use suggest::{Suggestion, Suggestions, suggest};
