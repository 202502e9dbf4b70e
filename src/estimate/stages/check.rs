//! *Check*: a run at fixed θ.
//!
//! EE holds the statistics near the observed ones, so only a run without feedback can show that θ
//! reproduces them, and how much they vary under the model. θ is corrected when it proves to be off. The draws
//! so far are [kept](crate::estimate::legs), unless they were made too far from the estimate.

use super::Judgement;
use crate::estimate::forgetting::Forgetting;
use crate::estimate::legs::{Leg, Legs};
use crate::estimate::observer::{LEAST_EFFECTIVE_SIZE, Observer, by_chance};
use crate::estimate::{Checked, Obstacle, Plan};
use crate::family::{Proposals, Sampler};
use crate::numeric::{Matrix, Series, Vector, inverse};

/// Even between two modes so many fresh starts find the estimate, if there is one to find.
const MOST_RESTARTS: u32 = 15;
/// So many proposals take no time to speak of. A tiny network's statistics are skewed and have rare
/// modes, so it gets whatever precision they buy, if that is more than was asked for.
const CHEAP_LENGTH: f64 = 300_000.0;
/// A slow statistic spoils the covariance even if no parameter leans on it. So the slowest needs this
/// share of the draws that the aim asks of a parameter.
const SLOWEST_SHARE: f64 = 0.5;
/// In standard deviations: an offset below the first is always left to the last Newton step, which mends it
/// with an error far below the aim; one above the second never is.
const MENDABLE: [f64; 2] = [0.1, 0.5];
/// A correction costs nothing, so it is made at this share of the offset that is allowed, unless noise explains it.
const EARLY_SHARE: f64 = 0.5;
/// So many draws show an offset that matters, and give a Newton step that is good to a third of a standard deviation.
const DRAWS_TO_CORRECT: f64 = 10.0;
/// The step also needs a covariance matrix, which with fewer draws for each term is nearly singular by chance.
const DRAWS_PER_TERM: f64 = 3.0;
/// In standard deviations. A smaller drift between the halves adds under 4% to a variance.
const HARMLESS_DRIFT: f64 = 0.4;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Check {
    pub theta: Vec<f64>,
    /// In the chain's proposals.
    pub span: [u64; 2],
    pub proposals: Proposals,
    pub observer: Observer,
    /// A guess at how many observations will do, for showing progress.
    pub needed: u64,
    pub restarts: u32,
    pub legs: Legs,
    pub forgetting: Forgetting,
}

/// Whether the precision that was asked for came before the budget's end.
pub(crate) struct Precise(pub bool);

/// How far a statistic or a parameter is from the estimate, in its own standard deviations.
struct Offset {
    /// At the present θ; and the root mean square over the draws, on which the error of a Newton step depends.
    now: f64,
    overall: f64,
    noise: f64,
}

impl Check {
    pub fn new(theta: Vec<f64>, proposals: Proposals, observer: Observer, now: u64) -> Self {
        let forgetting = Forgetting::default();
        Self {
            theta,
            span: [now; 2],
            proposals,
            observer,
            needed: 0,
            restarts: 0,
            legs: Legs::default(),
            forgetting,
        }
    }

    /// One batch. Returns the proposals made and those accepted.
    pub fn step(&mut self, plan: &Plan, sampler: &mut dyn Sampler) -> (u64, u64) {
        let batch = self.observer.step(sampler, &self.theta, self.proposals);
        self.forgetting.observe(plan, sampler, batch.0);
        self.span[1] += batch.0;
        batch
    }

    /// The share of the observations that are made, by the latest guess at how many are needed.
    pub fn progress(&self) -> f64 {
        self.observer.series.count() as f64 / self.needed.max(self.observer.next_look) as f64
    }

    pub fn finish(self) -> Checked {
        let Observer { mut series, imputation, .. } = self.observer;
        let theta = self.legs.mean_theta(&Vector::from_vec(self.theta), series.count()).as_slice().to_vec();
        series.shift((-self.legs.mean_shift(&series)).as_slice());
        Checked { theta, span: self.span, difference: series, imputation, overlap: self.forgetting.overlap() }
    }

