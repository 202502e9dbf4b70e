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
//! | the k-th count under a term with coefficient c and decay α | c·(1 + r + … + rᵏ⁻¹), where r = 1 − exp(−α) |

use std::ops::Range;

use crate::family::{DECAYS, TermInfo};
use crate::numeric::{Matrix, dot};
use crate::terms::ChangeStatistic;

/// Stands for ∞, which times a change statistic of 0 would be NaN. No finite term outweighs it, while
/// it leaves the rounding error of a change that should be 0 without effect.
pub(crate) const INFINITE_WEIGHT: f64 = 1e12;

/// Most published decays are between 0 and 1, and a model is the likelier to be degenerate the higher it is.
const STARTING_DECAY: f64 = 0.5;

#[derive(Debug, Clone)]
pub(crate) struct Parameters {
    /// For each index in θ, the number of the statistic that it is the weight of; `None` for a curve's.
    numbers: Vec<Option<usize>>,
    /// The index of each curve's coefficient, which its decay follows, and the numbers of its counts.
    curves: Vec<(usize, Range<usize>)>,
    /// η and its gradient, as far as they do not depend on θ.
    base: Weights,
}

/// η and its gradient at one θ, by the statistics' numbers.
#[derive(Debug, Clone)]
pub(crate) struct Weights {
    pub values: Vec<f64>,
    gradient: Vec<Gradient>,
    /// The indices that are [centred](super::centring), each with the multiples of all that it stands for.
    centring: Vec<(usize, Vec<f64>)>,
}

/// Of one weight.
#[derive(Debug, Clone, Copy)]
enum Gradient {
    Zero,
    /// It is the parameter of this index.
    Unit(usize),
    /// Its derivatives by the coefficient of this index, and by the decay after it.
    Curve(usize, [f64; 2]),
}

impl Parameters {
    /// `numbers` has the statistic of each term; for both terms of a curve, the first of its `counts`.
    pub fn new(terms: &[TermInfo], numbers: &[usize], counts: &[Range<usize>], statistics: usize) -> Self {
        let (values, gradient) = (vec![0.0; statistics], vec![Gradient::Zero; statistics]);
        let mut map =
            Self { numbers: vec![], curves: vec![], base: Weights { values, gradient, centring: vec![] } };
        for (term, &number) in terms.iter().zip(numbers) {
            let index = map.numbers.len();
            match counts.iter().find(|counts| counts.start == number) {
                _ if !term.is_estimated() => {
                    let infinite = term.infinite.map(|sign| f64::from(sign) * INFINITE_WEIGHT);
                    map.base.values[number] = infinite.or(term.fixed).unwrap_or(0.0);
                }
                Some(counts) => {
                    map.curves.extend((!term.decay).then(|| (index, counts.clone())));
                    map.numbers.push(None);
                }
                None => {
                    map.base.gradient[number] = Gradient::Unit(index);
                    map.numbers.push(Some(number));
                }
            }
        }
        map
    }

    /// The map for the same statistics, after some terms were held.
    pub fn revised(&self, terms: &[TermInfo], numbers: &[usize]) -> Self {
        let counts: Vec<_> = self.counts_under_curves().collect();
        Self::new(terms, numbers, &counts, self.base.values.len())
    }

    /// The length of θ.
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Whether η is θ, so that the gradient can be ignored.
    pub fn is_identity(&self) -> bool {
        self.base.centring.is_empty()
            && self.numbers.iter().copied().eq((0..self.base.values.len()).map(Some))
    }

    pub(super) fn centre(&mut self, centring: Vec<(usize, Vec<f64>)>) {
        self.base.centring = centring;
    }

    /// The matrix that centres the statistics, if any is centred.
    pub fn basis(&self) -> Option<Matrix> {
        let multiple = |row: usize, column: usize| {
            let centred = self.base.centring.iter().find(|(index, _)| *index == row);
            centred.map_or(f64::from(row == column), |(_, multiples)| multiples[column])
        };
        (!self.base.centring.is_empty()).then(|| Matrix::from_fn(self.len(), self.len(), multiple))
    }

    /// Of values by number, that of an estimated statistic, centred if it is.
    pub fn centred(&self, number: usize, values: &[f64]) -> f64 {
        let centred = self.base.centring.iter().find(|(index, _)| self.numbers[*index] == Some(number));
        let Some((_, multiples)) = centred else { return values[number] };
        self.own_numbers().map(|(index, own)| values[own] * multiples[index]).sum()
    }

    /// Each index in θ that is one statistic's weight, with that statistic's number.
    fn own_numbers(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.numbers.iter().enumerate().filter_map(|(index, &number)| Some((index, number?)))
    }

    pub fn is_curved(&self) -> bool {
        !self.curves.is_empty()
    }

    /// The index of the parameter that is this statistic's weight.
    pub fn index(&self, number: usize) -> Option<usize> {
        self.numbers.iter().position(|&known| known == Some(number))
    }

