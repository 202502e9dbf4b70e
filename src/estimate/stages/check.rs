//! *Check*: a run at fixed θ.
//!
//! EE holds the statistics near the observed ones, so only a run without feedback can show that θ
//! reproduces them, and how much they vary under the model.

use super::Judgement;
use crate::estimate::forgetting::Forgetting;
use crate::estimate::observer::{LEAST_EFFECTIVE_SIZE, Observer, by_chance};
use crate::estimate::{Checked, Obstacle, Plan};
use crate::family::{Proposals, Sampler};
use crate::numeric::{Matrix, Vector, inverse};

/// Even between two modes so many corrections find the estimate, if there is one to find.
const MOST_CORRECTIONS: u32 = 15;
/// So many proposals take no time to speak of. A tiny network's statistics are skewed and have rare
/// modes, so it gets whatever precision they buy, if that is more than was asked for.
const CHEAP_LENGTH: f64 = 300_000.0;
/// A slow statistic spoils the covariance even if no parameter leans on it. So the slowest needs this
/// share of the draws that the aim asks of a parameter.
const SLOWEST_SHARE: f64 = 0.5;
/// In standard deviations: an offset below the first is always left to the last Newton step, which mends it
/// with an error far below the aim; one above the second never is.
const MENDABLE: [f64; 2] = [0.1, 0.5];
/// Before the run is long enough, only an offset of so many times its noise is worth a fresh start.
const PLAINLY: f64 = 2.0;
/// Two starts come to the check with no rounds of refining behind them, and may be well off. So many draws show
/// that, and give a Newton step that is good to a third of a standard deviation.
const DRAWS_TO_CORRECT: f64 = 10.0;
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
    pub corrections: u32,
    pub forgetting: Forgetting,
}

/// Whether the precision that was asked for came before the budget's end.
pub(crate) struct Precise(pub bool);

impl Check {
    pub fn new(theta: Vec<f64>, proposals: Proposals, observer: Observer, now: u64) -> Self {
        let forgetting = Forgetting::default();
        Self { theta, span: [now; 2], proposals, observer, needed: 0, corrections: 0, forgetting }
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
        let (Observer { series, imputation, .. }, overlap) = (self.observer, self.forgetting.overlap());
        Checked { theta: self.theta, span: self.span, difference: series, imputation, overlap }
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
        let (enough, information) =
            (self.observer.has_draws(LEAST_EFFECTIVE_SIZE), self.observer.information());
        let Some(precision) = inverse(&information).filter(|_| enough) else {
            if plan.has_two_starts && remaining > 0 && self.is_far_off(&information) {
                return self.correct(plan, &information);
            }
            return self.observer.too_slow(plan, remaining).map_or(Judgement::GoOn, Judgement::Failed);
        };

        let offsets = self.offsets(&precision);
        let reaches = |aim: f64| {
            offsets[plan.width..].iter().all(|&(_, noise)| noise <= aim)
                && effective_size >= SLOWEST_SHARE / (aim * aim)
        };
        let precise = reaches(aim);
        let finished = precise || remaining == 0;
        let by_chance = by_chance(plan);
        let allowed = |noise: f64| {
            (by_chance * if precise { aim } else { aim.max(noise) }).clamp(MENDABLE[0], MENDABLE[1])
        };
        let is_off = offsets.iter().any(|&(offset, noise)| {
            offset.abs() > allowed(noise) && (finished || offset.abs() > PLAINLY * noise)
        });
        // Two replicas must agree as the two halves of a run must.
        let first_to_differ = |gaps: Vec<(f64, f64)>| {
            gaps.into_iter().zip(series.variances()).position(|((gap, noise), variance)| {
                gap.abs() > (by_chance * noise.sqrt()).max(HARMLESS_DRIFT * variance.sqrt())
            })
        };
        let apart = first_to_differ(series.gaps());
        let drifts = apart.is_some() || first_to_differ(series.drifts()).is_some();
        match (is_off, drifts) {
            (false, _) if !finished => Judgement::GoOn,
            (false, false) => Judgement::Passed(Precise(reaches(asked))),
            (false, true) if remaining == 0 => {
                Judgement::Failed(apart.map_or(Obstacle::Slow { index, effective_size }, Obstacle::Split))
            }
            _ if remaining == 0 => Judgement::Failed(Obstacle::Elusive),
            _ => self.correct(plan, &information),
        }
    }

    /// Whether a few draws show already that the last Newton step could not mend θ.
    fn is_far_off(&self, information: &Matrix) -> bool {
        let is_beyond = |(offset, noise): (f64, f64)| offset.abs() > MENDABLE[1] + noise;
        self.observer.has_draws(DRAWS_TO_CORRECT)
            && inverse(information)
                .is_some_and(|precision| self.offsets(&precision).into_iter().any(is_beyond))
    }

    fn correct(&mut self, plan: &Plan, information: &Matrix) -> Judgement<Precise> {
        if self.corrections == MOST_CORRECTIONS {
            return Judgement::Failed(Obstacle::Elusive);
        }
        let (step, _) = self.observer.correct(information);
        self.theta.iter_mut().zip(&step).for_each(|(theta, step)| *theta += step);
        self.corrections += 1;
        self.begin_again(plan)
    }

    /// For each statistic, then each parameter: how far off it is, and the noise in that, in its own sd.
    fn offsets(&self, precision: &Matrix) -> Vec<(f64, f64)> {
        let series = &self.observer.series;
        let noises = series.effective_sizes().into_iter().map(|size| size.sqrt().recip());
        let of_statistics = series.t_ratios().into_iter().zip(noises);
        let step = -precision * Vector::from_vec(series.means());
        let variances = series.variances_of_transformed_means(precision);
        let of_parameters = variances.into_iter().enumerate().map(|(index, variance)| {
            let error = precision[(index, index)].sqrt();
            (step[index] / error, variance.sqrt() / error)
        });
        of_statistics.chain(of_parameters).collect()
    }

    fn wait_to_forget(&mut self, plan: &Plan, remaining: u64) -> Judgement<Precise> {
        if remaining == 0 {
            let proposals = self.span[1] - self.span[0];
            return Judgement::Failed(Obstacle::Remembers { overlap: self.forgetting.overlap(), proposals });
        }
        if !self.forgetting.window_is_full() {
            return Judgement::GoOn;
        }
        self.observer.restart();
        self.begin_again(plan)
    }

    /// After the observations so far were dropped.
    fn begin_again(&mut self, plan: &Plan) -> Judgement<Precise> {
        self.span[0] = self.span[1];
        self.forgetting.next_window(plan).map_or_else(Judgement::Failed, |()| Judgement::GoOn)
    }
}
