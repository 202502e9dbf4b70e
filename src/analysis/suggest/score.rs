//! Score tests for adding a statistic h to a model with statistics g (Rao 1948; Neyman 1959).
//!
//! With d the observed less the mean statistics at the fit, and I their covariance, the efficient score is
//! u = d(h) − I(h,g)·I(g,g)⁻¹·d(g), with variance V = I(h,h) − I(h,g)·I(g,g)⁻¹·I(g,h). So z = u/√V does not
//! depend on the fit's Monte Carlo error, and u/V is one Newton step for the new parameter. With unobserved
//! dyads, "observed" is a mean over imputations, whose covariance is taken from I.
//!
//! A count is far from normal where it is rare, or many times its mean. It is then taken as a multiple of
//! a Poisson count: a rare one's z is the signed root of the deviance, and the step is made in its logarithm.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::numeric::{Matrix, Vector, pseudo_inverse};

/// A statistic that keeps less of its variance than this, given the fitted ones, is collinear with them.
const COLLINEAR: f64 = 1e-9;
/// A relative difference this small is rounding.
const ROUNDING: f64 = 1e-9;
/// Below this mean, a Poisson count's tail is much heavier than the normal one.
const RARE: f64 = 10.0;
/// With 200 samples, the skewness of a normal statistic has a standard error of 0.17.
const SKEWED: f64 = 0.7;

/// The statistics of the candidates, adjusted for the fitted ones.
pub(super) struct Scores {
    /// By candidate statistic: u, and V with its covariances.
    scores: Vector,
    information: Matrix,
    /// A row for each sample: what the fitted statistics do not explain.
    residuals: Matrix,
    means: Vector,
    variances: Vector,
    /// Var(u)/V, which is above 1 because the means and the adjustment are themselves simulated.
    inflation: f64,
    /// The degrees of freedom of V.
    spare: f64,
}

pub(super) struct Test {
    pub z: f64,
    pub estimate: f64,
    /// The statistic that `estimate` is of.
    pub furthest: usize,
    pub parameters: usize,
    pub rare: bool,
}

impl Scores {
    /// In each row the first `fitted` values are the model's. `observed` has one row, or one for each imputation.
    pub fn new(simulated: &[Vec<f64>], observed: &[Vec<f64>], fitted: usize) -> Self {
        let (means, centred, covariance) = moments(simulated);
        let (observed_means, _, lost) = moments(observed);
        let (gap, information) = (observed_means - &means, &covariance - lost);
        let (samples, added) = (simulated.len() as f64, means.len() - fitted);

        let precision = pseudo_inverse(&information.view((0, 0), (fitted, fitted)).into_owned());
        let cross = information.view((fitted, 0), (added, fitted));
        let (slopes, fitted_gap) = (cross * &precision, gap.rows(0, fitted));
        let spare = samples - 1.0 - fitted as f64;
        let unexplained = information.view((fitted, fitted), (added, added)) - &slopes * cross.transpose();
        Self {
            scores: gap.rows(fitted, added) - &slopes * fitted_gap,
            information: unexplained * ((samples - 1.0) / spare),
            residuals: centred.columns(fitted, added) - centred.columns(0, fitted) * slopes.transpose(),
            means: means.rows(fitted, added).into_owned(),
            variances: covariance.diagonal().rows(fitted, added).into_owned(),
            inflation: 1.0 + (1.0 + (&precision * fitted_gap).dot(&fitted_gap).max(0.0)) / samples,
            spare,
        }
    }

