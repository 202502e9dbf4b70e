//! Evenly spaced observations of dz, from each run that has begun, and when there are enough of them.

use serde::{Deserialize, Serialize};

use super::plan::Plan;
use super::record::{Obstacle, PartSeries};
use super::starts::{LONGEST_STINT, Starts};
use crate::family::{Batch, Proposals, Sampler, Tally};
use crate::numeric::{Matrix, Series, Vector};

/// Judging costs more than observing, so looks come when the series has grown by this part.
const LOOK_GROWTH: u64 = 10;
/// Autocorrelations need so many observations, and a covariance matrix so many for each term.
const LEAST_OBSERVATIONS: [u64; 2] = [128, 10];
/// With fewer effective draws than this, neither a mean nor a covariance is believed.
pub(super) const BELIEVABLE: f64 = 30.0;
/// So many draws show an offset that matters, and give a Newton step that is good to a quarter of a standard deviation.
/// It also needs a covariance matrix, which with fewer than the second for each term is nearly singular by chance.
const DRAWS_FOR_A_STEP: [f64; 2] = [20.0, 3.0];
/// A series that has only drifted seems worth about so many draws, so a lower figure tells nothing more.
const SIZE_OF_A_DRIFT: f64 = 3.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Draws {
    /// With a strand for each run, so that it has the mean, the covariance and the effective size of both.
    pub series: Series,
    pub parts: PartSeries,
    /// Each run's proposals between observations, and until the next.
    spacing: u64,
    to_go: u64,
    /// The number of observations at which to judge next.
    pub next_look: u64,
}

impl Draws {
    pub fn of_both(plan: &Plan) -> Self {
        Self::new(plan, 2, plan.spacing(), LEAST_OBSERVATIONS[0])
    }

    pub fn new(plan: &Plan, runs: usize, spacing: u64, next_look: u64) -> Self {
        let series = Series::with_covariances(plan.width).in_strands(runs);
        Self { series, parts: PartSeries::default(), spacing, to_go: spacing, next_look }
    }

    /// A stint of each run, at θ less `feedback` times its dz. Returns the proposals that each made, and those that
    /// the first accepted.
    pub fn step(
        &mut self,
        starts: &mut Starts,
        theta: &Vector,
        feedback: Option<&Matrix>,
        proposals: Proposals,
    ) -> (u64, u64) {
        let size = self.stint();
        let run = |sampler: &mut dyn Sampler| advance(sampler, theta, feedback, size, proposals);
        let (accepted, _) = starts.side_by_side(size, run, run);
        self.to_go -= size;
        if self.to_go == 0 {
            self.to_go = self.spacing;
            starts.each().for_each(|sampler| self.observe(sampler));
        }
        (size, accepted)
    }

    fn observe(&mut self, sampler: &dyn Sampler) {
        self.series.push(sampler.difference());
        self.parts.push(sampler.parts(), self.series.strands());
    }

    pub fn stint(&self) -> u64 {
        self.to_go.min(LONGEST_STINT)
    }

    /// Those of all runs, between these observations.
    pub fn proposals(&self) -> u64 {
        self.series.count() * self.spacing
    }

    /// The Fisher information, as far as these observations tell.
    pub fn information(&self) -> Matrix {
        self.parts.information(&self.series, Series::covariance)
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

    /// The same number, or 0 if the observations are too few to tell.
    pub fn effective_size(&self) -> f64 {
        let least = LEAST_OBSERVATIONS[0].max(LEAST_OBSERVATIONS[1] * self.series.width() as u64);
        if self.series.count() < least { 0.0 } else { self.slowest().1 }
    }

    pub fn suffice_for_a_step(&self) -> bool {
        let for_covariance = DRAWS_FOR_A_STEP[1] * self.series.width() as f64;
        self.effective_size() >= for_covariance.clamp(DRAWS_FOR_A_STEP[0], BELIEVABLE)
    }

    /// The obstacle, if `remaining` more proposals will not bring the effective draws to so many.
    pub fn too_slow(&self, needed: f64, remaining: u64) -> Option<Obstacle> {
        let (index, effective_size) = self.slowest();
        let growth = 1.0 + remaining as f64 / self.proposals().max(1) as f64;
        let is_hopeless = remaining == 0 || effective_size.max(SIZE_OF_A_DRIFT) * growth < needed;
        is_hopeless.then_some(Obstacle::Slow { index, effective_size })
    }

    /// Makes the observations so far read as if θ had been greater by `step`, which moves dz by `shift`.
    pub fn shift(&mut self, step: &Vector, shift: &Vector) {
        self.series.shift(shift.as_slice());
        for (_, series) in &mut self.parts.0 {
            series.shift((series.covariance() * step).as_slice());
        }
    }

    /// Drops the observations so far, and looks next after as many new ones.
    pub fn restart(&mut self) {
        self.next_look = self.series.count();
        self.series = Series::with_covariances(self.series.width()).in_strands(self.series.strands());
        self.parts.0.clear();
    }
}

/// Makes so many proposals at θ less `feedback` times dz, and returns how many were accepted.
pub(super) fn advance(
    sampler: &mut dyn Sampler,
    theta: &Vector,
    feedback: Option<&Matrix>,
    size: u64,
    proposals: Proposals,
) -> u64 {
    let moved = feedback.map(|feedback| theta - feedback * Vector::from_column_slice(sampler.difference()));
    let (at, mut tally) = (moved.as_ref().unwrap_or(theta), Tally::default());
    sampler.advance(Batch { theta: at.as_slice(), size, proposals, jitter: None }, &mut tally);
    // The score of an estimated decay depends on θ, and under feedback would feed on itself.
    sampler.score_at(theta.as_slice());
    tally.accepted
}
