//! One chain's schedule, as a value that can be saved between any two steps.
//!
//! Every decision rests on the chain's own proposals and never on the clock, so a resumed chain
//! ends exactly as an undisturbed one does.

use serde::{Deserialize, Serialize};

use super::approach::Approach;
use super::check::{Check, Judgement};
use super::ease::{Eased, Easing};
use super::edge::Edge;
use super::equilibrate::{Equilibration, Turn};
use super::start::Start;
use super::update::{Damped, Rule};
use super::{Checked, Ending, Obstacle, Plan, Record, Trace, Update};
use crate::family::{Proposals, Runaway, Sampler, Subject};
use crate::numeric::Vector;

pub(crate) const PHASES: [&str; 3] = ["start", "estimate", "check"];

/// What a phase took.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Spent {
    pub proposals: u64,
    pub seconds: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
enum Stage {
    Start,
    /// With the damped rule as it was at the start, for settling after a classic rule.
    Estimate(Box<Equilibration>, Box<Damped>),
    Settle(Box<Equilibration>),
    Ease(Box<Easing>),
    Confirm(Box<Check>),
    Approach(Box<Approach>),
    Evidence(Box<Check>),
    Done,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Chain {
    stage: Stage,
    /// A possible bound that no state has crossed yet.
    edge: Option<Edge>,
    pub record: Record,
    pub trace: Trace,
    /// By [`PHASES`].
    pub spent: [Spent; 3],
}

impl Chain {
    /// A chain that has yet to start; or a finished one, if the plan leaves nothing to sample.
    pub fn new(plan: &Plan) -> Self {
        let ending = (!plan.needs_sampling()).then(|| match plan.exact.clone() {
            Some(exact) => Ending::Exact {
                theta: exact.theta.as_slice().to_vec(),
                information: exact.information,
                log_likelihood: exact.log_likelihood,
            },
            None => Ending::NoMle(plan.no_mle.clone()),
        });
        let stage = if ending.is_some() { Stage::Done } else { Stage::Start };
        let record = Record { subject: plan.subject, ending, ..Record::default() };
        Self { stage, edge: None, record, trace: Trace::default(), spent: Default::default() }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    pub fn proposals(&self) -> u64 {
        self.spent.iter().map(|spent| spent.proposals).sum()
    }

    /// The place in [`PHASES`] of what the chain is doing.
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
            Stage::Ease(_) => ("settling", 1.0),
            Stage::Confirm(check) | Stage::Evidence(check) => ("checking", check.progress()),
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
            Stage::Ease(easing) => self.ease(plan, sampler, easing),
            Stage::Confirm(check) => self.confirm(plan, sampler, check),
            Stage::Approach(approach) => self.approach(plan, sampler, approach),
            Stage::Evidence(check) => self.gather_evidence(plan, sampler, check),
            Stage::Done => Stage::Done,
        };
        if let Some(Ending::Degenerate(_)) = self.record.ending {
            let strayed = |place: usize| (sampler.difference()[place] / plan.observed[place]).abs();
            self.record.ran_furthest = (0..plan.width).max_by(|&a, &b| strayed(a).total_cmp(&strayed(b)));
        }
        self.edge = self.edge.take().and_then(|edge| edge.after(sampler.difference()));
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
        let start = Start::find(sampler, plan.sweep);
        self.trace.begin("start", None);
        let accepted = (start.acceptance * start.proposals as f64) as u64;
        self.note(0, (start.proposals, accepted), start.theta.as_slice(), sampler.difference());
        self.record.start = Some(start.theta.as_slice().to_vec());
        if plan.settings.rule() == Update::Cd {
            return self.begin_evidence(plan, Proposals::Closure);
        }
        self.trace.begin("estimate", plan.settings.trace_every);
        let damped = Damped::new(plan, &start);
        let run = Equilibration::estimating(plan, Rule::new(plan, damped.clone(), &start), self.proposals());
        self.edge = start.edge;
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
        if let Some(runaway) = out_of_control(&run, sampler) {
            self.record.estimate = Some(run.window);
            let blames_model = is_untuned(plan) && plan.settings.sampler != Proposals::Closure;
            return self.end(plan, if blames_model { Ending::Degenerate(runaway) } else { Ending::Diverged });
        }
        if self.record.matched.is_none()
            && plan.settings.steps.is_none()
            && run.at_window_end()
            && run.window.statistics_match()
        {
            self.record.matched = Some((self.proposals(), self.spent[0].seconds + self.spent[1].seconds));
        }
        if let Turn::GoOn = run.turn_estimating(plan) {
            return Stage::Estimate(run, spare);
        }

        let (theta, matched) = (run.window.theta.means(), run.window.statistics_match());
        self.record.estimate = Some(run.window);
        match (plan.settings.steps, run.rule) {
            _ if !plan.no_mle.is_empty() || plan.subject == Subject::Latent => {
                self.end(plan, Ending::Unconfirmed)
            }
            (Some(_), _) if !matched => self.begin_evidence(plan, Proposals::Closure),
            (_, rule) => {
                let damped = match rule {
                    Rule::Damped(damped) if is_untuned(plan) => damped,
                    _ => spare,
                };
                self.trace.begin("settle", None);
                let damped = damped.starting_at(Vector::from_vec(theta));
                Stage::Settle(Box::new(Equilibration::settling(plan, damped, self.proposals())))
            }
        }
    }

