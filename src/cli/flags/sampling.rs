//! The flags of the `[simulation]` table.

use clap::Args;

use super::values::{choice, count, override_with};
use crate::analysis::Simulation;
use crate::family::{Proposals, fresh_seed};

#[derive(Args)]
#[command(next_help_heading = "Sampling")]
pub(in crate::cli) struct SamplingFlags {
    /// The number of networks
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// The seed of all chains [default: a fresh one]
    #[arg(long)]
    seed: Option<u64>,
    /// Proposals before the first sample [default: until the statistics settle]
    #[arg(long, value_name = "N", value_parser = count)]
    burn_in: Option<u64>,
    /// Proposals between samples [default: until the statistics decorrelate]
    #[arg(long, value_name = "N", value_parser = count)]
    interval: Option<u64>,
    /// auto, ifd, tnt, closure or uniform
    #[arg(long, value_parser = choice::<Proposals>)]
    sampler: Option<Proposals>,
    /// Draw only networks with this many ties
    #[arg(long, value_name = "N")]
    ties: Option<usize>,
    /// Stop with an error beyond this many ties
    #[arg(long, value_name = "N")]
    max_ties: Option<usize>,
    /// The number of chains that share the samples [default: 4, or 2 from a run with --fix]
    #[arg(long, value_name = "N")]
    chains: Option<usize>,
}

impl SamplingFlags {
    /// Also settles the seed.
    pub fn apply(&self, simulation: &mut Simulation) {
        override_with!(self => simulation; samples, seed, burn_in, interval, sampler, ties, max_ties, chains);
        simulation.seed.get_or_insert_with(fresh_seed);
    }
}
