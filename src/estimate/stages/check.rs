//! *Check*: both starts at one fixed θ.
//!
//! EE holds the statistics near the observed ones, so only a run without feedback can show that θ
//! reproduces them, and how much they vary under the model. θ is corrected when it proves to be off. The draws
//! so far are [kept](crate::estimate::iterates), unless they were made too far from the estimate.

use serde::{Deserialize, Serialize};

use super::Judgement;
use crate::estimate::agreement::{Approach, Shares};
use crate::estimate::draws::{BELIEVABLE, Draws, advance};
use crate::estimate::iterates::{Iterate, Iterates};
use crate::estimate::newton::{Corrector, MENDABLE};
use crate::estimate::plan::{LEAST_DRAWS, Plan};
use crate::estimate::record::{Checked, Ending, Obstacle};
use crate::estimate::starts::Starts;
use crate::family::{Probing, Proposals};
use crate::numeric::{Matrix, Series, Vector, inverse};

/// In standard deviations. A smaller gap between two halves or two starts adds under 4% to a variance.
const HARMLESS_GAP: f64 = 0.4;
/// Times the [grain](crate::numeric::Logit::grains): the most noise, and the greatest offset, that tell an estimate from a boundary's 1.
const WITHIN_GRAIN: [f64; 2] = [0.15, 0.4];
/// A parameter with a coarser grain rests on moves that are made once in a hundred networks.
const COARSEST_GRAIN: f64 = 10.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::estimate) struct Check {
    pub theta: Vector,
    /// In the chain's proposals.
    pub span: [u64; 2],
    pub proposals: Proposals,
    pub draws: Draws,
    pub corrector: Corrector,
    /// No draw is made before the second start has reached the observed statistics.
    pub approach: Approach,
    pub iterates: Iterates,
    shares: Shares,
    /// The coarsest, once it has been measured.
    grain: Option<f64>,
    /// A guess at how many observations will do, for showing progress.
    needed: u64,
}

/// How far a statistic or a parameter is from the estimate, in its own standard deviations.
struct Offset {
    /// At the present θ; and the root mean square over the draws, on which the error of a Newton step depends.
    now: f64,
    overall: f64,
    noise: f64,
}

impl Check {
    pub fn new(theta: Vector, proposals: Proposals, draws: Draws, now: u64) -> Self {
        let (corrector, approach, iterates, shares) = Default::default();
        Self {
            theta,
            span: [now; 2],
            proposals,
            draws,
            corrector,
            approach,
            iterates,
            shares,
            grain: None,
            needed: 0,
        }
    }

    /// Of the first run alone, until its first look. It is made even if the budget is spent.
    pub fn for_evidence(plan: &Plan, theta: Vector, proposals: Proposals, now: u64) -> Self {
        let spacing = plan.evidence_length().div_ceil(Series::UNBLOCKED);
        Self::new(theta, proposals, Draws::new(plan, 1, spacing, Series::UNBLOCKED), now)
    }

    /// A stint. Returns the proposals made, and about how many were accepted.
    pub fn step(&mut self, plan: &Plan, starts: &mut Starts) -> (u64, u64) {
        if let Some(second) = starts.second.as_mut().filter(|_| !self.approach.is_complete()) {
            let size = self.draws.stint();
            let accepted = advance(&mut **second, &self.theta, None, size, self.proposals);
            self.approach.follow(second.difference());
            self.span[1] += size;
            self.span[0] = if self.approach.is_complete() { self.span[1] } else { self.span[0] };
            return (size, accepted);
        }
        let (size, accepted) = self.draws.step(starts, &self.theta, None, self.proposals);
        self.shares.follow(plan, starts, size);
        let runs = self.draws.series.strands() as u64;
        self.span[1] += runs * size;
        (runs * size, runs * accepted)
    }

    /// The share of the observations that are made, by the latest guess at how many are needed.
    pub fn progress(&self) -> f64 {
        self.draws.series.count() as f64 / self.needed.max(self.draws.next_look) as f64
    }

