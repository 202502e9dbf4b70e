//! An exponential family P(x) = exp(θ·g(x)) / Z(θ), as the estimator sees it.
//!
//! Networks and fields both reach the estimator as a [`Problem`] and its [`Sampler`]s, and so only as
//! vectors with an index for each parameter that is estimated.

mod collinearity;
mod diagnostics;
mod no_mle;
mod parts;
mod problem;
mod random;
mod sampler;
mod term_info;

pub(crate) use collinearity::collinear_terms;
pub(crate) use diagnostics::*;
pub(crate) use no_mle::NoMle;
pub(crate) use parts::Parts;
pub(crate) use problem::*;
pub(crate) use random::*;
pub use sampler::Proposals;
pub(crate) use sampler::{
    Batch, Moments, Probing, Sampler, Tally, WORTH_A_THREAD, of_another_model, penalty, restore_value,
    save_value,
};
pub(crate) use term_info::*;