    /// `None` if the statistics are all constant, or collinear with the fitted ones.
    pub fn test(&self, statistics: Range<usize>, is_count: bool) -> Option<Test> {
        let singles: Vec<Test> = statistics.filter_map(|index| self.single(index, is_count)).collect();
        let indices = singles.iter().map(|test| test.furthest);
        let varying: Vec<usize> = indices.filter(|&index| self.varies(index)).collect();
        let (count, rare) = (singles.len(), singles.iter().any(|test| test.rare));
        let furthest = singles.into_iter().max_by(|a, b| a.z.abs().total_cmp(&b.z.abs()))?;
        let Some(position) = varying.iter().position(|&index| count > 1 && index == furthest.furthest) else {
            return Some(Test { parameters: count, ..furthest });
        };
        let information = self.information.select_rows(&varying).select_columns(&varying);
        let (precision, scores) = (pseudo_inverse(&information), self.scores.select_rows(&varying));
        let (steps, rank) = (&precision * &scores, (&precision * information).trace().round().max(1.0));
        // The inverse of a simulated covariance is too large by this factor (Wishart).
        let square = steps.dot(&scores) / self.inflation * ((self.spare - rank - 1.0).max(1.0) / self.spare);
        let (estimate, parameters) = (steps[position], rank as usize);
        Some(Test {
            z: as_normal(square, parameters).copysign(estimate),
            estimate,
            parameters,
            rare,
            ..furthest
        })
    }

    /// Whether two terms of one statistic each would give the same model.
    pub fn are_one(&self, a: &Test, b: &Test) -> bool {
        let (i, j, matrix) = (a.furthest, b.furthest, &self.information);
        let is_near = |x: f64, y: f64| (x - y).abs() <= 1e-6 * x.abs().max(y.abs());
        (a.parameters, b.parameters) == (1, 1)
            && self.varies(i)
            && is_near(matrix[(i, j)].powi(2), matrix[(i, i)] * matrix[(j, j)])
            && is_near(self.scores[i] * matrix[(i, j)], self.scores[j] * matrix[(i, i)])
    }

    fn varies(&self, index: usize) -> bool {
        self.information[(index, index)]
            > COLLINEAR * self.variances[index] + (ROUNDING * self.means[index].abs().max(1.0)).powi(2)
    }

    fn single(&self, index: usize, is_count: bool) -> Option<Test> {
        let (score, mean) = (self.scores[index], self.means[index]);
        let test = |z, estimate, rare| Some(Test { z, estimate, furthest: index, parameters: 1, rare });
        if !self.varies(index) {
            // What no sample had, but the data have, is taken to come up once in as many samples.
            let is_new =
                score.abs() > 1e-3 * self.variances[index].sqrt() + 1e3 * ROUNDING * mean.abs().max(1.0);
            let (expected, seen) = (1.0 / self.spare, 1.0 / self.spare + score.abs().max(1.0));
            let (z, estimate) = (deviance_root(seen, expected), (seen / expected).ln());
            return test(z.copysign(score), estimate.copysign(score), true).filter(|_| is_new);
        }
        let variance = self.information[(index, index)];
        let z = score / (variance * self.inflation).sqrt() * ((self.spare - 2.0) / self.spare).sqrt();
        let residuals = self.residuals.column(index);
        let skewness = residuals.map(|value| value.powi(3)).mean() / residuals.variance().powf(1.5);
        // A Poisson count with the mean λ has the skewness 1/√λ, and its mean is √λ standard deviations.
        let (expected, side) = match is_count && mean > 0.0 && mean * mean < RARE * self.variances[index] {
            true => (mean * mean / self.variances[index], 1.0),
            false if skewness.abs() > SKEWED => (skewness.powi(-2), skewness.signum()),
            false => (if is_count { mean * mean / variance } else { f64::INFINITY }, 1.0),
        };
        let growth = side * score / (variance * expected).sqrt();
        let estimate =
            score / variance * if growth > 0.0 && growth.is_finite() { growth.ln_1p() / growth } else { 1.0 };
        if expected < RARE && side * z > 0.0 {
            test(deviance_root(expected + z.abs() * expected.sqrt(), expected).copysign(z), estimate, true)
        } else {
            test(z, estimate, expected < RARE)
        }
    }
}

