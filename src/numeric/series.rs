//! A vector time series of any length, summarised in bounded memory.
//!
//! Its observations may come in turn from several *strands*: independent chains with one law. Monte Carlo errors
//! then treat the strands as one run, laid end to end, so a gap between them counts as slow mixing.

use serde::{Deserialize, Serialize};

use super::linear::{Matrix, Vector, dot};

/// A series keeps between half this many block means and this many.
const MOST_BLOCKS: usize = 512;

/// Checkpoints store it under these names.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Series {
    /// The first observation. Everything is kept relative to it, which spares the sums cancellation.
    origin: Vec<f64>,
    count: u64,
    sums: Vec<f64>,
    /// The lower triangle, by rows; empty if covariances are not wanted.
    products: Vec<f64>,
    squares: Vec<f64>,
    block_length: u64,
    /// The sums over each full block, strand by strand.
    blocks: Vec<Vec<f64>>,
    open_block: Vec<f64>,
}

impl Series {
    /// So many observations are each a block of their own, as [`Series::local_covariance`] needs.
    pub const UNBLOCKED: u64 = MOST_BLOCKS as u64 - 1;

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

    /// An empty series, for so many strands.
    pub fn in_strands(self, strands: usize) -> Self {
        Self { open_block: vec![0.0; strands * self.width()], ..self }
    }

    pub fn strands(&self) -> usize {
        self.open_block.len().checked_div(self.width()).unwrap_or(1)
    }

    /// The strand that the next observation is from.
    fn turn(&self) -> usize {
        (self.count % self.strands() as u64) as usize
    }

    pub fn push(&mut self, observation: &[f64]) {
        let (strands, first) = (self.strands(), self.turn() * self.width());
        if self.count == 0 {
            self.origin.copy_from_slice(observation);
        }
        let shifted = |i: usize| observation[i] - self.origin[i];
        let mut products = self.products.iter_mut();
        for i in 0..observation.len() {
            self.sums[i] += shifted(i);
            self.squares[i] += shifted(i) * shifted(i);
            self.open_block[first + i] += shifted(i);
            products
                .by_ref()
                .take(i + 1)
                .enumerate()
                .for_each(|(j, product)| *product += shifted(i) * shifted(j));
        }
        self.count += 1;
        if self.count.is_multiple_of(self.block_length * strands as u64) {
            self.blocks.push(std::mem::replace(&mut self.open_block, vec![0.0; strands * observation.len()]));
        }
        if self.blocks.len() == MOST_BLOCKS {
            let join = |pair: &[Vec<f64>]| pair[0].iter().zip(&pair[1]).map(|(a, b)| a + b).collect();
            self.blocks = self.blocks.chunks(2).map(join).collect();
            self.block_length *= 2;
        }
    }

    /// Adds this to every observation so far.
    pub fn shift(&mut self, by: &[f64]) {
        self.origin.iter_mut().zip(by).for_each(|(origin, by)| *origin += by);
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

    /// The means of consecutive, equal blocks: a row for each index, and a column for each block of each strand.
    fn block_means(&self) -> Matrix {
        let (width, blocks) = (self.width(), self.blocks.len());
        Matrix::from_fn(width, self.strands() * blocks, |i, column| {
            self.origin[i]
                + self.blocks[column % blocks][column / blocks * width + i] / self.block_length as f64
        })
    }

    /// For each index, the strands' block means side by side, each time joined into one number.
    fn across_strands(&self, join: fn(&[f64]) -> f64) -> Vec<Vec<f64>> {
        let blocks = self.blocks.len();
        let at = |row: &[f64], block: usize| {
            join(&row[block..].iter().step_by(blocks).copied().collect::<Vec<_>>())
        };
        rows(&self.block_means()).map(|row| (0..blocks).map(|block| at(&row, block)).collect()).collect()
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
        self.across_strands(mean).into_iter().map(drift).collect()
    }

    /// For each index, the first strand's mean less the last's, and the Monte Carlo variance of that.
    pub fn gaps(&self) -> Vec<(f64, f64)> {
        let gaps = self.across_strands(|means| means[0] - means[means.len() - 1]);
        gaps.iter().map(|gap| (mean(gap), variance_of_mean(gap))).collect()
    }

    /// The covariance of the fluctuations about a moving level, from second differences an eighth of
    /// the series apart. Blocks smooth, so this is for a short series.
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
    let autocovariance = |lag: usize| dot(&centred, &centred[lag..]) / count as f64;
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
    fn strands_that_stay_apart_are_worth_few_draws() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut series = Series::new(2).in_strands(2);
        for _ in 0..20_000 {
            let mut noise = || rng.sample::<f64, _>(rand_distr::StandardNormal);
            series.push(&[noise(), noise() - 2.0 * series.turn() as f64]);
        }
        let (sizes, gaps) = (series.effective_sizes(), series.gaps());
        assert!(sizes[0] > 10_000.0 && sizes[1] < 10.0, "{sizes:?}");
        // Four standard errors of √(2/10,000).
        assert!(gaps[0].0.abs() < 0.057 && (gaps[1].0 - 2.0).abs() < 0.057, "{gaps:?}");
        assert!(series.drifts().iter().all(|(drift, _)| drift.abs() < 0.057));
    }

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
