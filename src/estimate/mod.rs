//! One chain's way to the estimate. This module sees samplers and vectors, never a graph.
//!
//! The maximum likelihood estimate solves E[g] = g(observed). With dz = g(current) − g(observed), a
//! [`Chain`] goes through these [`stages`], each in a file that opens with its thresholds:
//!
//! 1. *start*: contrastive divergence gives a first θ.
//! 2. *estimate*: Equilibrium Expectation (EE) moves θ against dz while ordinary proposals run.
//!    The mean θ over a window is the EE estimate.
//! 3. *settle*: EE goes on with closure moves until the observed network is forgotten.
//! 4. *refine*: Newton steps correct θ while the feedback is weakened.
//! 5. *check*: a run at fixed θ confirms the estimate and measures the covariance of g.
//! 6. *approach*: a second run must reach the same statistics from an empty network.
//!
//! If one of 3 to 6 fails, a short run at the EE estimate gathers the *evidence* instead.
//!
//! A *sweep* is as many proposals as there are ties. The state of a chain is open to the crate so that
//! `store::schema` can mirror it; nothing else outside this module should touch it.

pub(crate) mod boundary;
pub(crate) mod chain;
pub(crate) mod equilibration;
pub(crate) mod forgetting;
pub(crate) mod legs;
pub(crate) mod newton;
pub(crate) mod observer;
mod plan;
pub(crate) mod record;
mod replicas;
mod settings;
pub(crate) mod stages;
#[cfg(test)]
mod tests;
pub(crate) mod trace;
pub(crate) mod update;

pub(crate) use chain::{Chain, PHASES};
pub(crate) use plan::{LEAST_DEFAULT_BUDGET, Plan};
pub(crate) use record::{Checked, Ending, Obstacle, Record, T_RATIO_LIMIT, Window};
pub(crate) use settings::MOST_CHAINS;
pub use settings::{Estimation, Estimator, Update};
pub(crate) use trace::Trace;
pub(crate) use update::ifd_step;
