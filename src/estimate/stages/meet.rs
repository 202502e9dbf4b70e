//! *Meet*: EE from two starts, until they agree. It takes the place of *settle*, *refine* and *approach* when
//! the degrees or the number of ties are fixed.
//!
//! One replica goes on from the observed network. The other is first shuffled, by a run at θ = 0, so it owes
//! nothing to the observed ties: the share of them that it comes to hold is what chance gives. Each has its own
//! θ. They have met when the two θ agree, and the first replica holds no more observed ties than the second.

use super::Judgement;
use crate::estimate::equilibration::Equilibration;
use crate::estimate::observer::{LONGEST_BATCH, by_chance};
use crate::estimate::replicas::{replicas, side_by_side, states};
use crate::estimate::update::{Damped, Rule};
use crate::estimate::{Obstacle, Plan};
use crate::family::{Batch, Overlap, Proposals, Sampler, Tally};
use crate::numeric::{Series, Vector};

/// At θ = 0 a sweep replaces a third of the ties or more, so a few in a thousand outlast so many.
const SHUFFLING_SWEEPS: u64 = 16;
/// A small network's proposals are tuned over many sweeps, and get at least so many proposals for it.
const LEAST_SHUFFLING: u64 = 50_000;
/// The observed ties are counted once a sweep, or after so many proposals in a small network.
const LEAST_SPACING: u64 = 1000;
/// After shuffling, θ rises to the EE estimate for as long again, and stays there for as long again. Feedback
/// cannot lead the way: the straight line from a shuffled network's statistics may ask for what no θ gives.
const ANNEALING_PARTS: u64 = 3;
/// What is then left of dz could still wind θ up. So the target moves to the observed statistics over this
/// many sweeps, or response times if that is longer.
const RAMP_SWEEPS: u64 = 32;
const RAMP_RESPONSES: u64 = 20;
/// The first window's t-ratios need so many response times.
const WINDOW_RESPONSES: u64 = 50;
/// Each window is this part of all that went before, so that a meeting is seen soon after it happens. One that is
/// kept grows by this part.
const WINDOW_PART: u64 = 3;
/// The shares of observed ties agree within this: for all of them, and for the most embedded twentieth.
const SAME_SHARE: [f64; 2] = [0.01, 0.05];
/// The check needs the rest of the budget.
const BUDGET_PART: u64 = 2;
/// The overlap falls slowly at first, so no forecast is made before this part of the stage's budget is spent.
const TRIAL_PART: u64 = 8;

/// The second start, while it is shuffled and then annealed.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Shuffle {
    /// The first replica's rule, which waits.
    pub rule: Damped,
    pub made: u64,
}

impl Shuffle {
    /// One batch. Returns the proposals made.
    pub fn step(&mut self, plan: &Plan, sampler: &mut dyn Sampler) -> u64 {
        let warmth = (self.made as f64 / Self::shuffling(plan) as f64 - 1.0).clamp(0.0, 1.0);
        let (theta, size) = (&self.rule.theta * warmth, LONGEST_BATCH / 4);
        let [_, second] = replicas(sampler);
        second.advance(
            Batch { theta: theta.as_slice(), size, proposals: Proposals::Closure, jitter: None },
            &mut Tally::default(),
        );
        second.adapt();
        self.made += size;
        size
    }

    pub fn is_done(&self, plan: &Plan, sampler: &dyn Sampler) -> bool {
        let has_run_off =
            self.made > Self::shuffling(plan) && states(sampler).any(|state| state.runaway().is_some());
        has_run_off || self.made >= ANNEALING_PARTS * Self::shuffling(plan)
    }

