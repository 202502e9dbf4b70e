//! From the chains' records to estimates, errors and a verdict. Pure functions; nothing is sampled.
//!
//! Data flow one way: [`mod@pool`] gives the numbers, [`verdict`] what they show, and [`reasons`] and [`advice`]
//! put that in words and in things to try. [`summary`] gathers them all in a [`Fit`].

mod advice;
mod decay;
mod fit;
mod own;
mod pool;
mod reasons;
mod summary;
#[cfg(test)]
mod tests;
mod verdict;

pub(crate) use fit::{Advice, ChainSummary, FORMAT};
pub use fit::{Estimate, Fit, Verdict};
pub(crate) use summary::pool;
