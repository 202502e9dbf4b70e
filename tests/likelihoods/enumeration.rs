//! Maximum likelihood over every network on a few nodes. Nothing here uses eergm.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};

pub type Pair = (u32, u32);

/// A bit for each node's receivers. An undirected tie is there both ways.
#[derive(Clone, Copy, Default)]
pub struct Graph([u8; 8]);

impl Graph {
    pub fn new(directed: bool, ties: impl IntoIterator<Item = Pair>) -> Self {
        let mut rows = [0; 8];
        for (i, j) in ties {
            rows[i as usize] |= 1 << j;
            rows[j as usize] |= u8::from(!directed) << i;
        }
        Self(rows)
    }

    pub fn has(&self, i: u32, j: u32) -> bool {
        self.0[i as usize] >> j & 1 == 1
    }

    pub fn out_degree(&self, i: u32) -> u32 {
        self.0[i as usize].count_ones()
    }

    pub fn in_degree(&self, j: u32) -> u32 {
        (0..8).filter(|&i| self.has(i, j)).count() as u32
    }

    /// Of an undirected pair.
    pub fn partners(&self, i: u32, j: u32) -> u32 {
        (self.0[i as usize] & self.0[j as usize]).count_ones()
    }

    /// A sum over arcs, or over undirected ties in both directions.
    pub fn sum(&self, value: impl Fn(u32, u32) -> f64) -> f64 {
        (0..64)
            .map(|cell| (cell / 8, cell % 8))
            .filter(|&(i, j)| self.has(i, j))
            .map(|(i, j)| value(i, j))
            .sum()
    }

    pub fn count(&self, holds: impl Fn(u32, u32) -> bool) -> f64 {
        self.sum(|i, j| f64::from(holds(i, j)))
    }
}

/// An observed network.
pub struct Data {
    pub directed: bool,
    pub nodes: u32,
    pub ties: Vec<Pair>,
    pub unobserved: Vec<Pair>,
}

/// How many networks have each vector of statistics.
type Table = Vec<(DVector<f64>, f64)>;

pub struct Likelihood {
    all: Table,
    /// Those that agree with what was observed.
    agreeing: Table,
}

pub struct Maximum {
    pub theta: Vec<f64>,
    pub errors: Vec<f64>,
    pub log_likelihood: f64,
}

impl Data {
    pub fn likelihood(
        &self,
        is_fixed: impl Fn(u32, u32) -> bool,
        is_allowed: impl Fn(&Graph) -> bool,
        statistics: impl Fn(&Graph) -> Vec<f64>,
    ) -> Likelihood {
        let pairs = (0..self.nodes).flat_map(|i| (0..self.nodes).map(move |j| (i, j)));
        let free: Vec<Pair> =
            pairs.filter(|&(i, j)| (i < j || i > j && self.directed) && !is_fixed(i, j)).collect();
        let table = |varying: &[Pair]| -> Table {
            let kept: Vec<Pair> = self.ties.iter().copied().filter(|tie| !varying.contains(tie)).collect();
            let mut counts = BTreeMap::<Vec<u64>, f64>::new();
            for bits in 0..1u32 << varying.len() {
                let chosen =
                    varying.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, &pair)| pair);
                let graph = Graph::new(self.directed, chosen.chain(kept.iter().copied()));
                if is_allowed(&graph) {
                    *counts.entry(statistics(&graph).into_iter().map(f64::to_bits).collect()).or_default() +=
                        1.0;
                }
            }
            let vector =
                |bits: Vec<u64>| DVector::from_iterator(bits.len(), bits.into_iter().map(f64::from_bits));
            counts.into_iter().map(|(bits, count)| (vector(bits), count)).collect()
        };
        let unknown: Vec<Pair> = self.unobserved.iter().copied().filter(|pair| free.contains(pair)).collect();
        Likelihood { all: table(&free), agreeing: table(&unknown) }
    }
}

/// The log of the total weight, and the statistics' mean and covariance.
fn moments(table: &Table, weights: &DVector<f64>) -> (f64, DVector<f64>, DMatrix<f64>) {
    let top = table.iter().map(|(g, _)| weights.dot(g)).fold(f64::NEG_INFINITY, f64::max);
    let chances: Vec<f64> = table.iter().map(|(g, count)| count * (weights.dot(g) - top).exp()).collect();
    let total: f64 = chances.iter().sum();
    let weighted = || table.iter().zip(&chances).map(|((g, _), chance)| (g, chance / total));
    let mean: DVector<f64> = weighted().map(|(g, chance)| g * chance).sum();
    let covariance = weighted().map(|(g, chance)| (g - &mean) * (g - &mean).transpose() * chance).sum();
    (top + total.ln(), mean, covariance)
}

