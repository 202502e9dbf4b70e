//! How to simulate.

use serde::{Deserialize, Serialize};

use crate::error::{Result, refuse};
use crate::family::Proposals;

/// Fewer networks give no range worth comparing with, and more only fill the memory.
const COMPARABLE: std::ops::RangeInclusive<usize> = 20..=100_000;

/// The `[simulation]` table of a settings file. Whatever is left unset is chosen from the chain.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Simulation {
    /// The number of networks. Default 1.
    pub samples: Option<usize>,
    /// Proposals before the first sample of each chain.
    pub burn_in: Option<u64>,
    /// Proposals between samples.
    pub interval: Option<u64>,
    /// How ties are proposed. `Auto` uses closure moves.
    pub sampler: Proposals,
    /// Sample only networks with this many ties, by the IFD sampler.
    pub ties: Option<usize>,
    /// A chain that gets more ties than this has run off.
    pub max_ties: Option<usize>,
    /// The number of chains that share the samples. Default 4, or 2 from a converged fit whose degrees or ties are fixed.
    pub chains: Option<usize>,
    /// The seed of all chains. The library's default is 1.
    pub seed: Option<u64>,
    /// For goodness of fit: measure distances and dyadwise shared partners from this many random nodes.
    pub sources: Option<usize>,
    /// For goodness of fit: lay out the observed network and a simulated one, for the report to draw.
    pub draw: Option<bool>,
    /// The number of nodes, when there is no network file to start from.
    pub(crate) size: Option<u32>,
    /// How many of them are in the first mode, for a two-mode network.
    pub(crate) first_mode: Option<u32>,
}

impl Simulation {
    /// For comparing the data with simulated networks, of which there are `samples` by default.
    pub(super) fn for_comparison(&self, samples: usize) -> Result<Self> {
        let samples = self.samples.unwrap_or(samples);
        if !COMPARABLE.contains(&samples) {
            refuse!("--samples must be from {} to {}, not {samples}", COMPARABLE.start(), COMPARABLE.end());
        }
        Ok(Self { samples: Some(samples), ..self.clone() })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        for (key, value, most) in [
            ("samples", self.samples.map(|samples| samples as u64), 100_000_000),
            ("chains", self.chains.map(|chains| chains as u64), 10_000),
            ("sources", self.sources.map(|sources| sources as u64), u32::MAX.into()),
            ("interval", self.interval, u64::MAX / 4),
        ] {
            if let Some(value) = value.filter(|value| !(1..=most).contains(value)) {
                refuse!("`{key}` must be from 1 to {most}, not {value}");
            }
        }
        if self.ties.is_some() && ![Proposals::Auto, Proposals::Ifd].contains(&self.sampler) {
            refuse!("`ties` holds the number of ties fixed, which only the ifd sampler can do");
        }
        Ok(())
    }
}