/// Rows, each after its fold, with the differences between the folds' means taken out. Their covariance is then the
/// mean information of one fold, and their mean that of the folds.
pub(super) fn without_fold_effects(samples: Vec<(usize, Vec<f64>)>) -> Vec<Vec<f64>> {
    let (folds, rows): (Vec<usize>, Vec<_>) = samples.into_iter().unzip();
    let of_fold =
        |fold| folds.iter().zip(&rows).filter(|(own, _)| **own == fold).map(|(_, row)| row.clone()).collect();
    let groups: Vec<Vec<Vec<f64>>> =
        BTreeSet::from_iter(folds.iter().copied()).into_iter().map(of_fold).collect();
    // With few samples of each fold, too little would be left of the covariance.
    if groups.len() == 1 || rows.len() < 2 * groups.len() {
        return rows;
    }
    let (overall, widening) =
        (moments(&rows).0, ((rows.len() - 1) as f64 / (rows.len() - groups.len()) as f64).sqrt());
    let centred = groups
        .iter()
        .flat_map(|group| moments(group).1.row_iter().map(|row| row.transpose()).collect::<Vec<_>>());
    centred.map(|row| (row * widening + &overall).data.into()).collect()
}

/// The means, the rows less the means, and the covariance, which is 0 for one row.
fn moments(rows: &[Vec<f64>]) -> (Vector, Matrix, Matrix) {
    // Measured from the first row, a constant is exactly 0.
    let shifted =
        Matrix::from_fn(rows.len(), rows[0].len(), |row, column| rows[row][column] - rows[0][column]);
    let shift = shifted.row_mean_tr();
    let centred =
        Matrix::from_fn(rows.len(), shift.len(), |row, column| shifted[(row, column)] - shift[column]);
    let covariance = centred.tr_mul(&centred) / (rows.len() - 1).max(1) as f64;
    (shift + Vector::from_column_slice(&rows[0]), centred, covariance)
}

/// For a Poisson count above its mean.
fn deviance_root(seen: f64, expected: f64) -> f64 {
    (2.0 * (seen * (seen / expected).ln() - (seen - expected))).max(0.0).sqrt()
}

/// The |z| that has the same p-value as this χ², by bisection.
fn as_normal(square: f64, degrees: usize) -> f64 {
    let (wanted, mut ends) = (ln_chi_square_tail(square, degrees), [0.0, square.max(0.0).sqrt()]);
    for _ in 0..50 {
        let middle = (ends[0] + ends[1]) / 2.0;
        ends[usize::from(ln_chi_square_tail(middle * middle, 1) < wanted)] = middle;
    }
    ends[0]
}

/// In logarithms, since the p-values of a large network are far below the least `f64`.
fn ln_chi_square_tail(square: f64, degrees: usize) -> f64 {
    let half = square.max(f64::MIN_POSITIVE) / 2.0;
    let first = match degrees % 2 {
        0 => -half,
        _ if half < 500.0 => libm::erfc(half.sqrt()).ln(),
        _ => -half - (std::f64::consts::PI * half).ln() / 2.0,
    };
    // Two more degrees of freedom add one term to the tail.
    (2 - degrees % 2..degrees).step_by(2).fold(first, |sum, below| {
        let shape = below as f64 / 2.0;
        let term = shape * half.ln() - half - libm::lgamma(shape + 1.0);
        sum.max(term) + (-(sum - term).abs()).exp().ln_1p()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chi_squares_have_the_z_of_their_p_values() {
        // The 95% and 99.9% points, from R's qchisq and qnorm.
        for (square, degrees, z) in
            [(3.841459, 1, 1.959964), (5.991465, 2, 1.959964), (20.515006, 5, 3.290527)]
        {
            assert!((as_normal(square, degrees) - z).abs() < 1e-5, "{degrees}");
        }
        assert!((99.0..100.0).contains(&as_normal(10_000.0, 6)));
    }

    /// The columns are a fitted statistic, twice it, a constant, and a count that never came up.
    #[test]
    fn only_what_the_fitted_terms_leave_open_is_tested() {
        let simulated: Vec<Vec<f64>> =
            (0..50).map(f64::from).map(|g| vec![g, 2.0 * g + 1.0, 7.0, 0.0]).collect();
        let scores = Scores::new(&simulated, &[vec![30.0, 61.0, 7.0, 12.0]], 1);
        assert!(scores.test(0..1, true).is_none() && scores.test(1..2, true).is_none());
        assert!(scores.test(2..3, true).is_some_and(|test| test.rare && test.z > 5.0));
    }
}