impl Likelihood {
    pub fn maximum(&self) -> Maximum {
        self.maximum_along(&vec![0.0; self.all[0].0.len()], <[f64]>::to_vec)
    }

    /// The most that the first statistic, times this sign, can be.
    pub fn most(&self, sign: f64) -> f64 {
        self.all.iter().map(|(g, _)| sign * g[0]).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The estimate; or, if there is none, the likelihood that is approached. By Levenberg and Marquardt's method,
    /// from 0 and from every corner of a cube. Where it ends on a flat, the likelihood has no one finite maximum.
    pub fn supremum(&self) -> Result<Maximum, f64> {
        let width = self.all[0].0.len();
        let at = |theta: &DVector<f64>| {
            let [all, agreeing] = [&self.all, &self.agreeing].map(|table| moments(table, theta));
            (agreeing.0 - all.0, agreeing.1 - all.1, all.2 - agreeing.2)
        };
        let climb = |mut theta: DVector<f64>| {
            let (mut here, mut damping) = (at(&theta), 1.0);
            for _ in 0..150 {
                let damped = (&here.2 + DMatrix::identity(width, width) * damping).cholesky();
                let next = damped.map(|damped| &theta + damped.solve(&here.1)).map(|next| (at(&next), next));
                match next.filter(|(there, _)| there.0 >= here.0) {
                    Some(better) => ((here, theta), damping) = (better, damping / 3.0),
                    None => damping *= 4.0,
                }
            }
            (here, theta)
        };
        let corner = |bits: usize| DVector::from_fn(width, |index, _| [-4.0, 4.0][bits >> index & 1]);
        let corners = (0..1 << width).map(corner).filter(|_| self.agreeing.len() > 1);
        let ends = corners.chain([DVector::zeros(width)]).map(climb);
        let ((log_likelihood, _, information), theta) = ends.max_by(|a, b| a.0.0.total_cmp(&b.0.0)).unwrap();
        if information.symmetric_eigenvalues().min() < 1e-7 {
            return Err(log_likelihood);
        }
        let errors = information.try_inverse().unwrap().diagonal().map(f64::sqrt).as_slice().to_vec();
        Ok(Maximum { theta: theta.as_slice().to_vec(), errors, log_likelihood })
    }

    /// The same when these statistics were observed.
    pub fn at_targets(self, targets: &[f64]) -> Self {
        Self { agreeing: vec![(DVector::from_column_slice(targets), 1.0)], ..self }
    }

    /// By Fisher scoring, where the statistics' weights are a function of θ, differentiated numerically.
    pub fn maximum_along(&self, start: &[f64], weights: impl Fn(&[f64]) -> Vec<f64>) -> Maximum {
        let weights = |theta: &DVector<f64>| DVector::from_vec(weights(theta.as_slice()));
        let mut theta = DVector::from_column_slice(start);
        for _ in 0..2000 {
            let slope = |index: usize| {
                let nudge = DVector::from_fn(theta.len(), |own, _| if own == index { 1e-5 } else { 0.0 });
                (weights(&(&theta + &nudge)) - weights(&(&theta - &nudge))) / 2e-5
            };
            let gradient = DMatrix::from_columns(&(0..theta.len()).map(slope).collect::<Vec<_>>());
            let [all, agreeing] = [&self.all, &self.agreeing].map(|table| moments(table, &weights(&theta)));
            let score = gradient.transpose() * (&agreeing.1 - &all.1);
            let inverse = |covariance: DMatrix<f64>| {
                (gradient.transpose() * covariance * &gradient).try_inverse().unwrap()
            };
            // The complete data's information makes this the EM step, which is always uphill.
            let step = inverse(all.2.clone()) * &score;
            if step.dot(&score) < 1e-16 {
                let errors = inverse(all.2 - agreeing.2).diagonal().map(f64::sqrt).as_slice().to_vec();
                return Maximum {
                    theta: theta.as_slice().to_vec(),
                    errors,
                    log_likelihood: agreeing.0 - all.0,
                };
            }
            theta += &step / (2.0 * step.dot(&score).sqrt()).max(2.0);
        }
        panic!("no maximum was found near {theta}");
    }
}
