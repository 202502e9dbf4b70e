//! An exponential family P(x) = exp(θ·g(x)) / Z(θ), as the estimator sees it.
//!
//! Networks and fields both reach the estimator as a [`Problem`] and its [`Sampler`]s, and so only as
//! vectors with an index for each parameter that is estimated.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::numeric::{Logit, Matrix, Vector, mean};

pub(crate) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// A random stream that depends on the seed and its number alone, and overlaps no other.
pub(crate) fn stream(seed: u64, number: usize) -> Generator {
    let mut generator = Generator::seed_from_u64(seed);
    (0..number).for_each(|_| generator.jump());
    generator
}

/// A seed for a run that was given none; short enough to type.
pub(crate) fn fresh_seed() -> u64 {
    RandomState::new().hash_one(std::process::id()) % 1_000_000_000
}

/// A word as a number below `bound`. The bias is under `bound / 2⁶⁴`.
#[inline(always)]
pub(crate) fn scaled(word: u64, bound: usize) -> usize {
    ((u128::from(word) * bound as u128) >> 64) as usize
}

/// How a network sampler proposes ties to add and delete.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Proposals {
    /// Tie/no-tie, which also draws from the pairs that the terms single out.
    #[default]
    Auto,
    /// Improved fixed density: additions and deletions take turns.
    Ifd,
    /// Half deletions of a random tie, half additions of a random pair.
    Tnt,
    /// `Auto`, with additions that close two-paths and return arcs.
    Closure,
    /// Toggles of a random pair.
    Uniform,
}

/// One statistic of a model, in the order asked for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct TermInfo {
    pub name: String,
    pub observed: f64,
    /// The parameter's value, if it is not estimated.
    pub fixed: Option<f64>,
}

/// What can be said about a model's estimate without sampling.
pub(crate) enum Survey {
    /// Why there is none.
    NoMle(Vec<String>),
    Exact(Exact),
    NeedsSampling,
}

#[derive(Debug, Clone)]
pub(crate) struct Exact {
    pub theta: Vector,
    /// The covariance of the statistics at `theta`.
    pub information: Matrix,
    pub log_likelihood: f64,
}

/// What a model is of, as far as the schedule and the verdict depend on it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Subject {
    #[default]
    Network,
    /// Any other data that are observed in full.
    Field,
    /// A model with hidden units. Many θ fit equally well, so there is none to confirm or to pool.
    Latent,
}

/// An exponential family with its data, shared by all chains.
pub(crate) trait Problem: Sync {
    fn terms(&self) -> &[TermInfo];

    fn subject(&self) -> Subject {
        Subject::Network
    }

    /// About how many proposals touch every part of the state once.
    fn sweep(&self) -> u64;

    fn survey(&self) -> Survey;

    /// A chain at the observed data.
    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_>;

    /// The place of the statistic that these proposals hold fixed, if they hold one.
    fn held_index(&self, _proposals: Proposals) -> Result<Option<usize>> {
        Ok(None)
    }

    /// About how much memory one running chain takes.
    fn bytes_per_chain(&self) -> u64 {
        0
    }

    /// The names of the estimated terms, by place.
    fn free_names(&self) -> Vec<&str> {
        self.terms().iter().filter(|term| term.fixed.is_none()).map(|term| term.name.as_str()).collect()
    }
}

/// Some proposals to make at one θ.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub theta: &'a [f64],
    pub size: u64,
    pub proposals: Proposals,
    /// The covariance of θ's jitter, for the Ceperley–Dewing penalty.
    pub jitter: Option<&'a Matrix>,
}

/// What batches did, summed until the caller clears it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub accepted: u64,
    /// Deletions tried less additions tried, under IFD.
    pub imbalance: i64,
    /// `None` if the caller has no use for them.
    pub moments: Option<Moments>,
}

/// Sums over accepted changes d.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    /// Σ d·dᵀ
    pub squares: Matrix,
    /// For each place, how often it changed.
    pub events: Vector,
}

impl Moments {
    pub fn zeros(width: usize) -> Self {
        Self { squares: Matrix::zeros(width, width), events: Vector::zeros(width) }
    }

    #[inline(always)]
    pub fn add(&mut self, weight: f64, d: &[(usize, f64)]) {
        crate::numeric::add_outer(&mut self.squares, weight, d);
        d.iter().for_each(|&(place, value)| self.events[place] += weight * f64::from(value != 0.0));
    }
}

