//! How a model is brought to the estimator.

use rand::RngExt;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::family::Generator;

/// An exponential family: a state x has a probability in proportion to exp(θ·g(x)).
///
/// [`fit_family`](crate::fit_family) runs Metropolis–Hastings chains, each step of which picks a site
/// at random and asks for a move there. The moves must be able to reach every state.
///
/// ```
/// use eergm::{Estimation, Family, Trial, Verdict, fit_family};
///
/// /// Tosses of a coin. θ is the log odds of heads.
/// struct Coin;
///
/// impl Family for Coin {
///     type State = Vec<bool>;
///     type Move = usize;
///
///     fn names(&self) -> Vec<String> {
///         vec!["Heads".into()]
///     }
///     fn statistics(&self, tosses: &Vec<bool>) -> Vec<f64> {
///         vec![tosses.iter().filter(|&&heads| heads).count() as f64]
///     }
///     fn sites(&self, tosses: &Vec<bool>) -> usize {
///         tosses.len()
///     }
///     fn propose(&self, tosses: &Vec<bool>, site: usize, trial: &mut Trial) -> Option<usize> {
///         trial.change(0, if tosses[site] { -1.0 } else { 1.0 });
///         Some(site)
///     }
///     fn apply(&self, tosses: &mut Vec<bool>, site: usize) {
///         tosses[site] = !tosses[site];
///     }
/// }
///
/// let tosses = (0..100).map(|toss| toss < 75).collect();
/// let fit = fit_family(&Coin, &[tosses], &Estimation::default())?;
/// assert_eq!(fit.verdict, Verdict::Converged);
/// assert!((fit.terms[0].estimate.unwrap() - 3f64.ln()).abs() < 0.05);
/// # Ok::<(), eergm::Error>(())
/// ```
pub trait Family: Sync {
    /// One observation, and the state of a chain that starts there. It is serialised for checkpoints.
    type State: Clone + Send + Sync + Serialize + DeserializeOwned;
    /// What [`apply`](Self::apply) needs to know of a proposed move.
    type Move;

    /// The name of each statistic. Their indices in this list number them from 0.
    fn names(&self) -> Vec<String>;

    /// g(state), counted from scratch.
    fn statistics(&self, state: &Self::State) -> Vec<f64>;

    /// The number of parts of a state, such as pixels, at which a move can be made. No move may alter it.
    fn sites(&self, state: &Self::State) -> usize;

    /// Proposes a move at a site, and tells `trial` what it would change. `None` stays put.
    ///
    /// Draw random numbers from `trial` alone, so that the seed decides the result.
    fn propose(&self, state: &Self::State, site: usize, trial: &mut Trial) -> Option<Self::Move>;

    /// Makes a move that was accepted.
    fn apply(&self, state: &mut Self::State, accepted: Self::Move);
}

/// A move that is being proposed: its source of random numbers, and the record of its effects.
#[derive(Debug)]
pub struct Trial {
    pub(super) generator: Generator,
    pub(super) changes: Vec<(usize, f64)>,
    pub(super) log_ratio: f64,
}

impl Trial {
    pub(super) fn new(generator: Generator) -> Self {
        Self { generator, changes: vec![], log_ratio: 0.0 }
    }

    /// The move adds `by` to the statistic with this index. Calls for one index add up.
    #[inline]
    pub fn change(&mut self, index: usize, by: f64) {
        self.changes.push((index, by));
    }

    /// Adds to the log of the acceptance ratio. For an uneven proposal, pass the log of the chance of
    /// the way back over that of the way there; for a base measure h, pass ln h(new) − ln h(old).
    #[inline]
    pub fn add_log_ratio(&mut self, log_ratio: f64) {
        self.log_ratio += log_ratio;
    }

    /// A random number from 0 up to, but not including, 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.generator.random()
    }

    /// A random whole number below `bound`.
    ///
    /// # Panics
    /// If `bound` is 0.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        self.generator.random_range(0..bound)
    }

    /// Forgets the last move, and has the family propose the next.
    #[inline(always)]
    pub(super) fn ask<F: Family>(&mut self, family: &F, state: &F::State, site: usize) -> Option<F::Move> {
        self.changes.clear();
        self.log_ratio = 0.0;
        family.propose(state, site, self)
    }
}