    fn shuffling(plan: &Plan) -> u64 {
        (SHUFFLING_SWEEPS * plan.sweep).max(LEAST_SHUFFLING)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Meeting {
    /// From the observed network, and from the shuffled one. Each counts its own proposals.
    pub runs: [Equilibration; 2],
    /// The second replica's first dz, and the proposals over which its target leaves that.
    pub shuffled: Vector,
    pub ramp: u64,
    /// Over this window, for each group of watched ties: the first replica's share, and the second's.
    pub shares: Vec<Series>,
    /// The middle of the last window, and its excess of observed ties.
    pub previous: Option<(f64, f64)>,
}

type Note<'a> = &'a mut dyn FnMut(&Equilibration, (u64, u64));

impl Meeting {
    pub fn new(plan: &Plan, rule: Damped, sampler: &mut dyn Sampler) -> Self {
        let ramp = (RAMP_SWEEPS * plan.sweep).max(RAMP_RESPONSES * rule.response_time()).min(limit(plan) / 4);
        let rules = [rule.clone(), rule];
        Self {
            runs: rules.map(|rule| {
                Equilibration::new(plan, Rule::Damped(Box::new(rule)), Proposals::Closure, 0, ramp)
            }),
            shuffled: Vector::from_column_slice(replicas(sampler)[1].difference()),
            ramp,
            shares: vec![],
            previous: None,
        }
    }

    /// The proposals of both replicas so far.
    pub fn proposals(&self) -> u64 {
        self.runs.iter().map(|run| run.span()[1]).sum()
    }

    /// Runs each replica for up to `stint` proposals, or one batch. After each batch `obstacle` may stop it, and
    /// `note` is told of the first replica's.
    pub fn step(
        &mut self,
        plan: &Plan,
        sampler: &mut dyn Sampler,
        stint: u64,
        mut note: impl FnMut(&Equilibration, (u64, u64)) + Send,
        obstacle: impl Fn(&Equilibration, &dyn Sampler) -> Option<Obstacle> + Sync,
    ) -> Option<Obstacle> {
        let (behind, spacing) = (self.behind().unwrap_or(0), plan.sweep.max(LEAST_SPACING));
        let next_look = (behind + 1).next_multiple_of(spacing);
        let until = next_look.min(behind + stint);
        let Self { runs: [first, second], shuffled, ramp, .. } = self;
        let advance = |run: &mut Equilibration, replica: &mut dyn Sampler, from: &[f64], note: Note| {
            let mut target = from.to_vec();
            while !run.at_window_end() && run.span()[1] < until {
                let ahead = ramp.saturating_sub(run.span()[1]) as f64 / *ramp as f64;
                // Squared, so that it arrives gently: the last triangles are the hardest to make.
                target.iter_mut().zip(from).for_each(|(target, from)| *target = from * ahead * ahead);
                let batch = run.step_toward(plan, replica, &target);
                note(run, batch);
                if let Some(obstacle) = obstacle(run, replica) {
                    return Some(obstacle);
                }
            }
            None
        };
        let [of_first, of_second] = side_by_side(
            sampler,
            until - behind,
            |replica| advance(first, replica, &[], &mut note),
            |replica| advance(second, replica, shuffled.as_slice(), &mut |_, _| {}),
        );
        if self.behind().is_none_or(|behind| behind >= next_look) {
            let overlap = sampler.overlap();
            self.shares.resize(overlap.len(), Series::new(3));
            for (series, Overlap { share, by_chance }) in self.shares.iter_mut().zip(overlap) {
                series.push(&[share, by_chance, share - by_chance]);
            }
        }
        of_first.or(of_second)
    }

    /// The proposals of the replica that has made fewer, among those with some of the window left.
    fn behind(&self) -> Option<u64> {
        self.runs.iter().filter(|run| !run.at_window_end()).map(|run| run.span()[1]).min()
    }

    /// The mean θ of both replicas over this window.
    pub fn theta(&self) -> Vec<f64> {
        let [first, second] = self.runs.each_ref().map(|run| run.window.theta.means());
        first.into_iter().zip(second).map(|(a, b)| (a + b) / 2.0).collect()
    }

    pub fn judge(&mut self, plan: &Plan) -> Judgement {
        if !self.runs.iter().all(Equilibration::at_window_end) {
            return Judgement::GoOn;
        }
        let [began, elapsed] = self.runs[0].span();
        let (excess, (index, gap)) = (self.excess(plan), self.widest_gap(plan));
        let matched = self.runs.iter().all(|run| run.window.statistics_match());
        if began > 0 && excess <= 1.0 && gap <= 1.0 {
            if matched {
                return Judgement::Passed(());
            }
            // A small network's t-ratios are noisy. A longer window settles them, where a new one would try its luck.
            if elapsed < limit(plan)
                && self.runs.iter().all(|run| is_off_by_noise(plan, &run.window.difference))
            {
                self.runs
                    .iter_mut()
                    .for_each(|run| run.window_end = run.window.span[1] + (elapsed - began) / WINDOW_PART);
                return Judgement::GoOn;
            }
        }
        let middle = (began + elapsed) as f64 / 2.0;
        // Fading only slows down, so the latest rate gives a hopeful forecast.
        let is_hopeless = self.previous.replace((middle, excess)).is_some_and(|(then, before)| {
            let rate = (before / excess).ln().max(0.0) / (middle - then);
            excess > 2.0
                && elapsed > limit(plan) / TRIAL_PART
                && middle + excess.ln() / rate > limit(plan) as f64
        });
        if is_hopeless || elapsed >= limit(plan) {
            let theta = self.runs.each_ref().map(|run| run.window.theta.means()[index]);
            return Judgement::Failed(Obstacle::Apart {
                index,
                theta,
                overlap: self.overlap(),
                proposals: elapsed,
            });
        }
        let mut length = elapsed / WINDOW_PART;
        for run in &mut self.runs {
            if let Rule::Damped(rule) = &mut run.rule {
                length = length.max(WINDOW_RESPONSES * rule.response_time());
                if matched && WINDOW_RESPONSES * 4 * rule.response_time() < elapsed {
                    rule.calm(plan);
                }
            }
        }
        self.runs.iter_mut().for_each(|run| run.next_window(length.min(limit(plan) / 2)));
        self.shares.clear();
        Judgement::GoOn
    }

    fn overlap(&self) -> Vec<Overlap> {
        self.shares
            .iter()
            .map(Series::means)
            .map(|means| Overlap { share: means[0], by_chance: means[1] })
            .collect()
    }

    /// The replicas' greatest difference in observed ties, in units of what counts as none.
    fn excess(&self, plan: &Plan) -> f64 {
        let of_group = |(series, same): (&Series, f64)| {
            let noise = Some(series.variances_of_means()[2].sqrt()).filter(|noise| noise.is_finite());
            series.means()[2].abs() / noise.map_or(same, |noise| same.max(by_chance(plan) * noise))
        };
        self.shares.iter().zip(SAME_SHARE).map(of_group).fold(0.0, f64::max)
    }

    /// The parameter on which the replicas differ most, and that difference in units of what chance allows.
    fn widest_gap(&self, plan: &Plan) -> (usize, f64) {
        let [first, second] = self.runs.each_ref().map(|run| &run.window.theta);
        let (means, noises) =
            ([first, second].map(Series::means), [first, second].map(Series::variances_of_means));
        let gap = |index: usize| {
            let noise = (noises[0][index] + noises[1][index]).sqrt();
            (index, (means[0][index] - means[1][index]).abs() / (by_chance(plan) * noise))
        };
        (0..plan.width).map(gap).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }
}

/// Whether Monte Carlo error explains the mean of every dz.
fn is_off_by_noise(plan: &Plan, difference: &Series) -> bool {
    let mut errors = difference.means().into_iter().zip(difference.variances_of_means());
    errors.all(|(mean, variance)| mean.abs() <= by_chance(plan) * variance.sqrt())
}

/// The most proposals of each replica.
fn limit(plan: &Plan) -> u64 {
    plan.patience() / BUDGET_PART / 2
}
