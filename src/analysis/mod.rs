//! What is done with a fitted model: simulation, goodness of fit and the likelihood.

pub(crate) mod gof;
pub(crate) mod likelihood;
mod settings;
mod simulate;

pub use settings::Simulation;
pub(crate) use simulate::Simulator;
pub use simulate::simulate;
