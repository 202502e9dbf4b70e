//! Exponential families that are small enough to enumerate. Nothing here uses eergm.

use nalgebra::{DMatrix, DVector};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub type Pairs = Vec<[usize; 2]>;

pub fn generator(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// Every state of so many spins.
pub fn states(spins: usize) -> Vec<Vec<f64>> {
    let state = |bits: u32| (0..spins).map(|spin| f64::from(bits >> spin & 1) * 2.0 - 1.0).collect();
    (0..1 << spins).map(state).collect()
}

pub fn all_pairs(spins: usize) -> Pairs {
    (0..spins).flat_map(|i| (i + 1..spins).map(move |j| [i, j])).collect()
}

pub fn ring(spins: usize) -> Pairs {
    (0..spins).map(|i| [i, (i + 1) % spins]).collect()
}

/// Each pixel with the one to its right and the one below.
pub fn lattice(width: usize, height: usize, periodic: bool) -> Pairs {
    let neighbours = |site: usize| {
        let (x, y) = (site % width, site / width);
        let within =
            [(x + 1, y), (x, y + 1)].into_iter().filter(move |&(x, y)| periodic || x < width && y < height);
        within.map(move |(x, y)| [site, y % height * width + x % width])
    };
    (0..width * height).flat_map(neighbours).collect()
}

pub fn products(pairs: &Pairs, spins: &[f64]) -> Vec<f64> {
    pairs.iter().map(|&[i, j]| spins[i] * spins[j]).collect()
}

/// Independent draws from states with these log weights.
pub fn draw(
    states: &[Vec<f64>],
    log_weight: impl Fn(&[f64]) -> f64,
    count: usize,
    seed: u64,
) -> Vec<Vec<f64>> {
    let (mut generator, mut total) = (generator(seed), 0.0);
    let mut add = |state: &Vec<f64>| {
        total += log_weight(state).exp();
        total
    };
    let sums: Vec<f64> = states.iter().map(&mut add).collect();
    let places = std::iter::repeat_with(|| generator.random_range(0.0..total));
    places.take(count).map(|place| states[sums.partition_point(|&sum| sum <= place)].clone()).collect()
}

/// Rows of numbers as a text file has them.
pub fn text<'a>(rows: impl IntoIterator<Item = &'a (impl AsRef<[f64]> + ?Sized + 'a)>) -> String {
    let line = |row: &[f64]| row.iter().map(f64::to_string).collect::<Vec<_>>().join(" ") + "\n";
    rows.into_iter().map(|row| line(row.as_ref())).collect()
}

/// A model with its data.
pub struct Enumerated {
    /// A row for each state.
    statistics: DMatrix<f64>,
    /// The mean over the observations.
    observed: DVector<f64>,
    count: f64,
}

pub struct Exact {
    pub theta: Vec<f64>,
    pub errors: Vec<f64>,
}

impl Enumerated {
    pub fn new(observations: &[Vec<f64>], statistics: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        let table = |rows: &[Vec<f64>]| {
            let values = rows.iter().flat_map(|row| statistics(row));
            DMatrix::from_row_iterator(rows.len(), statistics(&rows[0]).len(), values)
        };
        Self {
            statistics: table(&states(observations[0].len())),
            observed: table(observations).row_mean_tr(),
            count: observations.len() as f64,
        }
    }

    /// The sums over the observations.
    pub fn observed(&self) -> Vec<f64> {
        self.observed.iter().map(|mean| mean * self.count).collect()
    }

    /// Per observation.
    pub fn log_likelihood(&self, theta: &[f64]) -> f64 {
        let theta = DVector::from_column_slice(theta);
        self.observed.dot(&theta) - (&self.statistics * theta).map(f64::exp).sum().ln()
    }

    /// By Newton's method.
    pub fn maximum(&self) -> Exact {
        let mut theta = DVector::zeros(self.observed.len());
        for _ in 0..100 {
            let weights = (&self.statistics * &theta).map(f64::exp);
            let mut weighted = self.statistics.clone();
            weighted.column_iter_mut().for_each(|mut column| column.component_mul_assign(&weights));
            weighted /= weights.sum();
            let mean = weighted.row_sum_tr();
            let covariance = weighted.transpose() * &self.statistics - &mean * mean.transpose();
            let (inverse, slope) = (covariance.try_inverse().unwrap(), &self.observed - mean);
            let step = &inverse * &slope;
            if step.dot(&slope) < 1e-14 {
                let errors =
                    inverse.diagonal().iter().map(|variance| (variance / self.count).sqrt()).collect();
                return Exact { theta: theta.as_slice().to_vec(), errors };
            }
            theta += &step / step.dot(&slope).sqrt().max(1.0);
        }
        panic!("Newton's method did not converge");
    }
}

impl Exact {
    /// How far the furthest of these estimates is from the exact one, in its standard errors.
    pub fn distance(&self, estimates: &[f64]) -> f64 {
        assert_eq!(estimates.len(), self.theta.len());
        let off = |place: usize| ((estimates[place] - self.theta[place]) / self.errors[place]).abs();
        (0..estimates.len()).map(off).fold(0.0, f64::max)
    }
}