    pub fn finish(self) -> Checked {
        let Draws { mut series, parts, .. } = self.draws;
        let theta = self.iterates.mean_theta(&self.theta, series.count()).as_slice().to_vec();
        series.shift((-self.iterates.mean_shift(&series)).as_slice());
        Checked { theta, span: self.span, difference: series, parts, overlap: self.shares.means() }
    }

    /// Corrects θ if need be, until it is confirmed or plainly will not be. The chain can afford `remaining`
    /// more proposals.
    pub fn judge(&mut self, plan: &Plan, starts: &mut Starts, remaining: u64) -> Judgement<Ending> {
        let elapsed = self.span[1] - self.span[0];
        if !self.approach.is_complete() && (elapsed >= plan.time_to_meet()[1] || remaining == 0) {
            return Judgement::Failed(Obstacle::Unreached {
                indices: self.approach.unreached(),
                proposals: elapsed,
            });
        }
        if !self.draws.look_is_due() && remaining > 0 {
            return Judgement::GoOn;
        }
        let (series, size, information) =
            (&self.draws.series, self.draws.effective_size(), self.draws.information());
        let least = (plan.share_of(LEAST_DRAWS) / plan.parts()).max(BELIEVABLE);
        let Some(covariance) = inverse(&information).filter(|_| self.draws.suffice_for_a_step()) else {
            return self.draws.too_slow(least, remaining).map_or(Judgement::GoOn, Judgement::Failed);
        };
        let means = self.iterates.means(&self.theta, series, &information);
        let offsets = offsets(series, &means, &covariance);
        let noise = offsets[plan.width..].iter().map(|offset| offset.noise).fold(0.0, f64::max);

        let (per_draw, grain) = (elapsed as f64 / size, self.grain.unwrap_or(0.0));
        let [needed, asked, aim] = plan.aims(per_draw).map(|aim| aim.min(WITHIN_GRAIN[0] / grain));
        self.needed = (series.count() as f64 / (size * aim * aim)) as u64;
        // A slow statistic spoils the covariance even if no parameter leans on it, so it needs half as many draws.
        let reaches = |aim: f64| noise <= aim && size >= least.max(0.5 / (aim * aim));
        let is_finished = reaches(aim) || remaining == 0 && reaches(needed);
        // Groups of folds respond linearly, and the errors of their last steps average out.
        let allowed = (plan.by_chance() * if is_finished { aim.max(noise) } else { aim })
            .clamp(MENDABLE[0], MENDABLE[1] * plan.groups().sqrt())
            .min(WITHIN_GRAIN[1] / grain);
        let excess = offsets.iter().map(|offset| offset.overall / allowed).fold(0.0, f64::max);
        // Draws that are too far off are outweighed by later ones, if that takes fewer than a fresh start would.
        let keeps_draws =
            excess * excess <= 1.0 + (0.5 * self.needed as f64 / series.count() as f64).max(1.0);
        let mean = &means[means.len() - 1].1;

        if !is_finished {
            // A correction costs nothing, so it is made at half the offset that is allowed, unless noise explains it.
            if remaining > 0 && offsets.iter().any(|offset| offset.now > offset.noise.max(allowed / 2.0)) {
                return self.correct(mean, &information, keeps_draws, remaining);
            }
            return self.draws.too_slow(least, remaining).map_or(Judgement::GoOn, Judgement::Failed);
        }
        match self.disagreement(plan) {
            None if excess <= 1.0 => {}
            doubt if remaining == 0 => return Judgement::Failed(doubt.unwrap_or(Obstacle::Elusive)),
            Some(doubt) => {
                let again = self.correct(mean, &information, false, remaining);
                return if let Judgement::Failed(_) = again { Judgement::Failed(doubt) } else { again };
            }
            None => return self.correct(mean, &information, keeps_draws, remaining),
        }
        let precise = reaches(asked);
        let moves = starts.first.probe(Probing::Varied, plan.probes());
        let grains = moves.grains(self.theta.as_slice(), &covariance);
        let grain = *self.grain.insert(grains.iter().copied().fold(0.0, f64::max));
        if grain > COARSEST_GRAIN {
            return Judgement::Passed(Ending::AtBound(
                (0..plan.width).filter(|&at| grains[at] > grain / 2.0).collect(),
            ));
        }
        let is_fine = noise * grain <= WITHIN_GRAIN[0] && excess * allowed * grain <= WITHIN_GRAIN[1];
        match is_fine {
            true => Judgement::Passed(Ending::Confirmed { precise }),
            false if remaining == 0 => Judgement::Failed(Obstacle::Elusive),
            false => Judgement::GoOn,
        }
    }

