//! A vector time series of any length, summarised in bounded memory.

use super::{Matrix, Vector};

/// A series keeps between half this many block means and this many.
const MOST_BLOCKS: usize = 512;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Series {
    /// The first observation. Everything is kept relative to it, which spares the sums cancellation.
    pub origin: Vec<f64>,
    pub count: u64,
    pub sums: Vec<f64>,
    /// The lower triangle, by rows; empty if covariances are not wanted.
    pub products: Vec<f64>,
    pub squares: Vec<f64>,
    pub block_length: u64,
    /// The sum over each full block.
    pub blocks: Vec<Vec<f64>>,
    pub open_block: Vec<f64>,
}

impl Series {
    /// A series that knows variances but no covariances.
    pub fn new(width: usize) -> Self {
        let zeros = vec![0.0; width];
        let (origin, sums, squares) = (zeros.clone(), zeros.clone(), zeros.clone());
        Self {
            origin,
            count: 0,
            sums,
            products: vec![],
            squares,
            block_length: 1,
            blocks: vec![],
            open_block: zeros,
        }
    }

    pub fn with_covariances(width: usize) -> Self {
        Self { products: vec![0.0; width * (width + 1) / 2], ..Self::new(width) }
    }

    pub fn push(&mut self, observation: &[f64]) {
        if self.count == 0 {
            self.origin.copy_from_slice(observation);
        }
        let shifted = |i: usize| observation[i] - self.origin[i];
        let mut products = self.products.iter_mut();
        for i in 0..observation.len() {
            self.sums[i] += shifted(i);
            self.squares[i] += shifted(i) * shifted(i);
            self.open_block[i] += shifted(i);
            products
                .by_ref()
                .take(i + 1)
                .enumerate()
                .for_each(|(j, product)| *product += shifted(i) * shifted(j));
        }
        self.count += 1;
        if self.count.is_multiple_of(self.block_length) {
            self.blocks.push(std::mem::replace(&mut self.open_block, vec![0.0; observation.len()]));
        }
        if self.blocks.len() == MOST_BLOCKS {
            let join = |pair: &[Vec<f64>]| pair[0].iter().zip(&pair[1]).map(|(a, b)| a + b).collect();
            self.blocks = self.blocks.chunks(2).map(join).collect();
            self.block_length *= 2;
        }
    }

