//! Evenly spaced observations of dz, and when there are enough of them.

use super::newton::Corrector;
use super::record::Imputation;
use super::replicas::{LONGEST_STINT, side_by_side, states};
use super::{Obstacle, Plan};
use crate::family::{Batch, Proposals, Sampler, Tally};
use crate::numeric::{Matrix, Series, Vector};

/// So that a chain can stop or save itself soon after being asked.
pub(super) const LONGEST_BATCH: u64 = 20_000;
/// Observations closer than this part of a sweep are nearly the same.
const PER_SWEEP: u64 = 4;
/// Noting an observation must cost less than the proposals before it: so many for each term, and so many at least.
const SPACING_PER_TERM: u64 = 4;
const LEAST_SPACING: u64 = 32;
/// The first look is after a sweep or so many proposals. That is early on a large network, where the overlap
/// alone may make the verdict plain.
const FIRST_LOOK: u64 = 100_000;
/// Judging costs more than observing, so looks come when the series has grown by this part.
const LOOK_GROWTH: u64 = 10;
/// Autocorrelations need so many observations, and a covariance matrix so many for each term.
const LEAST_OBSERVATIONS: u64 = 128;
const OBSERVATIONS_PER_TERM: u64 = 10;
/// With fewer effective draws than this, neither a mean nor a covariance is believed.
pub(super) const LEAST_EFFECTIVE_SIZE: f64 = 30.0;
/// A series that has only drifted seems worth about so many draws, so a lower figure tells nothing more.
const SIZE_OF_A_DRIFT: f64 = 3.0;
/// The largest of k normal deviates is near √(2 ln k), and passes it by this much in a hundredth of the looks at most.
const CHANCE_MARGIN: f64 = 2.5;

