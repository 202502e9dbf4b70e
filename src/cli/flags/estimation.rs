//! The flags of the `[estimation]` table.

use clap::Args;

use super::{choice, count, override_with};
use crate::error::Result;
use crate::estimate::{Estimation, Estimator, Update};
use crate::family::Proposals;

#[derive(Args)]
#[command(next_help_heading = "Estimation", allow_negative_numbers = true)]
pub(in crate::cli) struct EstimationFlags {
    /// mle, or mple for the quick but less trustworthy maximum pseudo-likelihood estimate [default: mle]
    #[arg(long, value_parser = choice::<Estimator>)]
    estimate: Option<Estimator>,
    /// The seed of all chains [default: a fresh one, which the run records]
    #[arg(long)]
    seed: Option<u64>,
    /// The number of independent chains, each with two starts [default: 2]
    #[arg(long, value_name = "N")]
    chains: Option<usize>,
    /// The estimate's Monte Carlo error as a share of its standard error, if less than the default [default: 0.055]
    #[arg(long, value_name = "SHARE")]
    precision: Option<f64>,
    /// Each chain's budget of proposals
    #[arg(long, value_name = "N", value_parser = count)]
    max_proposals: Option<u64>,
    /// auto, ifd, tnt, closure or uniform
    #[arg(long, value_parser = choice::<Proposals>)]
    sampler: Option<Proposals>,
    /// auto, damped, sign, proportional, adaptive, younes, or cd to stop at the start
    #[arg(long, value_parser = choice::<Update>)]
    update: Option<Update>,
    /// The update rule's rate
    #[arg(long, value_name = "RATE")]
    learning_rate: Option<f64>,
    /// The rate after burn-in
    #[arg(long, value_name = "RATE")]
    final_learning_rate: Option<f64>,
    /// The least |θ| that the rules scale their steps by [default: 0.01 with a learning rate, else from the data]
    #[arg(long, value_name = "C")]
    min_theta: Option<f64>,
    /// The adaptive rule's aim for sd θ / |θ| [default: 0.01]
    #[arg(long, value_name = "SHARE")]
    jitter: Option<f64>,
    /// The gain of the ifd sampler's Arc update [default: 0.1]
    #[arg(long, value_name = "K")]
    ifd_gain: Option<f64>,
    /// Apply the Ceperley–Dewing penalty for θ's jitter
    #[arg(long)]
    penalty: bool,
    /// Proposals between updates
    #[arg(long, value_name = "N", value_parser = count)]
    proposals_per_step: Option<u64>,
    /// The number of updates [default: until the statistics match]
    #[arg(long, value_name = "N", value_parser = count)]
    steps: Option<u64>,
    /// Steps left out of the estimate [default: half]
    #[arg(long, value_name = "N", value_parser = count)]
    burn_in: Option<u64>,
    /// Steps between rows of the trace
    #[arg(long, value_name = "N", value_parser = count)]
    trace_every: Option<u64>,
}

impl EstimationFlags {
    pub fn apply(&self, estimation: &mut Estimation) -> Result<()> {
        override_with!(self => estimation; seed, chains, precision, max_proposals, sampler, update, learning_rate);
        override_with!(self => estimation; final_learning_rate, min_theta, jitter, ifd_gain, proposals_per_step);
        override_with!(self => estimation; steps, burn_in, trace_every, estimate);
        estimation.penalty |= self.penalty;
        estimation.validate()
    }
}
