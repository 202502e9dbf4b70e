//! Each condition of a confirmed estimate, on a made-up sampler that breaks it and no other.

use std::io::{self, Read, Write};

use rand::RngExt;

use super::draws::Draws;
use super::iterates::Iterate;
use super::stages::check::Check;
use super::{Chain, Ending, Estimation, Obstacle, Plan, Record, Starts};
use crate::family::*;
use crate::numeric::{Logit, Vector};

const ESTIMATE: f64 = 1.0;
const STEP: f64 = 0.25;
const BUDGET: u64 = 4_000_000;

/// A walk in steps of [`STEP`], whose law is about normal with the mean θ − [`ESTIMATE`] and the variance 1.
#[derive(Clone)]
struct Toy {
    generator: Generator,
    difference: [f64; 1],
    made: u64,
    is_second: bool,
    fault: Fault,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Fault {
    None,
    KeepsObservedTies,
    ForgetsLate,
    /// At any θ, the second start has a mean of its own, though it passes the observed value.
    Splits,
    StaysEmpty,
    /// Now and then, and comes back.
    VisitsEmpty,
    RunsOff,
    /// No state has a dz above 0, though one step from the observed data seems to.
    AtBound,
}

impl Toy {
    /// Of a step, less θ times it.
    fn log_ratio(&self, step: f64) -> f64 {
        let pull = match self.fault {
            Fault::Splits if self.is_second => 1.5,
            Fault::StaysEmpty if self.is_second => -30.0,
            Fault::AtBound if self.difference[0] + step > 0.0 => return f64::NEG_INFINITY,
            _ => 0.0,
        };
        -step * (ESTIMATE - pull + self.difference[0] + step / 2.0)
    }
}

impl Sampler for Toy {
    fn advance(&mut self, batch: Batch, tally: &mut Tally) {
        self.made += batch.size;
        for _ in 0..batch.size {
            let step = if self.generator.random() { STEP } else { -STEP };
            if self.generator.random::<f64>() < (batch.theta[0] * step + self.log_ratio(step)).exp() {
                self.difference[0] += step;
                tally.accepted += 1;
                tally.moments.iter_mut().for_each(|moments| moments.add(1.0, &[(0, step)]));
            }
        }
    }

    fn second_start<'a>(&self, generator: Generator) -> Box<dyn Sampler + 'a> {
        Box::new(Self { generator, difference: [-20.0], made: 0, is_second: true, ..*self })
    }

    fn difference(&self) -> &[f64] {
        &self.difference
    }

    fn overlap(&self) -> Vec<Overlap> {
        let remembers =
            self.fault == Fault::KeepsObservedTies || self.fault == Fault::ForgetsLate && self.made < 400_000;
        vec![Overlap { share: if remembers && !self.is_second { 0.5 } else { 0.3 }, by_chance: 0.0 }]
    }

    fn runaway(&self) -> Option<Runaway> {
        match self.fault {
            Fault::RunsOff => Some(Runaway::Clique),
            Fault::VisitsEmpty if self.difference[0] < -2.0 => Some(Runaway::Empty),
            _ => None,
        }
    }

    fn reset(&mut self) {
        self.difference = [0.0];
    }

    fn probe(&mut self, _: Probing, count: u64) -> Logit {
        let mut moves = Logit::new(1);
        for step in [STEP, -STEP].into_iter().cycle().take(count as usize) {
            moves.option([(0, step)], -step * (ESTIMATE + self.difference[0] + step / 2.0));
            moves.close(1.0);
        }
        moves
    }

    fn save(&self, _: &mut dyn Write) -> io::Result<()> {
        unreachable!("the toy is never stored")
    }

    fn restore(&mut self, _: &mut dyn Read) -> io::Result<()> {
        unreachable!("the toy is never stored")
    }
}

struct Model([TermInfo; 1], Fault);

impl Problem for Model {
    fn terms(&self) -> &[TermInfo] {
        &self.0
    }

    fn sweep(&self) -> u64 {
        100
    }

    fn second_start(&self) -> SecondStart {
        SecondStart::Emptied
    }

    fn survey(&self) -> Survey {
        Survey::NeedsSampling
    }

    fn sampler(&self, generator: Generator) -> Box<dyn Sampler + '_> {
        Box::new(Toy { generator, difference: [0.0], made: 0, is_second: false, fault: self.1 })
    }
}

fn planned(fault: Fault, estimation: Estimation) -> (Model, Plan) {
    let model = Model([TermInfo::estimated("x".into(), 100.0)], fault);
    let plan = Plan::new(&model, &Estimation { max_proposals: Some(BUDGET), ..estimation }).unwrap();
    (model, plan)
}

fn found(fault: Fault) -> Record {
    let (model, plan) = planned(fault, Estimation::default());
    let (mut chain, mut starts) = (Chain::new(&plan), Starts::new(&model, 1, 0));
    while !chain.is_done() {
        chain.step(&plan, &mut starts);
    }
    chain.record
}

