//! Exponential families other than networks, for the same estimator.
//!
//! A [`Family`] says what its statistics are and how to propose a change. An [`Ensemble`] joins it to
//! some observations, and is what the estimator fits. In the spin models every spin is ±1, and a
//! positive coupling makes two spins alike.

mod averaging;
mod boltzmann;
mod crf;
mod ensemble;
mod family;
mod ising;
mod lattice;
mod likelihood;
mod metropolis;
pub(crate) mod read;
mod training;

pub(crate) use boltzmann::Boltzmann;
pub(crate) use crf::{Crf, threshold};
pub(crate) use ensemble::{Ensemble, check_width};
pub use family::{Family, Trial};
pub(crate) use ising::Ising;
pub(crate) use lattice::Image;
pub(crate) use likelihood::independent_score;

/// +1 or −1.
pub(crate) type Spin = i8;

/// How much of some observed spins a chain still holds: the regression of its spins on them, within groups.
fn slope(groups: impl Iterator<Item = impl ExactSizeIterator<Item = (Spin, Spin)>>) -> f64 {
    let (mut products, mut squares) = (0.0, 0.0);
    for group in groups {
        let count = group.len() as f64;
        let sums = group
            .fold([0i64; 3], |[xs, ys, xys], (x, y)| [xs + x as i64, ys + y as i64, xys + (x * y) as i64]);
        let [xs, ys, xys] = sums.map(|sum| sum as f64);
        products += xys - xs * ys / count;
        squares += count - xs * xs / count;
    }
    if squares > 0.0 { products / squares } else { 0.0 }
}