    /// The two starts must agree, in the whole and in each part; and so must the two halves of their run.
    fn disagreement(&self, plan: &Plan) -> Option<Obstacle> {
        let Draws { series, parts, .. } = &self.draws;
        let first_to_differ = |series: &Series, gaps: Vec<(f64, f64)>| {
            gaps.into_iter().zip(series.variances()).position(|((gap, noise), variance)| {
                gap.abs() > (plan.by_chance() * noise.sqrt()).max(HARMLESS_GAP * variance.sqrt())
            })
        };
        let mut all = std::iter::once(series).chain(parts.series());
        let drifting = |index| Obstacle::Slow { index, effective_size: self.draws.slowest().1 };
        let remembers =
            || Obstacle::Remembers { overlap: self.shares.means(), proposals: self.span[1] - self.span[0] };
        (all.find_map(|series| first_to_differ(series, series.gaps())).map(Obstacle::Split))
            .or_else(|| first_to_differ(series, series.drifts()).map(drifting))
            .or_else(|| (self.shares.excess(plan) > 1.0).then(remembers))
    }

    fn correct(
        &mut self,
        mean: &Vector,
        information: &Matrix,
        keeps_draws: bool,
        remaining: u64,
    ) -> Judgement<Ending> {
        let (step, deviations) = self.corrector.step(mean.clone(), information);
        if keeps_draws {
            let (until, shift) = (self.draws.series.count(), information * &step);
            self.draws.shift(&step, &shift);
            self.iterates.0.push(Iterate { theta: self.theta.clone(), until, shift });
        } else if self.corrector.may_begin_again(deviations, remaining / self.draws.proposals()) {
            self.draws.restart();
            (self.span[0], self.iterates, self.shares) =
                (self.span[1], Iterates::default(), Shares::default());
        } else {
            return Judgement::Failed(Obstacle::Elusive);
        }
        self.theta += step;
        Judgement::GoOn
    }
}

/// For each statistic, then each parameter, from the iterates' shares and mean dz.
fn offsets(series: &Series, means: &[(f64, Vector)], covariance: &Matrix) -> Vec<Offset> {
    let offset = |means: &[(f64, Vector)], index: usize, variance: f64, of_mean: f64| {
        let square = |mean: &Vector| mean[index].powi(2) / variance;
        Offset {
            now: square(&means[means.len() - 1].1).sqrt(),
            overall: means.iter().map(|(share, mean)| share * square(mean)).sum::<f64>().sqrt(),
            noise: (of_mean / variance).sqrt(),
        }
    };
    let steps: Vec<_> = means.iter().map(|(share, mean)| (*share, covariance * mean)).collect();
    let of_statistics = series.variances().into_iter().zip(series.effective_sizes()).enumerate();
    let of_parameters = series.variances_of_transformed_means(covariance).into_iter().enumerate();
    of_statistics
        .map(|(index, (variance, size))| offset(means, index, variance, variance / size))
        .chain(
            of_parameters.map(|(index, of_mean)| offset(&steps, index, covariance[(index, index)], of_mean)),
        )
        .collect()
}