    /// Corrects θ if need be, until it is confirmed or plainly will not be. The chain can afford `remaining`
    /// more proposals.
    pub fn judge(&mut self, plan: &Plan, remaining: u64) -> Judgement<Precise> {
        if !self.observer.look_is_due() && remaining > 0 {
            return Judgement::GoOn;
        }
        if !self.forgetting.is_complete() {
            return self.wait_to_forget(plan, remaining);
        }
        let series = &self.observer.series;
        let (index, effective_size) = self.observer.slowest();
        let per_draw = (self.span[1] - self.span[0]) as f64 / effective_size.max(1.0);
        let asked = plan.precision_at(per_draw);
        let aim = asked.min((per_draw / CHEAP_LENGTH).sqrt());
        self.needed = (series.count() as f64 / (effective_size.max(1.0) * aim * aim)) as u64;
        let information = self.observer.information();
        let least = (DRAWS_PER_TERM * plan.width as f64).clamp(DRAWS_TO_CORRECT, LEAST_EFFECTIVE_SIZE);
        let precision = inverse(&information).filter(|_| self.observer.has_draws(least));
        let means = self.legs.means(&Vector::from_column_slice(&self.theta), series, &information);
        let offsets = precision.map_or(vec![], |precision| offsets(series, &means, &precision));
        let is_believable = !offsets.is_empty() && self.observer.has_draws(LEAST_EFFECTIVE_SIZE);
        let reaches = |aim: f64| {
            is_believable
                && offsets[plan.width..].iter().all(|offset| offset.noise <= aim)
                && effective_size >= SLOWEST_SHARE / (aim * aim)
        };
        let precise = reaches(aim);
        let finished = precise || is_believable && remaining == 0;
        let allowed = |offset: &Offset| {
            let noise = if finished && !precise { aim.max(offset.noise) } else { aim };
            (by_chance(plan) * noise).clamp(MENDABLE[0], MENDABLE[1])
        };
        let excess = offsets.iter().map(|offset| offset.overall / allowed(offset)).fold(0.0, f64::max);
        // Draws that are too far off are outweighed by later ones, if that takes fewer than a fresh start would.
        let fresh_start = (SLOWEST_SHARE * self.needed as f64 / series.count() as f64).max(1.0);
        let keeps_draws = excess * excess <= 1.0 + fresh_start;

        if !finished {
            let is_off = |offset: &Offset| offset.now > offset.noise.max(EARLY_SHARE * allowed(offset));
            if remaining > 0 && offsets.iter().any(is_off) {
                return self.correct(plan, &means, &information, keeps_draws);
            }
            let obstacle = self.observer.too_slow(plan, remaining).filter(|_| !is_believable);
            return obstacle.map_or(Judgement::GoOn, Judgement::Failed);
        }
        // Two replicas must agree as the two halves of a run must.
        let first_to_differ = |gaps: Vec<(f64, f64)>| {
            gaps.into_iter().zip(series.variances()).position(|((gap, noise), variance)| {
                gap.abs() > (by_chance(plan) * noise.sqrt()).max(HARMLESS_DRIFT * variance.sqrt())
            })
        };
        let apart = first_to_differ(series.gaps());
        let drifts = apart.is_some() || first_to_differ(series.drifts()).is_some();
        match (excess > 1.0, drifts) {
            (false, false) => Judgement::Passed(Precise(reaches(asked))),
            _ if remaining > 0 => self.correct(plan, &means, &information, keeps_draws && !drifts),
            (true, _) => Judgement::Failed(Obstacle::Elusive),
            _ => Judgement::Failed(apart.map_or(Obstacle::Slow { index, effective_size }, Obstacle::Split)),
        }
    }

    fn correct(
        &mut self,
        plan: &Plan,
        means: &[(f64, Vector)],
        information: &Matrix,
        keeps_draws: bool,
    ) -> Judgement<Precise> {
        let theta = Vector::from_column_slice(&self.theta);
        let (step, _) = self.observer.corrector.step(means[means.len() - 1].1.clone(), information);
        self.theta = (&theta + &step).as_slice().to_vec();
        if keeps_draws {
            let (until, shift) = (self.observer.series.count(), information * &step);
            self.observer.shift(&step, &shift);
            self.legs.0.push(Leg { theta, until, shift });
            return Judgement::GoOn;
        }
        if self.restarts == MOST_RESTARTS {
            return Judgement::Failed(Obstacle::Elusive);
        }
        self.restarts += 1;
        self.begin_again(plan)
    }

    fn wait_to_forget(&mut self, plan: &Plan, remaining: u64) -> Judgement<Precise> {
        if remaining == 0 {
            let proposals = self.span[1] - self.span[0];
            return Judgement::Failed(Obstacle::Remembers { overlap: self.forgetting.overlap(), proposals });
        }
        if !self.forgetting.window_is_full() {
            return Judgement::GoOn;
        }
        self.begin_again(plan)
    }

    /// Drops the draws so far.
    fn begin_again(&mut self, plan: &Plan) -> Judgement<Precise> {
        self.observer.restart();
        (self.span[0], self.legs) = (self.span[1], Legs::default());
        self.forgetting.next_window(plan).map_or_else(Judgement::Failed, |()| Judgement::GoOn)
    }
}

/// For each statistic, then each parameter, from the legs' shares and mean dz.
fn offsets(series: &Series, means: &[(f64, Vector)], precision: &Matrix) -> Vec<Offset> {
    let offset = |means: &[(f64, Vector)], index: usize, variance: f64, of_mean: f64| {
        let square = |mean: &Vector| mean[index].powi(2) / variance;
        Offset {
            now: square(&means[means.len() - 1].1).sqrt(),
            overall: means.iter().map(|(share, mean)| share * square(mean)).sum::<f64>().sqrt(),
            noise: (of_mean / variance).sqrt(),
        }
    };
    let steps: Vec<_> = means.iter().map(|(share, mean)| (*share, precision * mean)).collect();
    let of_statistics = series.variances().into_iter().zip(series.effective_sizes()).enumerate();
    let of_parameters = series.variances_of_transformed_means(precision).into_iter().enumerate();
    of_statistics
        .map(|(index, (variance, size))| offset(means, index, variance, variance / size))
        .chain(
            of_parameters.map(|(index, of_mean)| offset(&steps, index, precision[(index, index)], of_mean)),
        )
        .collect()
}
