//! Runs at fixed θ.
//!
//! EE holds the statistics near the observed ones, so only a run without feedback can show that θ
//! reproduces them, and how much they vary under the model.

use serde::{Deserialize, Serialize};

use super::ease::Easing;
use super::observe::{LEAST_EFFECTIVE_SIZE, Observer};
use super::recall::Recall;
use super::{Checked, Obstacle, Plan};
use crate::family::{Proposals, Sampler};
use crate::numeric::{Matrix, Vector, inverse};

const MOST_CORRECTIONS: u32 = 15;
/// So many proposals take no time to speak of. A tiny network's statistics are skewed and have rare
/// modes, so it gets whatever precision they buy, if that is more than was asked for.
const CHEAP_LENGTH: f64 = 300_000.0;
/// A short run makes this many observations: as many as a series keeps unblocked.
const EVIDENCE_OBSERVATIONS: u64 = 480;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Check {
    pub theta: Vec<f64>,
    /// In the chain's proposals.
    pub span: [u64; 2],
    pub proposals: Proposals,
    observer: Observer,
    /// A guess at how many observations will do, for showing progress.
    needed: u64,
    corrections: u32,
    recall: Recall,
}

pub(super) enum Judgement {
    GoOn,
    Passed { precise: bool },
    Failed(Obstacle),
}

impl Check {
    /// A run that goes on, correcting θ if need be, until it is confirmed or plainly will not be.
    pub fn confirming(eased: Easing, now: u64) -> Self {
        Self::new(eased.centre.as_slice().to_vec(), Proposals::Closure, eased.observer, now)
    }

    /// A short run, for what it shows about an estimate that could not be confirmed.
    pub fn for_evidence(plan: &Plan, theta: Vec<f64>, proposals: Proposals, now: u64) -> Self {
        let length = (2 * plan.sweep).max(500_000).min(plan.patience() / 8);
        let observer = Observer::with(plan, length.div_ceil(EVIDENCE_OBSERVATIONS), EVIDENCE_OBSERVATIONS);
        Self::new(theta, proposals, observer, now)
    }

    fn new(theta: Vec<f64>, proposals: Proposals, observer: Observer, now: u64) -> Self {
        Self {
            theta,
            span: [now; 2],
            proposals,
            observer,
            needed: 0,
            corrections: 0,
            recall: Recall::default(),
        }
    }

    /// One batch. Returns the proposals made and those accepted.
    pub fn step(&mut self, plan: &Plan, sampler: &mut dyn Sampler) -> (u64, u64) {
        let batch = self.observer.step(sampler, &self.theta, self.proposals);
        self.recall.observe(plan, sampler, batch.0);
        self.span[1] += batch.0;
        batch
    }

    /// The share of the observations that are made, by the latest guess at how many are needed.
    pub fn progress(&self) -> f64 {
        self.observer.series.count() as f64 / self.needed.max(self.observer.next_look) as f64
    }

    pub fn look_is_due(&mut self) -> bool {
        self.observer.look_is_due()
    }

    /// The run, with its mean memory.
    pub fn finish(self) -> Checked {
        let memory = self.recall.memory();
        Checked { theta: self.theta, span: self.span, difference: self.observer.series, memory }
    }

    /// Judges a confirming run, of which the chain can afford `remaining` more proposals.
    pub fn judge(&mut self, plan: &Plan, remaining: u64) -> Judgement {
        if !self.look_is_due() && remaining > 0 {
            return Judgement::GoOn;
        }
        if !self.recall.has_forgotten() {
            return self.wait_to_forget(plan, remaining);
        }
        let series = &self.observer.series;
        let (place, effective_size) = self.observer.slowest();
        let per_draw = (self.span[1] - self.span[0]) as f64 / effective_size.max(1.0);
        let aim = plan.precision().min((per_draw / CHEAP_LENGTH).sqrt());
        self.needed = (series.count() as f64 / (effective_size.max(1.0) * aim * aim)) as u64;
        let enough = self.observer.has_draws(LEAST_EFFECTIVE_SIZE);
        let Some(precision) = inverse(&series.covariance()).filter(|_| enough) else {
            return self.observer.too_slow(plan, remaining).map_or(Judgement::GoOn, Judgement::Failed);
        };

        let offsets = self.offsets(&precision);
        let reaches = |aim: f64| {
            offsets[plan.width..].iter().all(|&(_, noise)| noise <= aim)
                && effective_size >= 0.5 / (aim * aim)
        };
        let precise = reaches(aim);
        let finished = precise || remaining == 0;
        let by_chance = 2.5 + (2.0 * (plan.width as f64).ln()).sqrt();
        // One Newton step mends an offset this small with an error far below the aim.
        let allowed = |noise: f64| (by_chance * if precise { aim } else { aim.max(noise) }).clamp(0.1, 0.5);
        let is_off = offsets.iter().any(|&(offset, noise)| {
            offset.abs() > allowed(noise) && (finished || offset.abs() > 2.0 * noise)
        });
        let drifts = series.drifts().into_iter().zip(series.variances()).any(|((drift, noise), variance)| {
            drift * drift > by_chance * by_chance * noise && drift * drift > 0.16 * variance
        });
        match (is_off, drifts) {
            (false, _) if !finished => Judgement::GoOn,
            (false, false) => Judgement::Passed { precise: reaches(plan.precision()) },
            (false, true) if remaining == 0 => Judgement::Failed(Obstacle::Slow { place, effective_size }),
            _ if remaining == 0 || self.corrections == MOST_CORRECTIONS => {
                Judgement::Failed(Obstacle::Elusive)
            }
            _ => {
                let (step, _) = self.observer.correct();
                self.theta.iter_mut().zip(&step).for_each(|(theta, step)| *theta += step);
                self.corrections += 1;
                self.begin_again(plan)
            }
        }
    }

    /// For each statistic, then each parameter: how far off it is, and the noise in that, in its own sd.
    fn offsets(&self, precision: &Matrix) -> Vec<(f64, f64)> {
        let series = &self.observer.series;
        let noises = series.effective_sizes().into_iter().map(|size| size.sqrt().recip());
        let of_statistics = series.t_ratios().into_iter().zip(noises);
        let step = -precision * Vector::from_vec(series.means());
        let variances = series.variances_of_transformed_means(precision);
        let of_parameters = variances.into_iter().enumerate().map(|(place, variance)| {
            let error = precision[(place, place)].sqrt();
            (step[place] / error, variance.sqrt() / error)
        });
        of_statistics.chain(of_parameters).collect()
    }

    fn wait_to_forget(&mut self, plan: &Plan, remaining: u64) -> Judgement {
        if remaining == 0 {
            let proposals = self.span[1] - self.span[0];
            return Judgement::Failed(Obstacle::Remembers { memory: self.recall.memory(), proposals });
        }
        if !self.recall.window_is_full() {
            return Judgement::GoOn;
        }
        self.observer.restart(self.observer.series.count());
        self.begin_again(plan)
    }

    /// After the observations so far were dropped.
    fn begin_again(&mut self, plan: &Plan) -> Judgement {
        self.span[0] = self.span[1];
        self.recall.turn(plan).map_or_else(Judgement::Failed, |()| Judgement::GoOn)
    }
}
