//! Each condition of a confirmed estimate, on a made-up sampler that breaks it and no other.

use std::io::{self, Read, Write};

use rand::RngExt;

use super::chain::Stage;
use super::legs::Leg;
use super::observer::Observer;
use super::stages::check::Check;
use super::stages::refine::Refinement;
use super::{Chain, Ending, Estimation, Obstacle, Plan, Record};
use crate::family::*;
use crate::numeric::{Logit, Matrix, Vector};

const ESTIMATE: f64 = 1.0;

/// dz is normal, with the mean θ − [`ESTIMATE`] and the variance 1, and is drawn afresh for each batch.
struct Toy {
    generator: Generator,
    difference: [f64; 1],
    made: u64,
    was_emptied: bool,
    fault: Fault,
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    KeepsObservedTies,
    ForgetsLate,
    Drifts,
    IgnoresTheta,
    StaysEmpty,
    RunsOff,
}

impl Sampler for Toy {
    fn advance(&mut self, batch: Batch, _: &mut Tally) {
        self.made += batch.size;
        let mean = match self.fault {
            Fault::StaysEmpty if self.was_emptied => -100.0,
            Fault::IgnoresTheta => 1.0,
            // From −0.5 to 0.5 over the budget, so that the whole run's mean is right.
            Fault::Drifts => self.made as f64 / BUDGET as f64 - 0.5,
            _ => batch.theta[0] - ESTIMATE,
        };
        self.difference[0] = mean + self.generator.sample::<f64, _>(rand_distr::StandardNormal);
    }

    fn difference(&self) -> &[f64] {
        &self.difference
    }

    fn empty(&mut self) {
        (self.was_emptied, self.difference) = (true, [-100.0]);
    }

    fn overlap(&self) -> Vec<Overlap> {
        let remembers = self.fault == Fault::KeepsObservedTies
            || self.fault == Fault::ForgetsLate && self.made < BUDGET / 10;
        vec![Overlap { share: if remembers { 0.5 } else { 0.1 }, by_chance: 0.1 }]
    }

    fn runaway(&self) -> Option<Runaway> {
        (self.fault == Fault::RunsOff).then_some(Runaway::Clique)
    }

    fn reset(&mut self) {}

    fn probe(&mut self, _: Probing, _: u64) -> Logit {
        unreachable!("the toy begins at its check")
    }

    fn save(&self, _: &mut dyn Write) -> io::Result<()> {
        unreachable!("the toy is never stored")
    }

    fn restore(&mut self, _: &mut dyn Read) -> io::Result<()> {
        unreachable!("the toy is never stored")
    }
}

const BUDGET: u64 = 200_000;

fn plan() -> Plan {
    Plan {
        has_two_starts: false,
        settings: Estimation { max_proposals: Some(BUDGET), ..Estimation::default() },
        subject: Subject::Network,
        width: 1,
        observed: vec![100.0],
        sweep: 100,
        held: None,
        no_mle: vec![],
        exact: None,
    }
}

/// What a chain finds that begins its check at this θ.
fn checked(theta: f64, fault: Fault) -> Record {
    checked_under(plan(), theta, fault)
}

fn checked_under(plan: Plan, theta: f64, fault: Fault) -> Record {
    let mut chain = Chain::new(&plan);
    chain.record.start = Some(vec![theta]);
    let mut observer = Observer::new(&plan);
    if fault == Fault::Drifts {
        observer.next_look = BUDGET;
    }
    chain.stage = Stage::Check(Box::new(Check::new(vec![theta], Proposals::Closure, observer, 0)));
    let mut toy = Toy { generator: stream(1, 0), difference: [0.0], made: 0, was_emptied: false, fault };
    while !chain.is_done() {
        chain.step(&plan, &mut toy);
    }
    chain.record
}

#[test]
fn a_theta_that_is_off_is_corrected_before_it_is_confirmed() {
    let record = checked(ESTIMATE + 1.5, Fault::None);
    assert!(matches!(record.ending, Some(Ending::Confirmed { .. })), "{:?}", record.obstacle);
    // The most that the check leaves to the last Newton step, when its noise is below 0.04.
    assert!((record.check.unwrap().theta[0] - ESTIMATE).abs() < 0.1 + 4.0 * 0.04);
}

