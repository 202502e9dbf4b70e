//! A model with its data, and what can be said of its estimate without sampling.

use serde::{Deserialize, Serialize};

use super::no_mle::NoMle;
use super::random::Generator;
use super::sampler::{Proposals, Sampler};
use super::term_info::TermInfo;
use crate::error::{Result, refuse};
use crate::numeric::{Link, Logit, Matrix, Vector, pseudo_inverse};

/// What can be said about a model's estimate without sampling.
pub(crate) enum Survey {
    /// Why there is none.
    NoMle(Vec<NoMle>),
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

impl Exact {
    /// The estimate of a likelihood that is this regression's, times exp(`constant`). `None` if θ is no optimum, as
    /// when Newton's method was led after a target that is out of reach.
    pub fn at(logit: &Logit, theta: Vector, constant: f64) -> Option<Self> {
        /// In log likelihood: what another step may promise.
        const LEFT_TO_GAIN: f64 = 1e-6;
        let at = logit.evaluate(&theta, Link::Logistic);
        let gain = at.gradient.dot(&(pseudo_inverse(&at.curvature) * &at.gradient));
        let is_level =
            |index: usize| at.gradient[index].powi(2) <= LEFT_TO_GAIN * at.curvature[(index, index)].abs();
        (gain < LEFT_TO_GAIN && (0..theta.len()).all(is_level)).then_some(Self {
            theta,
            information: at.curvature,
            log_likelihood: constant - at.objective,
        })
    }
}

/// Where a chain's second run begins, so that it owes nothing to the observed data.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum SecondStart {
    /// Without any tie that may go.
    Emptied,
    /// At the observed data, which a run at θ = 0 then shuffles.
    Shuffled,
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

/// How a conditional estimate divides the dyads into folds, and the folds among the chains. Checkpoints store it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Folding {
    /// K; and how many of them are fitted, which is one less if the last is held out.
    pub folds: usize,
    pub fitted: usize,
    /// Chains whose numbers differ by a multiple of this have the same folds.
    pub groups: usize,
    /// The maximum pseudo-likelihood estimate, if there is one.
    pub pseudo: Option<Vec<f64>>,
}

impl Folding {
    pub fn per_group(&self) -> usize {
        self.fitted / self.groups
    }

    /// The fold that is this part of this chain.
    pub fn fold_of(&self, chain: usize, part: usize) -> usize {
        chain % self.groups + part * self.groups
    }
}

/// An exponential family with its data, shared by all chains.
pub(crate) trait Problem: Sync {
    fn terms(&self) -> &[TermInfo];

    fn subject(&self) -> Subject {
        Subject::Network
    }

    /// About how many proposals touch every part of the state once.
    fn sweep(&self) -> u64;

    fn second_start(&self) -> SecondStart {
        SecondStart::Shuffled
    }

    /// About how many accepted proposals lead from one state of the sample space to the next.
    fn toggles_per_move(&self) -> f64 {
        1.0
    }

    /// The names of the terms whose infinite weights may keep a chain from some of the sample space.
    fn barrier_names(&self) -> Vec<String> {
        vec![]
    }

    /// B, if the samplers' statistics are B·g and so the model's parameters Bᵀ·θ.
    fn basis(&self) -> Option<Matrix> {
        None
    }

    fn folding(&self) -> Option<Folding> {
        None
    }

    fn survey(&self) -> Survey;

    /// The indices of statistics that are proved to be together at a bound, by a search that is too dear for every survey.
    fn proven_bound(&self) -> Option<Vec<usize>> {
        None
    }

    /// The maximum pseudo-likelihood estimate as an [`Exact`], or why there is none.
    fn pseudo_likelihood(&self) -> Result<Survey> {
        refuse!("the maximum pseudo-likelihood estimate is for networks only")
    }

    /// A chain at the observed data.
    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_>;

    /// The same, for the part of the problem that the chain of this number has.
    fn sampler_of(&self, _chain: usize, generator: Generator) -> Box<dyn Sampler + '_> {
        self.sampler(generator)
    }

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

    fn names_at(&self, indices: &[usize]) -> Vec<String> {
        let names = self.free_names();
        indices.iter().map(|&index| names[index].into()).collect()
    }
}
