//! A model with its data, and what can be said of its estimate without sampling.

use super::random::Generator;
use super::sampler::{Proposals, Sampler};
use super::term_info::TermInfo;
use crate::error::{Result, refuse};
use crate::numeric::{Matrix, Vector};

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
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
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

    /// Whether samplers have a second replica, which a run at θ = 0 turns into an independent start.
    fn has_two_starts(&self) -> bool {
        false
    }

    fn survey(&self) -> Survey;

    /// The maximum pseudo-likelihood estimate as an [`Exact`], or why there is none.
    fn pseudo_likelihood(&self) -> Result<Survey> {
        refuse!("the maximum pseudo-likelihood estimate is for networks only")
    }

    /// A chain at the observed data.
    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_>;

    /// The index of the statistic that these proposals hold fixed, if they hold one.
    fn held_index(&self, _proposals: Proposals) -> Result<Option<usize>> {
        Ok(None)
    }

    /// About how much memory one running chain takes.
    fn bytes_per_chain(&self) -> u64 {
        0
    }

    /// The names of the estimated terms, by index.
    fn free_names(&self) -> Vec<&str> {
        self.terms().iter().filter(|term| term.is_estimated()).map(|term| term.name.as_str()).collect()
    }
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
