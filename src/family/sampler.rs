//! A Metropolis–Hastings chain whose stationary law is exp(θ·g(x)) / Z(θ), driven one batch at a time.

use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};

use super::diagnostics::{Overlap, Runaway};
use super::random::Generator;
use crate::numeric::{Logit, Matrix, Vector};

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

/// Waking another thread takes as long as about a hundred proposals.
pub(crate) const WORTH_A_THREAD: u64 = 500;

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

impl Tally {
    pub(super) fn add(&mut self, other: Self) {
        self.accepted += other.accepted;
        self.imbalance += other.imbalance;
        if let Some((sums, more)) = self.moments.as_mut().zip(other.moments) {
            sums.squares += more.squares;
            sums.events += more.events;
        }
    }
}

/// Sums over accepted changes d.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    /// Σ d·dᵀ
    pub squares: Matrix,
    /// For each index, how often it changed.
    pub events: Vector,
}

impl Moments {
    pub fn zeros(width: usize) -> Self {
        Self { squares: Matrix::zeros(width, width), events: Vector::zeros(width) }
    }

    #[inline(always)]
    pub fn add(&mut self, weight: f64, d: &[(usize, f64)]) {
        crate::numeric::add_outer(&mut self.squares, weight, d);
        d.iter().for_each(|&(index, value)| self.events[index] += weight * f64::from(value != 0.0));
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

/// One chain's state.
pub(crate) trait Sampler: Send {
    /// Makes a batch of Metropolis–Hastings proposals.
    fn advance(&mut self, batch: Batch, tally: &mut Tally);

    /// Tunes the proposals by how the batches since the last tuning went. Only for burn-in.
    fn adapt(&mut self) {}

    /// Another chain of the same model, at its [`SecondStart`](super::SecondStart).
    fn second_start<'a>(&self, generator: Generator) -> Box<dyn Sampler + 'a>
    where
        Self: 'a;

    /// dz, whose mean is 0 at the estimate: g(current) − g(observed). With an estimated decay it is
    /// multiplied by the weights' gradient at the last batch's θ. With missing data, g(observed) is that of
    /// a second chain, which imputes them.
    fn difference(&self) -> &[f64];

    /// Makes [`Sampler::difference`] the score at this θ, whatever θ the last batch had.
    fn score_at(&mut self, _theta: &[f64]) {}

    /// If the chain is several independent ones: each one's weight and dz. The whole's dz is their weighted sum, and
    /// the information that of their covariances.
    fn parts(&self) -> Vec<(f64, &[f64])> {
        vec![]
    }

    /// Proposes about `count` moves and makes none. Each is a choice with one option: its change,
    /// offset by its log Hastings ratio.
    fn probe(&mut self, probing: Probing, count: u64) -> Logit;

    /// Returns to the observed data. The random stream goes on.
    fn reset(&mut self);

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

pub(crate) fn of_another_model() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "it belongs to another model")
}

pub(crate) fn restore_value<T: serde::de::DeserializeOwned>(from: &mut dyn Read) -> io::Result<T> {
    ciborium::from_reader(from).map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error.to_string()))
}
