//! One chain's way to the estimate. This module sees samplers and vectors, never a graph.
//!
//! The maximum likelihood estimate solves E[g] = g(observed). With dz = g(current) − g(observed), every [`Chain`]
//! follows one schedule, each stage in a file that opens with its thresholds:
//!
//! 1. *start*: contrastive divergence gives a first θ.
//! 2. *estimate*: Equilibrium Expectation (EE) moves θ against dz. The mean θ over a window is the EE estimate.
//! 3. *meet*: EE goes on until a second start, which follows at its θ, agrees with the first.
//! 4. *refine*: Newton steps correct θ while the feedback is weakened.
//! 5. *check*: both starts run at a fixed θ, which confirms the estimate and measures the covariance of g.
//!
//! If one of 3 to 5 fails, a short run at the EE estimate gathers the *evidence* instead.
//!
//! A *sweep* is as many proposals as there are ties. The schedule is private: others see a chain's [`Record`] and
//! its [`Trace`], and store the rest as bytes that only this module reads.

mod agreement;
mod boundary;
mod chain;
mod draws;
mod equilibration;
mod iterates;
mod newton;
mod plan;
mod record;
mod settings;
mod stages;
mod start;
mod starts;
#[cfg(test)]
mod tests;
mod trace;
mod update;

pub(crate) use chain::Chain;
pub(crate) use plan::{LEAST_DRAWS, Plan, least_budget};
#[cfg(test)]
pub(crate) use record::PartSeries;
pub(crate) use record::{Checked, Ending, Obstacle, PHASES, Record, Spent, T_RATIO_LIMIT, Window};
pub(crate) use settings::MOST_CHAINS;
pub use settings::{Estimation, Estimator, Update};
pub(crate) use starts::Starts;
pub(crate) use trace::Trace;
pub(crate) use update::ifd_step;
