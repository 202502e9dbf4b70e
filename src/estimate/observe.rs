//! Evenly spaced observations of dz, and when there are enough of them.

use serde::{Deserialize, Serialize};

use super::correct::Corrector;
use super::{Obstacle, Plan};
use crate::family::{Batch, Proposals, Sampler, Tally};
use crate::numeric::{Series, Vector};

/// So that a chain can stop or save itself soon after being asked.
const LONGEST_BATCH: u64 = 20_000;
/// With fewer effective draws than this, neither a mean nor a covariance is believed.
pub(super) const LEAST_EFFECTIVE_SIZE: f64 = 30.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Observer {
    pub series: Series,
    /// Proposals between observations, and until the next.
    pub spacing: u64,
    to_go: u64,
    /// The number of observations at which to judge next.
    pub next_look: u64,
    corrector: Corrector,
}

impl Observer {
    /// The first look is early on a large network, where the memory alone may make the verdict plain.
    pub fn new(plan: &Plan) -> Self {
        let spacing = (plan.sweep / 4).max(4 * plan.width as u64).max(32);
        Self::with(plan, spacing, (plan.sweep.max(100_000) / spacing).clamp(4, 128))
    }

    pub fn with(plan: &Plan, spacing: u64, next_look: u64) -> Self {
        Self {
            series: Series::with_covariances(plan.width),
            spacing,
            to_go: spacing,
            next_look,
            corrector: Corrector::default(),
        }
    }

    /// One batch. Returns the proposals made and those accepted.
    pub fn step(&mut self, sampler: &mut dyn Sampler, theta: &[f64], proposals: Proposals) -> (u64, u64) {
        let (size, mut tally) = (self.to_go.min(LONGEST_BATCH), Tally::default());
        sampler.advance(Batch { theta, size, proposals, jitter: None }, &mut tally);
        self.to_go -= size;
        if self.to_go == 0 {
            self.to_go = self.spacing;
            self.series.push(sampler.difference());
        }
        (size, tally.accepted)
    }

    /// True once each time that the series has grown by a tenth.
    pub fn look_is_due(&mut self) -> bool {
        let count = self.series.count();
        let due = count >= self.next_look;
        if due {
            self.next_look = count + count.div_ceil(10);
        }
        due
    }

    /// The place of the statistic with the fewest effective draws, and their number.
    pub fn slowest(&self) -> (usize, f64) {
        let sizes = self.series.effective_sizes().into_iter().enumerate();
        sizes.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// Whether every statistic has so many effective draws, from enough observations to tell.
    pub fn has_draws(&self, least: f64) -> bool {
        self.series.count() >= 128.max(10 * self.series.width() as u64) && self.slowest().1 >= least
    }

    /// The obstacle, if `remaining` more proposals will not give enough draws to believe.
    pub fn too_slow(&self, plan: &Plan, remaining: u64) -> Option<Obstacle> {
        let (place, effective_size) = self.slowest();
        let length = (self.series.count() * self.spacing).max(1);
        let growth = (length + remaining.min(plan.patience())) as f64 / length as f64;
        let hopeless = remaining == 0 || effective_size.max(3.0) * growth < LEAST_EFFECTIVE_SIZE;
        hopeless.then_some(Obstacle::Slow { place, effective_size })
    }

    /// Ends a round. Returns the change of θ that would make the mean dz 0, and whether that mean was
    /// near 0 already.
    pub fn correct(&mut self) -> (Vector, bool) {
        let (step, deviations) =
            self.corrector.step(Vector::from_vec(self.series.means()), &self.series.covariance());
        // Noise alone gives about this much, if every direction is as slow as the slowest.
        let near = deviations < 1.0 + (step.len() as f64 / self.slowest().1.max(1.0)).sqrt();
        self.restart(self.series.count());
        (step, near)
    }

    /// Drops the observations so far, and looks next after so many new ones.
    pub fn restart(&mut self, next_look: u64) {
        (self.series, self.next_look) = (Series::with_covariances(self.series.width()), next_look);
    }
}