#[test]
fn draws_are_kept_through_a_small_correction_and_dropped_after_a_large_one() {
    let [near, far] = [0.3, 5.0].map(|offset| checked(ESTIMATE + offset, Fault::None).check.unwrap());
    assert!(near.span[0] == 0 && far.span[0] > 0, "{:?} {:?}", near.span, far.span);
    for check in [near, far] {
        let noise = (check.difference.count() as f64).sqrt().recip();
        assert!(check.theta[0] < ESTIMATE + 0.15, "θ was not corrected: {:?}", check.theta);
        assert!((check.theta[0] - check.difference.means()[0] - ESTIMATE).abs() < 4.0 * noise);
        assert!((check.difference.variances()[0] - 1.0).abs() < 4.0 * 2f64.sqrt() * noise);
    }
}

#[test]
fn a_finished_check_has_the_mean_theta_and_dz_of_its_draws_whatever_they_were_shifted_by() {
    let mut check = Check::new(vec![5.0], Proposals::Closure, Observer::new(&plan()), 0);
    for (theta, draws) in [(2.0, &[1.0][..]), (3.0, &[4.0, 0.0])] {
        let series = &mut check.observer.series;
        draws.iter().for_each(|&dz| series.push(&[dz]));
        series.shift(&[7.0 * theta]);
        let [theta, shift] = [theta, 7.0 * theta].map(|value| Vector::from_element(1, value));
        check.legs.0.push(Leg { theta, until: series.count(), shift });
    }
    check.observer.series.push(&[-3.0]);
    let checked = check.finish();
    assert_eq!((checked.theta[0], checked.difference.means()[0]), (13.0 / 4.0, 0.5));
}

#[test]
fn each_fault_alone_keeps_a_chain_from_being_confirmed() {
    let obstacle = |fault| {
        let record = checked(ESTIMATE, fault);
        assert_eq!(record.ending, Some(Ending::Unconfirmed));
        record.obstacle.unwrap()
    };
    assert!(matches!(obstacle(Fault::KeepsObservedTies), Obstacle::Remembers { .. }));
    assert!(matches!(obstacle(Fault::Drifts), Obstacle::Slow { .. }));
    assert!(matches!(obstacle(Fault::IgnoresTheta), Obstacle::Elusive));
    assert!(matches!(obstacle(Fault::StaysEmpty), Obstacle::Unreached { .. }));
}

#[test]
fn starts_that_have_met_are_given_time_to_lose_the_last_observed_ties() {
    let after_meeting = |fault| checked_under(Plan { has_two_starts: true, ..plan() }, ESTIMATE, fault);
    assert!(matches!(after_meeting(Fault::ForgetsLate).ending, Some(Ending::Confirmed { .. })));
    assert!(matches!(after_meeting(Fault::KeepsObservedTies).obstacle, Some(Obstacle::Remembers { .. })));
    assert!(matches!(checked(ESTIMATE, Fault::ForgetsLate).obstacle, Some(Obstacle::Remembers { .. })));
}

#[test]
fn a_chain_that_runs_off_with_ordinary_proposals_too_is_degenerate() {
    assert_eq!(checked(ESTIMATE, Fault::RunsOff).ending, Some(Ending::Degenerate(Runaway::Clique)));
}

#[test]
fn a_long_round_that_is_far_off_gives_up_only_if_the_budget_cannot_bring_it_back() {
    let round = |mean: f64, spacing: u64| {
        let mut observer = Observer::with(&plan(), spacing, 0);
        (0..100).for_each(|step| observer.series.push(&[mean + f64::from(step % 2 * 2 - 1)]));
        let theta = Vector::zeros(1);
        Refinement { centre: theta.clone(), theta, feedback: Matrix::zeros(1, 1), observer, rounds: 0 }
    };
    // From 8 standard deviations off: 4 rounds and 9 to close, at 20 million proposals each.
    assert!(round(8.0, 200_000).is_adrift(250_000_000));
    assert!(!round(8.0, 200_000).is_adrift(270_000_000));
    assert!(!round(1.0, 200_000).is_adrift(0) && !round(8.0, 1000).is_adrift(0));
}