    fn settle(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut run: Box<Equilibration>) -> Stage {
        let batch = run.step(plan, sampler);
        self.note(2, batch, run.rule.theta().as_slice(), run.difference.as_slice());
        let obstacle = match out_of_control(&run, sampler) {
            Some(runaway) => Some(Obstacle::RanOff(runaway)),
            None => match run.turn_settling(plan, sampler, batch.0) {
                Turn::GoOn => return Stage::Settle(run),
                Turn::Done => None,
                Turn::Stuck(obstacle) => Some(obstacle),
            },
        };
        let theta = run.window.theta.means();
        self.record.settled = Some(run.window);
        match (self.edge.take(), obstacle, &run.rule) {
            (Some(edge), ..) => self.end(plan, Ending::AtBound(edge.places)),
            (None, None, Rule::Damped(rule)) => Stage::Ease(Box::new(Easing::new(plan, theta, rule))),
            (None, obstacle, _) => self.give_up(plan, obstacle.unwrap_or(Obstacle::Unsettled)),
        }
    }

    fn ease(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut easing: Box<Easing>) -> Stage {
        let batch = easing.step(sampler);
        self.note(2, batch, easing.theta.as_slice(), sampler.difference());
        if let Some(runaway) = sampler.runaway() {
            return self.give_up(plan, Obstacle::RanOff(runaway));
        }
        match easing.judge(plan, self.remaining(plan)) {
            Eased::GoOn => Stage::Ease(easing),
            Eased::Stuck(obstacle) => self.give_up(plan, obstacle),
            Eased::Free => {
                self.trace.begin("check", None);
                Stage::Confirm(Box::new(Check::confirming(*easing, self.proposals())))
            }
        }
    }

    /// What is left of the budget. Steps that were set by hand come on top of it.
    fn remaining(&self, plan: &Plan) -> u64 {
        let charged = if plan.settings.steps.is_some() { self.spent[2].proposals } else { self.proposals() };
        plan.budget().saturating_sub(charged)
    }

    fn confirm(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut check: Box<Check>) -> Stage {
        let batch = check.step(plan, sampler);
        self.note(2, batch, &check.theta, sampler.difference());
        let judgement = match sampler.runaway() {
            Some(runaway) => Judgement::Failed(Obstacle::RanOff(runaway)),
            None => check.judge(plan, self.remaining(plan)),
        };
        match judgement {
            Judgement::GoOn => Stage::Confirm(check),
            Judgement::Failed(obstacle) => self.give_up(plan, obstacle),
            Judgement::Passed { precise } if plan.subject == Subject::Network => {
                sampler.empty();
                let approach = Approach::new(plan, check.finish(), precise, sampler, self.remaining(plan));
                Stage::Approach(Box::new(approach))
            }
            Judgement::Passed { precise } => self.accept(plan, check.finish(), precise),
        }
    }

    /// It is not traced: the way from an empty network would dwarf all else in a plot.
    fn approach(&mut self, plan: &Plan, sampler: &mut dyn Sampler, mut approach: Box<Approach>) -> Stage {
        self.spent[2].proposals += approach.step(sampler);
        match approach.judge(sampler) {
            Judgement::GoOn => Stage::Approach(approach),
            Judgement::Failed(obstacle) => self.give_up(plan, obstacle),
            Judgement::Passed { precise } => self.accept(plan, approach.check, precise),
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

    /// A short run from the observed data at the estimate that will be reported.
    fn begin_evidence(&mut self, plan: &Plan, proposals: Proposals) -> Stage {
        self.trace.begin("evidence", None);
        let theta = self.record.local_estimate().unwrap_or_default();
        Stage::Evidence(Box::new(Check::for_evidence(plan, theta, proposals, self.proposals())))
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
            // A θ that never matched the statistics may run off through no fault of the model's.
            Some(_) if plan.settings.steps.is_some() && !self.record.statistics_match() => {
                self.end(plan, Ending::Unconfirmed)
            }
            Some(runaway) if plan.settings.rule() != Update::Cd => {
                self.end(plan, Ending::Degenerate(runaway))
            }
            Some(_) => self.end(plan, Ending::Unconfirmed),
            None if check.look_is_due() => {
                self.record.check = Some(check.finish());
                self.end(plan, Ending::Unconfirmed)
            }
            None => Stage::Evidence(check),
        }
    }
}

fn is_untuned(plan: &Plan) -> bool {
    let settings = &plan.settings;
    settings.rule() == Update::Damped
        && settings.learning_rate.is_none()
        && settings.proposals_per_step.is_none()
}

/// EE recovers from an empty network, and cheaply; the other ways of running off cost memory and time.
fn out_of_control(run: &Equilibration, sampler: &dyn Sampler) -> Option<Runaway> {
    let overflowed = run.rule.theta().iter().any(|theta| theta.is_nan() || theta.abs() >= 1e100);
    sampler
        .runaway()
        .filter(|&runaway| overflowed || runaway != Runaway::Empty)
        .or(overflowed.then_some(Runaway::Clique))
}