    pub fn width(&self) -> usize {
        self.origin.len()
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn means(&self) -> Vec<f64> {
        self.origin.iter().zip(&self.sums).map(|(origin, sum)| origin + sum / self.count as f64).collect()
    }

    pub fn variances(&self) -> Vec<f64> {
        let count = self.count as f64;
        self.squares
            .iter()
            .zip(&self.sums)
            .map(|(square, sum)| (square / count - (sum / count).powi(2)).max(0.0))
            .collect()
    }

    pub fn covariance(&self) -> Matrix {
        let count = self.count as f64;
        Matrix::from_fn(self.width(), self.width(), |i, j| {
            let (row, column) = (i.max(j), i.min(j));
            self.products[row * (row + 1) / 2 + column] / count
                - self.sums[i] * self.sums[j] / (count * count)
        })
    }

    /// Mean over standard deviation. A constant is 0 if it is 0, and infinite otherwise.
    pub fn t_ratios(&self) -> Vec<f64> {
        let ratio =
            |(mean, variance): (f64, f64)| if mean.abs() < 1e-300 { 0.0 } else { mean / variance.sqrt() };
        self.means().into_iter().zip(self.variances()).map(ratio).collect()
    }

    /// The means of consecutive, equal blocks: a row for each index, and a column for each block.
    pub fn block_means(&self) -> Matrix {
        let mean = |i: usize, block: usize| self.origin[i] + self.blocks[block][i] / self.block_length as f64;
        Matrix::from_fn(self.width(), self.blocks.len(), mean)
    }

    /// The Monte Carlo variance of the mean of each index.
    pub fn variances_of_means(&self) -> Vec<f64> {
        variances_of_rows(&self.block_means())
    }

    /// The same for `transform` times the series.
    pub fn variances_of_transformed_means(&self, transform: &Matrix) -> Vec<f64> {
        variances_of_rows(&(transform * self.block_means()))
    }

    /// For each index, the number of independent draws that would give its mean as precisely.
    pub fn effective_sizes(&self) -> Vec<f64> {
        let size = |(variance, of_mean): (f64, f64)| if variance > 0.0 { variance / of_mean } else { 0.0 };
        let sizes = self.variances().into_iter().zip(self.variances_of_means()).map(size);
        sizes.map(|size| size.min(self.count as f64)).collect()
    }

    /// For each index, the second half's mean less the first's, and the Monte Carlo variance of that.
    pub fn drifts(&self) -> Vec<(f64, f64)> {
        let drift = |row: Vec<f64>| {
            let (early, late) = row.split_at(row.len() / 2);
            (mean(late) - mean(early), variance_of_mean(early) + variance_of_mean(late))
        };
        rows(&self.block_means()).map(drift).collect()
    }

    /// The covariance of the fluctuations about a moving level, from second differences an eighth of
    /// the series apart. Blocks smooth, so this is for series with fewer than [`MOST_BLOCKS`] observations.
    pub fn local_covariance(&self) -> Matrix {
        let blocks = self.block_means();
        let lag = (blocks.ncols() / 8).max(1);
        let triples = blocks.ncols().saturating_sub(2 * lag);
        let mut local = Matrix::zeros(self.width(), self.width());
        for first in 0..triples {
            let bend: Vector =
                blocks.column(first) - 2.0 * blocks.column(first + lag) + blocks.column(first + 2 * lag);
            local.ger(1.0 / (6.0 * triples as f64), &bend, &bend, 1.0);
        }
        local
    }
}

fn rows(matrix: &Matrix) -> impl Iterator<Item = Vec<f64>> + '_ {
    matrix.row_iter().map(|row| row.iter().copied().collect())
}

fn variances_of_rows(matrix: &Matrix) -> Vec<f64> {
    rows(matrix).map(|row| variance_of_mean(&row)).collect()
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The unbiased variance; NaN for a single value.
pub(crate) fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0)
}

/// The variance of the mean of an autocorrelated series, by Geyer's initial monotone sequence.
pub(crate) fn variance_of_mean(values: &[f64]) -> f64 {
    let (count, mean) = (values.len(), mean(values));
    if count < 4 {
        return f64::INFINITY;
    }
    let centred: Vec<f64> = values.iter().map(|value| value - mean).collect();
    let autocovariance = |lag: usize| super::dot(&centred, &centred[lag..]) / count as f64;
    let (mut total, mut previous) = (-autocovariance(0), f64::INFINITY);
    for lag in (0..count - 1).step_by(2) {
        previous = previous.min(autocovariance(lag) + autocovariance(lag + 1));
        if previous <= 0.0 {
            break;
        }
        total += 2.0 * previous;
    }
    // Chance anticorrelation must not promise more than independent blocks would.
    total.max(autocovariance(0)) / count as f64
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn an_autoregression_has_its_known_variance_and_effective_size() {
        let (length, rho) = (400_000, 0.9);
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut series, mut x) = (Series::with_covariances(2), 0.0);
        for _ in 0..length {
            x = rho * x + rng.sample::<f64, _>(rand_distr::StandardNormal);
            series.push(&[1e9 + x, -2.0 * x]);
        }
        let variance = 1.0 / (1.0 - rho * rho);
        // Four standard errors: √(2(1 + ρ²)/(1 − ρ²)/n) for the variance, about √(6/blocks) for the size.
        assert!((series.variances()[0] / variance - 1.0).abs() < 0.028);
        assert!((series.covariance()[(0, 1)] / (-2.0 * variance) - 1.0).abs() < 0.028);
        let size = f64::from(length) * (1.0 - rho) / (1.0 + rho);
        assert!((series.effective_sizes()[0] / size - 1.0).abs() < 0.5);
    }
}