    pub fn counts_under_curves(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.curves.iter().map(|(_, counts)| counts.clone())
    }

    pub fn decay_indices(&self) -> Vec<usize> {
        self.curves.iter().map(|(coefficient, _)| coefficient + 1).collect()
    }

    /// A θ at which the gradient gives each term its own statistic: for a curve, that at the starting decay,
    /// and its derivative.
    pub fn nominal_theta(&self) -> Vec<f64> {
        let mut theta = vec![1.0; self.len()];
        self.decay_indices().into_iter().for_each(|index| theta[index] = STARTING_DECAY);
        theta
    }

    /// Gives a statistic that is not estimated the weight −∞.
    pub fn rule_out(&mut self, number: usize) {
        self.base.values[number] = -INFINITE_WEIGHT;
    }

    /// The weights at θ = 0: those of the statistics that are not estimated.
    pub fn held_weights(&self) -> &Weights {
        &self.base
    }

    /// Each of those as its finite part and its multiple of ∞.
    pub fn held_parts(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let parts = |&weight: &f64| {
            if weight.abs() == INFINITE_WEIGHT { (0.0, weight.signum()) } else { (weight, 0.0) }
        };
        self.base.values.iter().map(parts)
    }

    /// Brings weights from [`Parameters::held_weights`] to this θ, which may have infinite values.
    #[inline]
    pub fn weigh(&self, theta: &[f64], weights: &mut Weights) {
        assert_eq!(theta.len(), self.len());
        self.own_numbers().for_each(|(index, number)| weights.values[number] = finite_weight(theta[index]));
        for (centred, multiples) in &self.base.centring {
            for (index, number) in self.own_numbers().filter(|(index, _)| index != centred) {
                weights.values[number] += theta[*centred] * multiples[index];
            }
        }
        for (index, counts) in &self.curves {
            let coefficient = finite_weight(theta[*index]);
            for (number, [sum, slope]) in counts.clone().zip(geometric_sums(theta[index + 1])) {
                weights.values[number] = coefficient * sum;
                weights.gradient[number] = Gradient::Curve(*index, [sum, coefficient * slope]);
            }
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
            match (self.gradient[number], &mut projected[..]) {
                (Gradient::Zero, _) => {}
                (Gradient::Unit(index), _) => projected.push((index, change)),
                // A curve's counts come in a run, and can be many.
                (Gradient::Curve(index, slopes), [.., coefficient, decay]) if decay.0 == index + 1 => {
                    coefficient.1 += slopes[0] * change;
                    decay.1 += slopes[1] * change;
                }
                (Gradient::Curve(index, slopes), _) => {
                    projected.extend((index..).zip(slopes.map(|slope| slope * change)))
                }
            }
        }
        let plain = projected.len();
        for (centred, multiples) in &self.centring {
            let change = projected[..plain].iter().map(|&(index, change)| multiples[index] * change).sum();
            projected.push((*centred, change));
        }
        for (centred, _) in &self.centring {
            projected[..plain].iter_mut().filter(|own| own.0 == *centred).for_each(|own| own.1 = 0.0);
        }
    }

    /// ∇ηᵀ times a value for each statistic.
    pub fn project_all(&self, statistics: &[f64], projected: &mut [f64]) {
        projected.fill(0.0);
        for (&gradient, &value) in self.gradient.iter().zip(statistics) {
            match gradient {
                Gradient::Zero => {}
                Gradient::Unit(index) => projected[index] = value,
                Gradient::Curve(index, slopes) => {
                    (index..).zip(slopes).for_each(|(index, slope)| projected[index] += slope * value)
                }
            }
        }
        // Each is made of counts and of the covariates before it, which must not have changed yet.
        for (centred, multiples) in self.centring.iter().rev() {
            projected[*centred] = dot(multiples, projected);
        }
    }
}

/// Sₖ = 1 + r + … + rᵏ⁻¹ for k = 1, 2, …, each with its derivative by the decay.
fn geometric_sums(decay: f64) -> impl Iterator<Item = [f64; 2]> {
    // Sₖ = 1 + r·Sₖ₋₁, and dr/dα = 1 − r.
    let ratio = 1.0 - (-decay.clamp(*DECAYS.start(), *DECAYS.end())).exp();
    std::iter::successors(Some([1.0, 0.0]), move |[sum, slope]| {
        Some([1.0 + ratio * sum, (1.0 - ratio) * sum + ratio * slope])
    })
}

/// The geometrically weighted statistic of these counts at the starting decay, and its derivative.
pub(super) fn at_starting_decay(counts: &[f64]) -> [f64; 2] {
    [0, 1].map(|order| {
        counts.iter().zip(geometric_sums(STARTING_DECAY)).map(|(count, sums)| count * sums[order]).sum()
    })
}

/// The value, or its stand-in if it is infinite.
pub(super) fn finite_weight(value: f64) -> f64 {
    if value.is_infinite() { INFINITE_WEIGHT.copysign(value) } else { value }
}
