//! One chain's schedule, as a value that can be saved between any two steps.
//!
//! Every decision rests on the chain's own proposals and never on the clock, so a resumed chain
//! ends exactly as an undisturbed one does.

use super::boundary::Boundary;
use super::equilibration::Equilibration;
use super::observer::Observer;
use super::replicas::{LONGEST_STINT, states};
use super::stages::approach::Approach;
use super::stages::check::{Check, Precise};
use super::stages::meet::{Meeting, Shuffle};
use super::stages::refine::Refinement;
use super::stages::start::Start;
use super::stages::{Judgement, estimate, evidence, settle};
use super::update::{Damped, Rule};
use super::{Checked, Ending, Obstacle, Plan, Record, Trace, Update};
use crate::family::{Proposals, Runaway, Sampler, Subject};
use crate::numeric::{Matrix, Vector};

pub(crate) const PHASES: [&str; 3] = ["start", "estimate", "check"];

/// What a phase took.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Spent {
    pub proposals: u64,
    pub seconds: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Stage {
    Start,
    /// With the damped rule as it was at the start, for settling after a classic rule.
    Estimate(Box<Equilibration>, Box<Damped>),
    Settle(Box<Equilibration>),
    Refine(Box<Refinement>),
    Shuffle(Box<Shuffle>),
    Meet(Box<Meeting>),
    Check(Box<Check>),
    Approach(Box<Approach>),
    Evidence(Box<Check>),
    Done,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Chain {
    pub stage: Stage,
    /// A possible boundary of the convex hull that no state has crossed yet.
    pub boundary: Option<Boundary>,
    /// The start's mean d·dᵀ, which measures how far θ has gone. Checkpoints of format 1 have none.
    pub gram: Option<Matrix>,
    pub record: Record,
    pub trace: Trace,
    /// By [`PHASES`].
    pub spent: [Spent; 3],
}

impl Chain {
    /// A chain that has yet to start; or a finished one, if the plan leaves nothing to sample.
    pub fn new(plan: &Plan) -> Self {
        let ending = plan.known_ending();
        let stage = if ending.is_some() { Stage::Done } else { Stage::Start };
        let record =
            Record { subject: plan.subject, budget: Some(plan.budget()), ending, ..Record::default() };
        Self { stage, boundary: None, gram: None, record, trace: Trace::default(), spent: Default::default() }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    pub fn proposals(&self) -> u64 {
        self.spent.iter().map(|spent| spent.proposals).sum()
    }

    /// The index in [`PHASES`] of what the chain is doing.
    pub fn phase(&self) -> usize {
        match self.stage {
            Stage::Start => 0,
            Stage::Estimate(..) => 1,
            _ => 2,
        }
    }

    /// What the chain is doing, and how far along that is, from 0 to 1, as far as it can tell.
    pub fn activity(&self, plan: &Plan) -> (&'static str, f64) {
        match &self.stage {
            Stage::Start => ("starting", 0.0),
            Stage::Estimate(run, _) => ("estimating", run.progress(plan)),
            Stage::Settle(run) => ("settling", run.progress(plan)),
            Stage::Refine(_) => ("settling", 1.0),
            Stage::Shuffle(_) => ("shuffling", 0.0),
            Stage::Meet(meeting) => ("settling", meeting.runs[1].window_progress()),
            Stage::Check(check) | Stage::Evidence(check) => ("checking", check.progress()),
            Stage::Approach(_) => ("checking", 1.0),
            Stage::Done => ("done", 1.0),
        }
    }

    /// Makes one batch of proposals, and whatever decision follows from it.
    pub fn step(&mut self, plan: &Plan, sampler: &mut dyn Sampler) {
        self.stage = match std::mem::replace(&mut self.stage, Stage::Done) {
            Stage::Start => self.start(plan, sampler),
            Stage::Estimate(run, spare) => self.estimate(plan, sampler, run, spare),
            Stage::Settle(run) => self.settle(plan, sampler, run),
            Stage::Refine(refinement) => self.refine(plan, sampler, refinement),
            Stage::Shuffle(shuffle) => self.shuffle(plan, sampler, shuffle),
            Stage::Meet(meeting) => self.meet(plan, sampler, meeting),
            Stage::Check(check) => self.check(plan, sampler, check),
            Stage::Approach(approach) => self.approach(plan, sampler, approach),
            Stage::Evidence(check) => self.gather_evidence(plan, sampler, check),
            Stage::Done => Stage::Done,
        };
        if let Some(Ending::Degenerate(_)) = self.record.ending {
            let strayed = |index: usize| (sampler.difference()[index] / plan.observed[index]).abs();
            self.record.ran_furthest = (0..plan.width).max_by(|&a, &b| strayed(a).total_cmp(&strayed(b)));
        }
        self.boundary = self.boundary.take().and_then(|boundary| {
            states(sampler).try_fold(boundary, |boundary, state| boundary.after(state.difference()))
        });
    }

    fn note(&mut self, phase: usize, batch: (u64, u64), theta: &[f64], difference: &[f64]) {
        self.spent[phase].proposals += batch.0;
        self.trace.push(self.proposals(), batch, theta, difference);
    }

    fn end(&mut self, plan: &Plan, ending: Ending) -> Stage {
        self.record.ending =
            Some(if plan.no_mle.is_empty() { ending } else { Ending::NoMle(plan.no_mle.clone()) });
        Stage::Done
    }

    fn start(&mut self, plan: &Plan, sampler: &mut dyn Sampler) -> Stage {
        let start = Start::find(plan, sampler);
        self.trace.begin("start", None);
        let accepted = (start.acceptance * start.proposals as f64) as u64;
        self.note(0, (start.proposals, accepted), start.theta.as_slice(), sampler.difference());
        self.record.start = Some(start.theta.as_slice().to_vec());
        if plan.settings.rule() == Update::Cd {
            return self.begin_evidence(plan, Proposals::Closure);
        }
        self.trace.begin("estimate", plan.settings.trace_every);
        let damped = Damped::new(plan, &start);
        let run = estimate::begin(plan, Rule::new(plan, damped.clone(), &start), self.proposals());
        (self.boundary, self.gram) = (start.boundary, Some(start.gram));
        Stage::Estimate(Box::new(run), Box::new(damped))
    }

    fn estimate(
        &mut self,
        plan: &Plan,
        sampler: &mut dyn Sampler,
        mut run: Box<Equilibration>,
        spare: Box<Damped>,
    ) -> Stage {
        let batch = run.step(plan, sampler);
        self.note(1, batch, run.rule.theta().as_slice(), run.difference.as_slice());
        // Steps that were set by hand are all made.
        let may_stop = plan.settings.steps.is_none();
        let ending = match run.runaway(sampler) {
            Some(runaway) if plan.is_untuned() && plan.settings.sampler != Proposals::Closure => {
                Some(Ending::Degenerate(runaway))
            }
            Some(_) => Some(Ending::Diverged),
            None if !may_stop => None,
            None if self.theta_ran_away(&run) => {
                // So it does at a boundary. The window is then dropped, and the start stands in for it.
                match self.boundary.take().map(|boundary| self.ending_at(plan, sampler, boundary)) {
                    Some(ending @ Ending::AtBound(_)) => return self.end(plan, ending),
                    _ => Some(Ending::Unbounded),
                }
            }
            None => self.boundary_if_overdue(plan).map(|boundary| self.ending_at(plan, sampler, boundary)),
        };
        if let Some(ending) = ending {
            self.record.estimate = Some(run.window);
            return self.end(plan, ending);
        }
        if self.record.matched.is_none() && may_stop && run.at_window_end() && run.window.statistics_match() {
            self.record.matched = Some((self.proposals(), self.spent[0].seconds + self.spent[1].seconds));
        }
        if let Judgement::GoOn = estimate::judge(&mut run, plan) {
            return Stage::Estimate(run, spare);
        }

        let Equilibration { rule, window, .. } = *run;
        let (theta, matched) = (window.theta.means(), window.statistics_match());
        self.record.estimate = Some(window);
        if !plan.no_mle.is_empty() || plan.subject == Subject::Latent {
            return self.end(plan, Ending::Unconfirmed);
        }
        if !may_stop && !matched {
            return self.begin_evidence(plan, Proposals::Closure);
        }
        let damped = match rule {
            Rule::Damped(damped) if plan.is_untuned() => damped,
            _ => spare,
        };
        self.trace.begin("settle", None);
        let rule = damped.starting_at(Vector::from_vec(theta));
        match plan.has_two_starts {
            true => Stage::Shuffle(Box::new(Shuffle { rule, made: 0 })),
            false => Stage::Settle(Box::new(settle::begin(plan, rule, self.proposals()))),
        }
    }

    fn shuffle(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut shuffle: Box<Shuffle>) -> Stage {
        self.spent[2].proposals += shuffle.step(plan, sampler);
        match shuffle.is_done(plan, sampler) {
            true => Stage::Meet(Box::new(Meeting::new(plan, shuffle.rule, sampler))),
            false => Stage::Shuffle(shuffle),
        }
    }

    /// The second start is not traced: its way from a shuffled network would dwarf all else in a plot.
    fn meet(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut meeting: Box<Meeting>) -> Stage {
        // A possible boundary must be shown the state after every batch.
        let stint = if self.boundary.is_some() { 1 } else { LONGEST_STINT };
        let (before, mut proposals) = (meeting.proposals(), self.proposals());
        let mut trace = std::mem::take(&mut self.trace);
        let note = |run: &Equilibration, batch: (u64, u64)| {
            proposals += batch.0;
            trace.push(proposals, batch, run.rule.theta().as_slice(), run.difference.as_slice());
        };
        let obstacle =
            meeting.step(plan, sampler, stint, note, |run, replica| self.loss_of_control(run, replica));
        self.trace = trace;
        self.spent[2].proposals += meeting.proposals() - before;
        let judgement = obstacle.map_or_else(|| meeting.judge(plan), Judgement::Failed);
        self.unless_stopped(plan, sampler, &meeting.runs[0], &judgement).unwrap_or_else(|| match judgement {
            Judgement::GoOn => Stage::Meet(meeting),
            _ => self.begin_check(meeting.theta(), Observer::of_two(plan)),
        })
    }

    fn settle(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut run: Box<Equilibration>) -> Stage {
        let batch = run.step(plan, sampler);
        self.note(2, batch, run.rule.theta().as_slice(), run.difference.as_slice());
        run.forgetting.observe(plan, sampler, batch.0);
        let obstacle = self.loss_of_control(&run, sampler);
        let judgement = obstacle.map_or_else(|| settle::judge(&mut run, plan), Judgement::Failed);
        self.unless_stopped(plan, sampler, &run, &judgement).unwrap_or_else(|| match (judgement, &run.rule) {
            (Judgement::Passed(()), Rule::Damped(rule)) => {
                Stage::Refine(Box::new(Refinement::new(plan, run.window.theta.means(), rule)))
            }
            _ => Stage::Settle(run),
        })
    }

    fn loss_of_control(&self, run: &Equilibration, sampler: &dyn Sampler) -> Option<Obstacle> {
        run.runaway(sampler).map(Obstacle::RanOff).or(self.theta_ran_away(run).then_some(Obstacle::Unbounded))
    }

    /// The next stage, if a boundary or an obstacle stops the way from the EE estimate to the check.
    fn unless_stopped(
        &mut self,
        plan: &Plan,
        sampler: &mut dyn Sampler,
        run: &Equilibration,
        judgement: &Judgement,
    ) -> Option<Stage> {
        let obstacle = if let Judgement::Failed(obstacle) = judgement { Some(obstacle) } else { None };
        let mut boundary = self.boundary_if_overdue(plan);
        if boundary.is_none() && !matches!(judgement, Judgement::GoOn) {
            self.record.settled = (obstacle != Some(&Obstacle::Unbounded)).then(|| run.window.clone());
            boundary = self.boundary.take();
        }
        if let Some(boundary) = boundary {
            let ending = self.ending_at(plan, sampler, boundary);
            return Some(self.end(plan, ending));
        }
        obstacle.map(|obstacle| self.give_up(plan, obstacle.clone()))
    }

    fn theta_ran_away(&self, run: &Equilibration) -> bool {
        self.gram
            .as_ref()
            .zip(self.record.start.as_ref())
            .is_some_and(|(gram, start)| run.has_left(start, gram))
    }

    fn boundary_if_overdue(&mut self, plan: &Plan) -> Option<Boundary> {
        let is_overdue = plan.subject != Subject::Latent && self.charged(plan) > Boundary::wait(plan);
        self.boundary.take_if(|_| is_overdue)
    }

    /// The ending of a chain that has not got past a possible boundary by itself.
    fn ending_at(&mut self, plan: &Plan, sampler: &mut dyn Sampler, boundary: Boundary) -> Ending {
        let (left, made) = boundary.search(plan, sampler);
        self.spent[2].proposals += made;
        left.map_or(Ending::Trapped, |boundary| Ending::AtBound(boundary.indices))
    }

    fn refine(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut refinement: Box<Refinement>) -> Stage {
        let batch = refinement.step(sampler);
        self.note(2, batch, refinement.theta.as_slice(), sampler.difference());
        if let Some(runaway) = sampler.runaway() {
            return self.give_up(plan, Obstacle::RanOff(runaway));
        }
        match refinement.judge(plan, self.remaining(plan)) {
            Judgement::GoOn if refinement.is_adrift(self.remaining(plan)) => {
                self.give_up(plan, Obstacle::Unsettled)
            }
            Judgement::GoOn => Stage::Refine(refinement),
            Judgement::Failed(obstacle) => self.give_up(plan, obstacle),
            Judgement::Passed(()) => {
                self.begin_check(refinement.centre.as_slice().to_vec(), refinement.observer)
            }
        }
    }

    /// The proposals that count against the budget. Steps that were set by hand come on top of it.
    fn charged(&self, plan: &Plan) -> u64 {
        if plan.settings.steps.is_some() { self.spent[2].proposals } else { self.proposals() }
    }

    fn remaining(&self, plan: &Plan) -> u64 {
        plan.budget().saturating_sub(self.charged(plan))
    }

    fn begin_check(&mut self, theta: Vec<f64>, observer: Observer) -> Stage {
        self.trace.begin("check", None);
        Stage::Check(Box::new(Check::new(theta, Proposals::Closure, observer, self.proposals())))
    }

    fn check(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut check: Box<Check>) -> Stage {
        let batch = check.step(plan, sampler);
        self.note(2, batch, &check.theta, sampler.difference());
        if let Some(runaway) = states(sampler).find_map(Sampler::runaway) {
            return self.give_up(plan, Obstacle::RanOff(runaway));
        }
        match check.judge(plan, self.remaining(plan)) {
            Judgement::GoOn => Stage::Check(check),
            Judgement::Failed(obstacle) => self.give_up(plan, obstacle),
            Judgement::Passed(Precise(precise))
                if plan.subject == Subject::Network && !plan.has_two_starts =>
            {
                sampler.empty();
                let approach = Approach::new(plan, check.finish(), precise, sampler, self.remaining(plan));
                Stage::Approach(Box::new(approach))
            }
            Judgement::Passed(Precise(precise)) => self.accept(plan, check.finish(), precise),
        }
    }

    /// It is not traced: the way from an empty network would dwarf all else in a plot.
    fn approach(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut approach: Box<Approach>) -> Stage {
        self.spent[2].proposals += approach.step(sampler);
        match approach.judge(sampler) {
            Judgement::GoOn => Stage::Approach(approach),
            Judgement::Failed(obstacle) => self.give_up(plan, obstacle),
            Judgement::Passed(()) => self.accept(plan, approach.check, approach.precise),
        }
    }

    fn accept(&mut self, plan: &Plan, check: Checked, precise: bool) -> Stage {
        self.record.check = Some(check);
        self.end(plan, Ending::Confirmed { precise })
    }

    fn give_up(&mut self, plan: &Plan, obstacle: Obstacle) -> Stage {
        self.record.obstacle = Some(obstacle);
        self.begin_evidence(plan, Proposals::Closure)
    }

    fn begin_evidence(&mut self, plan: &Plan, proposals: Proposals) -> Stage {
        self.trace.begin("evidence", None);
        let theta = self.record.local_estimate().unwrap_or_default();
        Stage::Evidence(Box::new(evidence::begin(plan, theta, proposals, self.proposals())))
    }

    fn gather_evidence(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut check: Box<Check>) -> Stage {
        if check.span[0] == check.span[1] {
            sampler.reset();
        }
        let batch = check.step(plan, sampler);
        self.note(2, batch, &check.theta, sampler.difference());
        match sampler.runaway() {
            Some(runaway) if check.proposals == Proposals::Closure => {
                self.record.closure_ran_off = Some(runaway);
                self.begin_evidence(plan, Proposals::Auto)
            }
            Some(runaway) => self.end(plan, self.ending_after(plan, runaway)),
            None if check.observer.look_is_due() => {
                self.record.check = Some(check.finish());
                self.end(plan, Ending::Unconfirmed)
            }
            None => Stage::Evidence(check),
        }
    }

    /// A θ that EE never brought to match the statistics may run off through no fault of the model's.
    fn ending_after(&self, plan: &Plan, runaway: Runaway) -> Ending {
        let was_cut_short = plan.settings.steps.is_some() && !self.record.statistics_match();
        if was_cut_short || plan.settings.rule() == Update::Cd {
            Ending::Unconfirmed
        } else {
            Ending::Degenerate(runaway)
        }
    }
}
