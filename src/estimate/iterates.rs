//! The draws that a check made before it last corrected θ.
//!
//! A small step δ moves the mean of dz by Σ·δ, and changes little else. So the draws so far are shifted by that
//! much and kept, and the series reads as if all were made at the present θ. The shifts serve the covariance and
//! the Monte Carlo errors. The estimate takes them back: it is a Newton step from the mean θ with the mean dz as it
//! was drawn (Polyak averaging), so it owes nothing to the rough Σ of an early correction.

use serde::{Deserialize, Serialize};

use crate::numeric::{Matrix, Series, Vector};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Iterates(pub Vec<Iterate>);

/// A θ of Newton's method, with the stretch of draws that were made at it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Iterate {
    pub theta: Vector,
    /// The series' length at its end, and how far the series was then shifted.
    pub until: u64,
    pub shift: Vector,
}

impl Iterates {
    /// For each iterate, and last for the present one: its share of the draws, and its θ.
    fn shares<'a>(&'a self, present: &'a Vector, count: u64) -> impl Iterator<Item = (f64, &'a Vector)> {
        let ends = self.0.iter().map(|iterate| (iterate.until, &iterate.theta)).chain([(count, present)]);
        ends.scan(0, move |began, (until, theta)| {
            Some(((until - std::mem::replace(began, until)) as f64 / count as f64, theta))
        })
    }

    pub fn mean_theta(&self, present: &Vector, count: u64) -> Vector {
        self.shares(present, count)
            .fold(present.clone(), |mean, (share, theta)| mean + (theta - present) * share)
    }

    /// What the shifts have added to the series' mean.
    pub fn mean_shift(&self, series: &Series) -> Vector {
        let part = |iterate: &Iterate| &iterate.shift * (iterate.until as f64 / series.count() as f64);
        self.0.iter().map(part).fold(Vector::zeros(series.width()), |sum, part| sum + part)
    }

    /// For each iterate, and last for the present one: its share of the draws, and the mean dz at its θ, going by
    /// all of them.
    pub fn means(&self, present: &Vector, series: &Series, information: &Matrix) -> Vec<(f64, Vector)> {
        let drawn = Vector::from_vec(series.means()) - self.mean_shift(series);
        let centre = self.mean_theta(present, series.count());
        let at = |(share, theta)| (share, &drawn + information * (theta - &centre));
        self.shares(present, series.count()).map(at).collect()
    }
}