#[test]
fn a_model_that_explains_the_observed_ties_or_visits_another_kind_of_network_is_confirmed() {
    for fault in [Fault::None, Fault::ForgetsLate, Fault::VisitsEmpty] {
        let record = found(fault);
        assert_eq!(
            record.ending,
            Some(Ending::Confirmed { precise: true }),
            "{fault:?}: {:?}",
            record.obstacle
        );
        let check = record.check.unwrap();
        let noise = check.difference.variances_of_means()[0].sqrt();
        assert!((check.theta[0] - check.difference.means()[0] - ESTIMATE).abs() < 4.0 * noise, "{fault:?}");
        assert!((check.difference.variances()[0] - 1.0).abs() < 4.0 * 2f64.sqrt() * noise, "{fault:?}");
    }
}

#[test]
fn each_fault_alone_keeps_a_chain_from_being_confirmed() {
    let obstacle = |fault| {
        let record = found(fault);
        assert_eq!(record.ending, Some(Ending::Unconfirmed), "{fault:?}");
        record.obstacle.unwrap()
    };
    assert!(matches!(obstacle(Fault::KeepsObservedTies), Obstacle::Remembers { .. }));
    assert!(matches!(obstacle(Fault::Splits), Obstacle::Slow { .. } | Obstacle::Split(_)));
    assert!(matches!(obstacle(Fault::StaysEmpty), Obstacle::Unreached { .. }));
    assert_eq!(found(Fault::RunsOff).ending, Some(Ending::Degenerate(Runaway::Clique)));
}

#[test]
fn a_theta_on_its_way_to_infinity_is_not_confirmed_however_well_it_matches() {
    assert!(!matches!(found(Fault::AtBound).ending, Some(Ending::Confirmed { .. })));
}

#[test]
fn what_the_chains_must_show_together_does_not_shrink_with_their_number_or_a_loose_precision() {
    let pooled = |chains: usize, precision: Option<f64>, per_draw: f64| {
        let (_, plan) =
            planned(Fault::None, Estimation { chains: Some(chains), precision, ..Estimation::default() });
        plan.aims(per_draw).map(|aim| (1e6 * aim / (chains as f64).sqrt()).round())
    };
    for per_draw in [100.0, 1e4, 1e6, 1e8] {
        for (chains, precision) in [(1, None), (16, None), (1, Some(0.5))] {
            assert_eq!(pooled(chains, precision, per_draw), pooled(2, None, per_draw));
        }
        assert_eq!(pooled(4, Some(0.01), per_draw)[1], 1e4);
    }
}

/// A check that begins so many standard deviations from the estimate.
fn checked_from(offset: f64) -> super::Checked {
    let (model, plan) = planned(Fault::None, Estimation::default());
    let mut starts = Starts::new(&model, 1, 0);
    let theta = Vector::from_element(1, ESTIMATE + offset);
    let mut check = Check::new(theta, Proposals::Closure, Draws::of_both(&plan), 0);
    check.approach = super::agreement::Approach::new(starts.begin_second(0).difference());
    loop {
        check.step(&plan, &mut starts);
        match check.judge(&plan, &mut starts, BUDGET) {
            super::stages::Judgement::GoOn => {}
            super::stages::Judgement::Passed(_) => return check.finish(),
            super::stages::Judgement::Failed(obstacle) => panic!("{obstacle:?}"),
        }
    }
}

#[test]
fn draws_are_kept_through_a_small_correction_and_dropped_after_a_large_one() {
    let [near, far] = [0.3, 5.0].map(checked_from);
    assert!(near.span[0] < 2000 && far.span[0] > 4000, "{:?} {:?}", near.span, far.span);
    for check in [near, far] {
        let noise = check.difference.variances_of_means()[0].sqrt();
        assert!(check.theta[0] < ESTIMATE + 0.15, "θ was not corrected: {:?}", check.theta);
        assert!((check.theta[0] - check.difference.means()[0] - ESTIMATE).abs() < 4.0 * noise);
    }
}

#[test]
fn a_finished_check_has_the_mean_theta_and_dz_of_its_draws_whatever_they_were_shifted_by() {
    let (_, plan) = planned(Fault::None, Estimation::default());
    let mut check =
        Check::new(Vector::from_element(1, 5.0), Proposals::Closure, Draws::new(&plan, 1, 1, 1), 0);
    for (theta, draws) in [(2.0, &[1.0][..]), (3.0, &[4.0, 0.0])] {
        let series = &mut check.draws.series;
        draws.iter().for_each(|&dz| series.push(&[dz]));
        series.shift(&[7.0 * theta]);
        let [theta, shift] = [theta, 7.0 * theta].map(|value| Vector::from_element(1, value));
        check.iterates.0.push(Iterate { theta, until: series.count(), shift });
    }
    check.draws.series.push(&[-3.0]);
    let checked = check.finish();
    assert_eq!((checked.theta[0], checked.difference.means()[0]), (13.0 / 4.0, 0.5));
}
