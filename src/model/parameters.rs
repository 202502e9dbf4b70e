//! The map from the estimated parameters θ to the statistics' weights η, in P(x) ∝ exp(η(θ)·g(x)).
//!
//! A sampler sees η alone. The estimator sees θ, and the score ∇η(θ)ᵀ·(g − g(observed)), whose
//! covariance is the information (Hunter and Handcock 2006).
//!
//! | a statistic that is | has the weight |
//! |---|---|
//! | estimated | its parameter |
//! | an offset | as given |
//! | at a bound, or an infinite offset | ±[`INFINITE_WEIGHT`] |
//! | constant | 0 |

use crate::family::TermInfo;
use crate::terms::ChangeStatistic;

/// Stands for ∞, which times a change statistic of 0 would be NaN. No finite term outweighs it, while
/// it leaves the rounding error of a change that should be 0 without effect.
pub(crate) const INFINITE_WEIGHT: f64 = 1e12;

#[derive(Debug, Clone)]
pub(crate) struct Parameters {
    /// For each index in θ, the number of the statistic that it weighs.
    numbers: Vec<usize>,
    /// η and its gradient, as far as they do not depend on θ.
    base: Weights,
}

/// η and its gradient at one θ, by the statistics' numbers.
#[derive(Debug, Clone)]
pub(crate) struct Weights {
    pub values: Vec<f64>,
    /// The index of the parameter that a weight depends on, and its derivative; 0 if there is none.
    gradient: Vec<(usize, f64)>,
}

impl Parameters {
    /// `numbers` has the statistic of each term.
    pub fn new(terms: &[TermInfo], numbers: &[usize]) -> Self {
        let mut base = Weights { values: vec![0.0; numbers.len()], gradient: vec![(0, 0.0); numbers.len()] };
        let mut estimated = vec![];
        for (term, &number) in terms.iter().zip(numbers) {
            if term.is_estimated() {
                base.gradient[number] = (estimated.len(), 1.0);
                estimated.push(number);
            } else {
                let infinite = term.infinite.map(|sign| f64::from(sign) * INFINITE_WEIGHT);
                base.values[number] = infinite.or(term.fixed).unwrap_or(0.0);
            }
        }
        Self { numbers: estimated, base }
    }

    /// The length of θ.
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Whether η is θ, so that the gradient can be ignored.
    pub fn is_identity(&self) -> bool {
        self.numbers.iter().copied().eq(0..self.base.values.len())
    }

    /// The index of the parameter that is this statistic's weight.
    pub fn index(&self, number: usize) -> Option<usize> {
        self.numbers.iter().position(|&known| known == number)
    }

    /// Gives a statistic that is not estimated the weight −∞.
    pub fn rule_out(&mut self, number: usize) {
        self.base.values[number] = -INFINITE_WEIGHT;
    }

    /// The weights at θ = 0: those of the statistics that are not estimated.
    pub fn held_weights(&self) -> &Weights {
        &self.base
    }

    /// Brings weights from [`Parameters::held_weights`] to this θ, which may have infinite values.
    #[inline]
    pub fn weigh(&self, theta: &[f64], weights: &mut Weights) {
        assert_eq!(theta.len(), self.len());
        for (&number, &value) in self.numbers.iter().zip(theta) {
            weights.values[number] = finite_weight(value);
        }
    }

    pub fn weights(&self, theta: &[f64]) -> Weights {
        let mut weights = self.base.clone();
        self.weigh(theta, &mut weights);
        weights
    }
}

impl Weights {
    /// ∇ηᵀ times a sparse vector of statistics. An index may occur more than once.
    #[inline]
    pub fn project(&self, changes: &[ChangeStatistic], projected: &mut Vec<(usize, f64)>) {
        projected.clear();
        for &(number, change) in changes {
            let (index, slope) = self.gradient[number];
            if slope != 0.0 {
                projected.push((index, slope * change));
            }
        }
    }

    /// ∇ηᵀ times a value for each statistic.
    pub fn project_all(&self, statistics: &[f64], projected: &mut [f64]) {
        projected.fill(0.0);
        for (&(index, slope), value) in self.gradient.iter().zip(statistics) {
            if slope != 0.0 {
                projected[index] += slope * value;
            }
        }
    }
}

/// The value, or its stand-in if it is infinite.
pub(super) fn finite_weight(value: f64) -> f64 {
    if value.is_infinite() { INFINITE_WEIGHT.copysign(value) } else { value }
}