/// How many standard errors from its mean the worst of the model's figures may be by chance.
pub(super) fn by_chance(plan: &Plan) -> f64 {
    CHANCE_MARGIN + (2.0 * (plan.width as f64).ln()).sqrt()
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Observer {
    /// With a strand for each replica.
    pub series: Series,
    /// Kept only if some ties are missing.
    pub imputation: Option<Imputation>,
    /// Proposals between observations, and until the next.
    pub spacing: u64,
    pub to_go: u64,
    /// The number of observations at which to judge next.
    pub next_look: u64,
    pub corrector: Corrector,
}

impl Observer {
    /// Observes two replicas. Their one series has the mean, the covariance and the effective size of both.
    pub fn of_two(plan: &Plan) -> Self {
        Self { series: Series::with_covariances(plan.width).in_strands(2), ..Self::new(plan) }
    }

    pub fn new(plan: &Plan) -> Self {
        let spacing = (plan.sweep / PER_SWEEP).max(SPACING_PER_TERM * plan.width as u64).max(LEAST_SPACING);
        Self::with(plan, spacing, (plan.sweep.max(FIRST_LOOK) / spacing).clamp(1, LEAST_OBSERVATIONS))
    }

    pub fn with(plan: &Plan, spacing: u64, next_look: u64) -> Self {
        let series = Series::with_covariances(plan.width);
        Self { series, imputation: None, spacing, to_go: spacing, next_look, corrector: Corrector::default() }
    }

    /// One batch of each replica. Returns the proposals made and those accepted.
    pub fn step(&mut self, sampler: &mut dyn Sampler, theta: &[f64], proposals: Proposals) -> (u64, u64) {
        if self.series.strands() == 1 {
            return self.step_about(sampler, theta, theta, proposals);
        }
        let size = self.to_go.min(LONGEST_STINT);
        let advance = |replica: &mut dyn Sampler| {
            let mut tally = Tally::default();
            replica.advance(Batch { theta, size, proposals, jitter: None }, &mut tally);
            tally.accepted
        };
        let accepted = side_by_side(sampler, size, advance, advance);
        if self.is_due_after(size) {
            states(sampler).for_each(|replica| self.series.push(replica.difference()));
        }
        (2 * size, accepted.iter().sum())
    }

    /// Counts so many proposals toward the next observation.
    fn is_due_after(&mut self, proposals: u64) -> bool {
        let is_due = proposals == self.to_go;
        self.to_go = if is_due { self.spacing } else { self.to_go - proposals };
        is_due
    }

    /// One batch under feedback, which has moved θ from `centre`. dz is the score at the centre: that of an
    /// estimated decay depends on θ, and would otherwise feed on itself.
    pub fn step_about(
        &mut self,
        sampler: &mut dyn Sampler,
        centre: &[f64],
        theta: &[f64],
        proposals: Proposals,
    ) -> (u64, u64) {
        let (size, mut tally) = (self.to_go.min(LONGEST_BATCH), Tally::default());
        sampler.advance(Batch { theta, size, proposals, jitter: None }, &mut tally);
        sampler.score_at(centre);
        if self.is_due_after(size) {
            self.series.push(sampler.difference());
            if let Some(imputed) = sampler.imputed() {
                let imputation = self.imputation.get_or_insert_with(|| Imputation::new(imputed.len()));
                imputation.push(sampler.difference(), imputed);
            }
        }
        (size, tally.accepted)
    }

    /// The Fisher information, as far as these observations tell.
    pub fn information(&self) -> Matrix {
        Imputation::information(self.imputation.as_ref(), &self.series, Series::covariance)
    }

    /// True once each time that the series has grown enough.
    pub fn look_is_due(&mut self) -> bool {
        let count = self.series.count();
        let due = count >= self.next_look;
        if due {
            self.next_look = count + count.div_ceil(LOOK_GROWTH);
        }
        due
    }

    /// The index of the statistic with the fewest effective draws, and their number.
    pub fn slowest(&self) -> (usize, f64) {
        let sizes = self.series.effective_sizes().into_iter().enumerate();
        sizes.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// Whether every statistic has so many effective draws, from enough observations to tell.
    pub fn has_draws(&self, least: f64) -> bool {
        self.series.count() >= LEAST_OBSERVATIONS.max(OBSERVATIONS_PER_TERM * self.series.width() as u64)
            && self.slowest().1 >= least
    }

    /// The obstacle, if `remaining` more proposals will not give enough draws to believe.
    pub fn too_slow(&self, plan: &Plan, remaining: u64) -> Option<Obstacle> {
        let (index, effective_size) = self.slowest();
        let length = (self.series.count() * self.spacing).max(1);
        let growth = (length + remaining.min(plan.patience())) as f64 / length as f64;
        let hopeless = remaining == 0 || effective_size.max(SIZE_OF_A_DRIFT) * growth < LEAST_EFFECTIVE_SIZE;
        hopeless.then_some(Obstacle::Slow { index, effective_size })
    }

    /// Ends a round. Returns the change of θ that would make the mean dz 0 if it has this slope, and whether
    /// that mean was near 0 already.
    pub fn correct(&mut self, slope: &Matrix) -> (Vector, bool) {
        let (step, deviations) = self.corrector.step(Vector::from_vec(self.series.means()), slope);
        // Noise alone gives about this much, if every direction is as slow as the slowest.
        let near = deviations < 1.0 + (step.len() as f64 / self.slowest().1.max(1.0)).sqrt();
        self.restart();
        (step, near)
    }

    /// Makes the observations so far read as if θ had been greater by `step`, which moves dz by `shift`.
    pub fn shift(&mut self, step: &Vector, shift: &Vector) {
        self.series.shift(shift.as_slice());
        for series in self.imputation.iter_mut().flat_map(|both| [&mut both.free, &mut both.conditional]) {
            series.shift((series.covariance() * step).as_slice());
        }
    }

    /// Drops the observations so far, and looks next after as many new ones.
    pub fn restart(&mut self) {
        self.next_look = self.series.count();
        self.series = Series::with_covariances(self.series.width()).in_strands(self.series.strands());
        self.imputation = None;
    }
}