/// A greater penalty can freeze the chain. θ then drifts, which counts as jitter and raises the penalty.
const MOST_PENALTY: f64 = 2.0;

/// Half the variance that θ's jitter gives the log probability ratio of a change.
pub(crate) fn penalty(jitter: &Matrix, d: impl Iterator<Item = (usize, f64)> + Clone) -> f64 {
    let variance: f64 =
        d.clone().flat_map(|(i, a)| d.clone().map(move |(j, b)| a * b * jitter[(i, j)])).sum();
    (variance / 2.0).min(MOST_PENALTY)
}

/// Which moves to try without making them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Probing {
    /// As the chain would propose them, for contrastive divergence.
    Ordinary,
    /// As varied as possible, to learn which statistics can move apart.
    Varied,
}

/// How much of the observed data a state still holds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Overlap {
    /// The share of observed ties that are present.
    pub share: f64,
    /// The share that a chain which had forgotten them would have by chance.
    pub by_chance: f64,
}

impl Overlap {
    pub fn mean<'a>(memories: impl Iterator<Item = &'a Self>) -> Option<Self> {
        let (shares, chances): (Vec<f64>, Vec<f64>) =
            memories.map(|memory| (memory.share, memory.by_chance)).unzip();
        (!shares.is_empty()).then(|| Self { share: mean(&shares), by_chance: mean(&chances) })
    }

    /// The excess over chance, in units of what counts as forgotten. The chance share is only
    /// approximate, so the allowance grows with it.
    pub fn excess(self) -> f64 {
        (self.share - self.by_chance) / (0.04 + 0.25 * self.by_chance.min(1.0 - self.by_chance))
    }
}

/// Where a chain has run off to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Runaway {
    Empty,
    Full,
    Clique,
}

impl Runaway {
    pub fn destination(self) -> &'static str {
        match self {
            Self::Empty => "an empty network",
            Self::Full => "a full network",
            Self::Clique => "a clique-like network",
        }
    }
}

/// One chain's state.
pub(crate) trait Sampler {
    /// Makes a batch of Metropolis–Hastings proposals.
    fn advance(&mut self, batch: Batch, tally: &mut Tally);

    /// g(current) − g(observed).
    fn difference(&self) -> &[f64];

    /// Proposes about `count` moves and makes none. Each is a choice with one option: its change,
    /// offset by its log Hastings ratio.
    fn probe(&mut self, probing: Probing, count: u64) -> Logit;

    /// Returns to the observed data. The random stream goes on.
    fn reset(&mut self);

    /// Deletes every tie that may go, if the state is a network.
    fn empty(&mut self) {}

    /// For the observed data as a whole, then for parts that are slow to change. Empty for a model
    /// that cannot tell.
    fn overlap(&self) -> Vec<Overlap> {
        vec![]
    }

    fn runaway(&self) -> Option<Runaway> {
        None
    }

    /// The current ties, if the state is a network.
    fn ties(&self) -> &[crate::graph::Tie] {
        &[]
    }

    /// Writes all that the chain's future depends on.
    fn save(&self, out: &mut dyn Write) -> io::Result<()>;

    fn restore(&mut self, from: &mut dyn Read) -> io::Result<()>;
}

/// Writes a value as CBOR, which keeps floating-point numbers exactly and names its fields.
pub(crate) fn save_value(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    ciborium::into_writer(value, out).map_err(|error| match error {
        ciborium::ser::Error::Io(error) => error,
        other => io::Error::other(other.to_string()),
    })
}

pub(crate) fn restore_value<T: serde::de::DeserializeOwned>(from: &mut dyn Read) -> io::Result<T> {
    ciborium::from_reader(from).map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error.to_string()))
}

/// The reason for `no-mle` when the observed value of some combination of terms cannot be exceeded.
pub(crate) fn at_bound(names: &[&str]) -> String {
    match names {
        [name] => format!(
            "{name} is at its bound: no data could have a more extreme value, so its estimate is infinite. \
             Drop the term, or hold it fixed with an offset."
        ),
        _ => format!(
            "{} are together at a bound, as when every tie or no tie is of some kind, so their estimates are \
             infinite. Drop one of them, hold it fixed with an offset, or merge small categories.",
            crate::words::listed(names)
        ),
    }
}
