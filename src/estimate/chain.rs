//! One chain's schedule, as a value that can be saved between any two steps.
//!
//! Every decision rests on the chain's own proposals and never on the clock, so a resumed chain
//! ends exactly as an undisturbed one does.

use serde::{Deserialize, Serialize};

use super::agreement::Approach;
use super::boundary::Boundary;
use super::equilibration::Equilibration;
use super::plan::Plan;
use super::record::{Ending, Obstacle, Record, Spent};
use super::settings::Update;
use super::stages::check::Check;
use super::stages::meet::Meeting;
use super::stages::refine::Refinement;
use super::stages::{Judgement, estimate};
use super::start::Start;
use super::starts::Starts;
use super::trace::Trace;
use super::update::{Damped, Rule};
use crate::family::{NoMle, Proposals, Runaway, SecondStart, Subject, restore_value, save_value};
use crate::numeric::Vector;

/// Raise it with any change to [`Schedule`], or to the types in it.
const SCHEDULE_VERSION: u32 = 2;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
enum Stage {
    #[default]
    Start,
    /// With the damped rule as it was at the start, for the meeting after a classic rule.
    Estimate(Box<Equilibration>, Box<Damped>),
    Meet(Box<Meeting>),
    Refine(Box<Refinement>),
    Check(Box<Check>),
    Evidence(Box<Check>),
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Schedule {
    stage: Stage,
    /// One that no state has passed yet.
    boundary: Option<Boundary>,
    /// The proposals since both runs were last among networks like the observed one.
    away: u64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Chain {
    schedule: Schedule,
    pub record: Record,
    pub trace: Trace,
    /// By [`PHASES`](super::PHASES).
    pub spent: [Spent; 3],
}

impl Chain {
    /// A chain that has yet to start; or a finished one, if the plan leaves nothing to sample.
    pub fn new(plan: &Plan) -> Self {
        let (budget, ending, basis) = (Some(plan.budget()), plan.known_ending(), plan.basis.clone());
        let folding = plan.folding.clone();
        let record = Record { subject: plan.subject, budget, ending, basis, folding, ..Record::default() };
        Self::stored(record, Trace::default(), Default::default(), &[])
    }

    /// A chain as it was stored. Unless `schedule` is what this version [writes](Self::schedule), it starts
    /// again from its last θ and the state that its sampler is given.
    pub fn stored(record: Record, trace: Trace, spent: [Spent; 3], mut schedule: &[u8]) -> Self {
        let is_current = restore_value(&mut schedule).is_ok_and(|version: u32| version == SCHEDULE_VERSION);
        let schedule = is_current.then(|| restore_value(&mut schedule).ok()).flatten().unwrap_or_default();
        Self { schedule, record, trace, spent }
    }

    /// Where the chain is in its schedule, as bytes.
    pub fn schedule(&self) -> std::io::Result<Vec<u8>> {
        let mut bytes = vec![];
        save_value(&SCHEDULE_VERSION, &mut bytes).and_then(|()| save_value(&self.schedule, &mut bytes))?;
        Ok(bytes)
    }

    pub fn is_done(&self) -> bool {
        self.record.ending.is_some()
    }

    pub fn proposals(&self) -> u64 {
        self.spent.iter().map(|spent| spent.proposals).sum()
    }

    /// The index in [`PHASES`](super::PHASES) of what the chain is doing.
    pub fn phase(&self) -> usize {
        match self.schedule.stage {
            Stage::Start => 0,
            Stage::Estimate(..) => 1,
            _ => 2,
        }
    }

    /// What the chain is doing, and how far along that is, from 0 to 1, as far as it can tell.
    pub fn activity(&self, plan: &Plan) -> (&'static str, f64) {
        match &self.schedule.stage {
            _ if self.is_done() => ("done", 1.0),
            Stage::Start => ("starting", 0.0),
            Stage::Estimate(run, _) => ("estimating", run.progress(plan.settings.steps)),
            Stage::Meet(meeting) => ("settling", meeting.first.progress(None)),
            Stage::Refine(_) => ("settling", 1.0),
            Stage::Check(check) | Stage::Evidence(check) => ("checking", check.progress()),
        }
    }

    /// Makes some proposals, and whatever decision follows from them.
    pub fn step(&mut self, plan: &Plan, starts: &mut Starts) {
        let next = match std::mem::take(&mut self.schedule.stage) {
            Stage::Start => self.start(plan, starts),
            Stage::Estimate(run, spare) => self.estimate(plan, starts, run, spare),
            Stage::Meet(meeting) => self.meet(plan, starts, meeting),
            Stage::Refine(refinement) => self.refine(plan, starts, refinement),
            Stage::Check(check) => self.check(plan, starts, check),
            Stage::Evidence(check) => self.gather_evidence(plan, starts, check),
        };
        self.schedule
            .boundary
            .take_if(|boundary| starts.each().any(|run| boundary.is_passed_by(run.difference())));
        let is_overdue = self.charged(plan) > plan.time_to_return() && self.phase_may_end(plan);
        let is_over = next.is_err();
        let ending = match (next, self.schedule.boundary.take_if(|_| is_overdue || is_over)) {
            (Ok(_), Some(boundary)) => Ending::AtBound(boundary.indices),
            (Ok(stage), None) => return self.schedule.stage = stage,
            (Err(Ending::Confirmed { .. }), Some(boundary)) => Ending::AtBound(boundary.indices),
            (Err(ending), _) => ending,
        };
        if let Ending::Degenerate(_) = ending {
            let strayed = |index: usize| (starts.first.difference()[index] / plan.observed[index]).abs();
            self.record.ran_furthest = (0..plan.width).max_by(|&a, &b| strayed(a).total_cmp(&strayed(b)));
        }
        self.record.ending =
            Some(if plan.no_mle.is_empty() { ending } else { Ending::NoMle(plan.no_mle.clone()) });
    }

    /// Steps that were set by hand are all made.
    fn phase_may_end(&self, plan: &Plan) -> bool {
        plan.settings.steps.is_none() || self.record.estimate.is_some()
    }

    fn note(&mut self, plan: &Plan, phase: usize, batch: (u64, u64), theta: &Vector, difference: &[f64]) {
        self.spent[phase].proposals += batch.0;
        self.trace.push(self.proposals(), batch, || plan.uncentred(theta, difference));
    }

    /// The proposals that count against the budget. Steps that were set by hand come on top of it.
    fn charged(&self, plan: &Plan) -> u64 {
        if plan.settings.steps.is_some() { self.spent[2].proposals } else { self.proposals() }
    }

    fn remaining(&self, plan: &Plan) -> u64 {
        plan.budget().saturating_sub(self.charged(plan))
    }

    fn start(&mut self, plan: &Plan, starts: &mut Starts) -> Next {
        let mut start = Start::find(plan, &mut *starts.first);
        let accepted = (start.acceptance * start.proposals as f64) as u64;
        if let Some(theta) = self.trace.last_theta() {
            // Another version's schedule was stopped here.
            (start.theta, start.boundary, self.record.obstacle) = (plan.centred(theta), None, None);
            self.spent[0].proposals += start.proposals;
            if self.record.basis != plan.basis {
                let first = self.record.start.take().map(|theta| plan.centred(&theta).data.into());
                self.record = Record { start: first, ..Self::new(plan).record };
            }
        } else {
            self.trace.begin("start", None);
            self.note(plan, 0, (start.proposals, accepted), &start.theta, starts.first.difference());
            self.record.start = Some(start.theta.as_slice().to_vec());
        }
        if plan.settings.rule() == Update::Cd {
            return Ok(self.begin_evidence(plan, starts, Proposals::Closure));
        }
        self.schedule.boundary = start.boundary.take().filter(|_| plan.subject != Subject::Latent);
        if self.schedule.boundary.is_some()
            && plan.settings.steps.is_none()
            && let Some(indices) = starts.problem.proven_bound()
        {
            return Err(Ending::NoMle(vec![NoMle::AtBound(starts.problem.names_at(&indices))]));
        }
        let damped = Damped::new(plan, &start);
        let mut run =
            estimate::begin(plan, Rule::new(plan, damped.clone(), &start), start.gram, self.proposals());
        if self.record.estimate.is_some() {
            return self.after_estimate(plan, starts, run, damped, start.theta);
        }
        // A stopped run of given steps keeps those of its burn-in, and averages as many as it was to.
        let burn_in = plan.settings.burn_in.or(plan.settings.steps.map(|steps| steps / 2)).unwrap_or(0);
        run.steps = self.trace.steps.saturating_sub(1).min(burn_in.saturating_sub(1));
        self.trace.begin("estimate", plan.settings.trace_every);
        Ok(Stage::Estimate(Box::new(run), Box::new(damped)))
    }

    fn estimate(
        &mut self,
        plan: &Plan,
        starts: &mut Starts,
        mut run: Box<Equilibration>,
        spare: Box<Damped>,
    ) -> Next {
        let batch = run.step(plan, &mut *starts.first);
        self.note(plan, 1, batch, run.rule.theta(), run.difference.as_slice());
        let may_stop = plan.settings.steps.is_none();
        let ending = match run.loss_of_control(&*starts.first) {
            Some(Obstacle::RanOff(runaway))
                if plan.is_untuned() && plan.settings.sampler != Proposals::Closure =>
            {
                Some(Ending::Degenerate(runaway))
            }
            Some(Obstacle::RanOff(_)) => Some(Ending::Diverged),
            // So θ does at a boundary. The window is then dropped, and the start stands in for it.
            Some(_) if may_stop && self.schedule.boundary.is_some() => return Err(self.at_boundary()),
            Some(_) if may_stop => Some(Ending::Unbounded),
            _ => None,
        };
        if let Some(ending) = ending {
            self.record.estimate = Some(run.window);
            return Err(ending);
        }
        if self.record.matched.is_none() && may_stop && run.to_go() == 0 && run.window.statistics_match() {
            self.record.matched = Some((self.proposals(), self.spent[0].seconds + self.spent[1].seconds));
        }
        if let Judgement::GoOn = estimate::judge(&mut run, plan) {
            return Ok(Stage::Estimate(run, spare));
        }
        self.record.estimate = Some(run.window.clone());
        let theta = run.window.theta.means().into();
        self.after_estimate(plan, starts, *run, *spare, theta)
    }

    fn at_boundary(&mut self) -> Ending {
        Ending::AtBound(self.schedule.boundary.take().map_or(vec![], |boundary| boundary.indices))
    }

    fn after_estimate(
        &mut self,
        plan: &Plan,
        starts: &mut Starts,
        run: Equilibration,
        spare: Damped,
        theta: Vector,
    ) -> Next {
        if !plan.no_mle.is_empty() || plan.subject == Subject::Latent {
            return Err(Ending::Unconfirmed);
        }
        if plan.settings.steps.is_some() && !self.record.statistics_match() {
            return Ok(self.begin_evidence(plan, starts, Proposals::Closure));
        }
        if !plan.barriers.is_empty() {
            return self.give_up(plan, starts, Obstacle::Cut(plan.barriers.clone()));
        }
        self.trace.begin("settle", None);
        let run = run.with_closure_moves(plan, spare, theta, self.proposals());
        Ok(Stage::Meet(Box::new(Meeting::new(plan, run, starts))))
    }

    /// The second start is not traced: its way from an empty network would dwarf all else in a plot.
    fn meet(&mut self, plan: &Plan, starts: &mut Starts, mut meeting: Box<Meeting>) -> Next {
        let stint = meeting.step(plan, starts, |run, batch| {
            self.note(plan, 2, batch, run.rule.theta(), run.difference.as_slice());
        });
        self.spent[2].proposals += stint.as_ref().unwrap_or(&0);
        let judgement = stint.map_or_else(Judgement::Failed, |_| meeting.judge(plan, starts));
        if !matches!(judgement, Judgement::GoOn | Judgement::Failed(Obstacle::Unbounded)) {
            self.record.settled = Some(meeting.first.window.clone());
        }
        match judgement {
            Judgement::GoOn => Ok(Stage::Meet(meeting)),
            // A small network has no neighbourhood to speak of, in which the EE estimate could hold.
            Judgement::Failed(Obstacle::Unbounded) if plan.is_small() => Err(Ending::Unbounded),
            Judgement::Failed(obstacle) => self.give_up(plan, starts, obstacle),
            // Where the response is linear, the θ of EE needs no refining, and the check's corrections cost no draw.
            Judgement::Passed(()) if plan.is_linear() => {
                Ok(self.begin_check(Refinement::new(plan, &meeting.first), Approach::default()))
            }
            Judgement::Passed(()) => Ok(Stage::Refine(Box::new(Refinement::new(plan, &meeting.first)))),
        }
    }

    fn refine(&mut self, plan: &Plan, starts: &mut Starts, mut refinement: Box<Refinement>) -> Next {
        let Refinement { theta, feedback, draws, .. } = &mut *refinement;
        let (size, accepted) = draws.step(starts, theta, Some(feedback), Proposals::Closure);
        self.note(plan, 2, (2 * size, 2 * accepted), theta, starts.first.difference());
        match self
            .unless_away(plan, starts, 2 * size)
            .unwrap_or_else(|| refinement.judge(self.remaining(plan)))
        {
            Judgement::GoOn => Ok(Stage::Refine(refinement)),
            Judgement::Failed(obstacle) => self.give_up(plan, starts, obstacle),
            Judgement::Passed(()) => {
                // A sparse kind of network that did not hold the second start at a rougher θ may hold it at this one.
                let approach = match plan.second_start {
                    SecondStart::Emptied => Approach::new(starts.begin_second(self.proposals()).difference()),
                    SecondStart::Shuffled => Approach::default(),
                };
                Ok(self.begin_check(*refinement, approach))
            }
        }
    }

    fn begin_check(
        &mut self,
        Refinement { theta, draws, corrector, .. }: Refinement,
        approach: Approach,
    ) -> Stage {
        let mut check = Check::new(theta, Proposals::Closure, draws, self.proposals());
        (check.corrector, check.approach) = (corrector, approach);
        self.trace.begin("check", None);
        Stage::Check(Box::new(check))
    }

    fn check(&mut self, plan: &Plan, starts: &mut Starts, mut check: Box<Check>) -> Next {
        let batch = check.step(plan, starts);
        self.note(plan, 2, batch, &check.theta, starts.first.difference());
        let away = check.approach.is_complete().then(|| self.unless_away(plan, starts, batch.0)).flatten();
        match away.unwrap_or_else(|| check.judge(plan, starts, self.remaining(plan))) {
            Judgement::GoOn => Ok(Stage::Check(check)),
            Judgement::Failed(obstacle) => self.give_up(plan, starts, obstacle),
            Judgement::Passed(ending) => {
                self.record.check = Some(check.finish());
                Err(ending)
            }
        }
    }

    /// A sparse or a dense kind of network is part of the distribution, if the run comes back from it. Until it has,
    /// θ stays and nothing is judged. A large network does not come back, and its dense kind is dear.
    fn unless_away<Found>(
        &mut self,
        plan: &Plan,
        starts: &Starts,
        proposals: u64,
    ) -> Option<Judgement<Found>> {
        let runaway = starts.each().find_map(|run| run.runaway());
        self.schedule.away = runaway.map_or(0, |_| self.schedule.away + proposals);
        let is_lost =
            !plan.is_small() || self.schedule.away > plan.time_to_return() || self.remaining(plan) == 0;
        runaway.map(
            |runaway| if is_lost { Judgement::Failed(Obstacle::RanOff(runaway)) } else { Judgement::GoOn },
        )
    }

    fn give_up(&mut self, plan: &Plan, starts: &mut Starts, obstacle: Obstacle) -> Next {
        if self.schedule.boundary.is_some() {
            return Err(self.at_boundary());
        }
        self.record.obstacle = Some(obstacle);
        Ok(self.begin_evidence(plan, starts, Proposals::Closure))
    }

    /// A short run at an estimate that could not be confirmed shows which way the statistics walk, and their spread.
    fn begin_evidence(&mut self, plan: &Plan, starts: &mut Starts, proposals: Proposals) -> Stage {
        self.trace.begin("evidence", None);
        starts.second = None;
        let theta = self.record.local_estimate().unwrap_or_default();
        Stage::Evidence(Box::new(Check::for_evidence(plan, theta.into(), proposals, self.proposals())))
    }

    fn gather_evidence(&mut self, plan: &Plan, starts: &mut Starts, mut check: Box<Check>) -> Next {
        // Not sooner, since the network that EE ended with may be wanted.
        if check.span[0] == check.span[1] {
            starts.first.reset();
        }
        let batch = check.step(plan, starts);
        self.note(plan, 2, batch, &check.theta, starts.first.difference());
        match starts.first.runaway() {
            Some(runaway) if check.proposals == Proposals::Closure => {
                self.record.closure_ran_off = Some(runaway);
                Ok(self.begin_evidence(plan, starts, Proposals::Auto))
            }
            Some(runaway) => Err(self.ending_after(plan, runaway)),
            None if check.draws.look_is_due() => {
                self.record.check = Some(check.finish());
                Err(Ending::Unconfirmed)
            }
            None => Ok(Stage::Evidence(check)),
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

/// The stage that follows a step, or how the chain ends.
type Next = Result<Stage, Ending>;
