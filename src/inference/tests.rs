//! Each rule of the verdict, on made-up records: a sound pair of chains, and one fault at a time.

use super::Verdict::*;
use super::{Advice, Fit, pool};
use crate::estimate::{Chain, Checked, Ending, Obstacle, PartSeries, Record, Window};
use crate::family::{self, Runaway, Subject, TermInfo};
use crate::numeric::{Matrix, Series};

/// Two uncorrelated square waves, with exactly these means and standard deviations.
fn series(means: [f64; 2], deviations: [f64; 2]) -> Series {
    let mut series = Series::with_covariances(2);
    for step in 0..400 {
        // These periods leave second differences an eighth of the series apart that are not 0.
        let wave = |index: usize| if (step / [2, 4][index]) % 2 == 0 { 1.0 } else { -1.0 };
        series.push(&[0, 1].map(|index| means[index] + deviations[index] * wave(index)));
    }
    series
}

/// A chain that was confirmed at this θ, with standard errors of 1.
fn confirmed(theta: [f64; 2]) -> Record {
    let matching = series([0.0; 2], [1.0; 2]);
    Record {
        start: Some(vec![0.0; 2]),
        estimate: Some(Window {
            span: [0, 400],
            theta: series(theta, [0.1; 2]),
            difference: matching.clone(),
        }),
        check: Some(Checked {
            theta: theta.into(),
            span: [400, 800],
            difference: matching,
            parts: PartSeries::default(),
            overlap: vec![],
        }),
        ending: Some(Ending::Confirmed { precise: true }),
        ..Record::default()
    }
}

fn sound() -> Record {
    confirmed([-2.0, 1.0])
}

fn ending(ending: Ending) -> Record {
    Record { ending: Some(ending), ..sound() }
}

fn unconfirmed(theta: [f64; 2]) -> Record {
    Record {
        obstacle: Some(Obstacle::Slow { index: 0, effective_size: 3.0 }),
        ending: Some(Ending::Unconfirmed),
        ..confirmed(theta)
    }
}

fn terms() -> Vec<TermInfo> {
    ["Edge", "Triangles"].map(|name| TermInfo::estimated(name.into(), 10.0)).into()
}

fn fit_of(terms: &[TermInfo], records: impl IntoIterator<Item = Record>) -> Fit {
    let chain = |record| Chain::stored(record, Default::default(), Default::default(), &[]);
    let fit = pool(terms, &records.into_iter().map(chain).enumerate().collect::<Vec<_>>());
    assert_eq!(fit.advice.is_empty(), fit.verdict == Converged, "{fit:?}");
    assert!(!fit.reasons.is_empty(), "{fit:?}");
    fit
}

fn fit(records: impl IntoIterator<Item = Record>) -> Fit {
    fit_of(&terms(), records)
}

fn says(fit: &Fit, words: &str) -> bool {
    fit.reasons.iter().any(|reason| reason.contains(words))
}

fn near(value: Option<f64>, expected: f64) -> bool {
    value.is_some_and(|value| (value - expected).abs() < 1e-9)
}

#[test]
fn converged_needs_every_chain_confirmed() {
    let all = fit([sound(), sound()]);
    assert_eq!((all.verdict, all.theta()), (Converged, Some(vec![-2.0, 1.0])));
    assert!(near(all.terms[1].std_error, 1.0));
    let one = fit([sound(), unconfirmed([-2.0, 1.0])]);
    assert_eq!((one.verdict, &one.advice[0]), (Local, &Advice::FixDegrees));
    assert!(one.terms[1].std_error.is_some() && says(&one, "No significance"));
}

#[test]
fn a_statistic_that_varied_by_rounding_alone_gives_no_errors_and_no_converged() {
    let mut record = sound();
    record.check.as_mut().unwrap().difference = series([0.0; 2], [1.0, 1e-15]);
    let fit = fit([record]);
    assert_eq!((fit.verdict, fit.terms[1].std_error, fit.terms[1].check_t_ratio), (Local, None, None));
}

#[test]
fn a_t_ratio_at_the_limit_or_a_stuck_statistic_is_not_converged() {
    let with = |mean: f64, deviation: f64| {
        let mut record = unconfirmed([-2.0, 1.0]);
        record.estimate.as_mut().unwrap().difference = series([0.0, mean], [1.0, deviation]);
        fit([record])
    };
    assert_eq!(with(0.09, 1.0).verdict, Local);
    for (mean, deviation, shown) in [(0.11, 1.0, "(0.11)"), (-0.11, 1.0, "(-0.11)"), (3.0, 1e-14, "(stuck)")]
    {
        let fit = with(mean, deviation);
        assert!(fit.verdict == NotConverged && says(&fit, &format!("Triangles {shown}")), "{fit:?}");
    }
}

#[test]
fn confirmed_chains_disagree_only_beyond_both_chance_and_half_a_standard_error() {
    let apart = |gap: f64, is_noisy: bool| {
        let chain = |theta: f64| {
            let mut record = confirmed([-2.0, theta]);
            if is_noisy {
                // One slow swing, which is worth a handful of draws.
                let mut slow = Series::with_covariances(2);
                (0..400)
                    .for_each(|step| slow.push(&[step % 2, step / 200].map(|bit| f64::from(2 * bit - 1))));
                record.check.as_mut().unwrap().difference = slow;
            }
            record
        };
        fit([chain(1.0), chain(1.0 + gap)])
    };
    assert!(apart(1.2, false).verdict == NotConverged && says(&apart(1.2, false), "disagree on Triangles"));
    assert_eq!((apart(0.9, false).verdict, apart(1.2, true).verdict), (Converged, Local));
}

#[test]
fn unconfirmed_chains_disagree_only_with_a_high_r_hat_and_beyond_a_standard_error() {
    let apart = |gap: f64, jitter: f64| {
        let chain = |theta: f64| {
            let mut record = unconfirmed([-2.0, theta]);
            record.estimate.as_mut().unwrap().theta = series([-2.0, theta], [jitter; 2]);
            record
        };
        fit([chain(1.0), chain(1.0 + gap)]).verdict
    };
    assert_eq!([apart(5.0, 0.1), apart(0.5, 0.1), apart(5.0, 10.0)], [NotConverged, Local, Local]);
}

#[test]
fn chains_with_hidden_units_may_differ_and_the_first_speaks() {
    let fit = fit([1.0, 9.0].map(|theta| Record { subject: Subject::Latent, ..unconfirmed([-2.0, theta]) }));
    assert!(fit.verdict == Local && near(fit.terms[1].estimate, 1.0), "{fit:?}");
}

#[test]
fn one_chain_that_ran_off_makes_the_fit_degenerate_whatever_the_others_did() {
    let fit = fit([sound(), ending(Ending::Diverged), ending(Ending::Degenerate(Runaway::Full))]);
    assert!(fit.verdict == Degenerate && says(&fit, "chain 2") && says(&fit, "a full network"), "{fit:?}");
    assert_eq!(fit.advice[0], Advice::AlternatingForm);
}

#[test]
fn one_chain_that_diverged_froze_or_was_trapped_is_not_converged() {
    for (fault, words) in
        [(Ending::Diverged, "by hand"), (Ending::Unbounded, "ran away"), (Ending::Trapped, "trapped")]
    {
        let fit = fit([sound(), ending(fault)]);
        assert!(fit.verdict == NotConverged && says(&fit, words), "{fit:?}");
    }
}

#[test]
fn chains_that_stuck_at_one_start_have_no_monte_carlo_error() {
    for fault in
        [Ending::Trapped, Ending::AtBound(vec![0]), Ending::Degenerate(Runaway::Full), Ending::Diverged]
    {
        let stuck = || Record { estimate: None, check: None, ..ending(fault.clone()) };
        assert!(fit([stuck(), stuck()]).terms.iter().all(|term| term.mc_error.is_none()), "{fault:?}");
    }
    assert!(fit([sound(), sound()]).terms.iter().all(|term| term.mc_error.is_some()));
}

#[test]
fn a_theta_that_ran_away_is_in_no_figure() {
    let away = || Record { ending: Some(Ending::Unbounded), check: None, ..confirmed([-1e9, 1e9]) };
    let some = fit([away(), unconfirmed([-2.0, 1.0])]);
    assert!(near(some.terms[1].estimate, 1.0) && near(some.terms[1].ee_estimate, 1.0));
    assert_eq!(fit([away()]).theta(), None);
}

#[test]
fn a_bound_that_no_chain_got_past_is_not_proved() {
    let bound = || ending(Ending::AtBound(vec![0, 1]));
    for fit in [fit([bound(), bound()]), fit([bound(), sound()])] {
        assert!(fit.verdict == NotConverged && says(&fit, "Edge and Triangles"), "{fit:?}");
        assert!(fit.advice.contains(&Advice::DropTerm("Triangles".into())));
    }
}

#[test]
fn a_known_lack_of_an_estimate_is_reported_with_the_term_to_drop() {
    let fit = fit([ending(Ending::NoMle(vec![family::NoMle::Collinear(vec!["Edge".into()])]))]);
    assert!(says(&fit, "Edge cannot change"));
    assert_eq!((fit.verdict, fit.advice), (NoMle, vec![Advice::DropTerm("Edge".into())]));
}

#[test]
fn chains_that_did_only_their_share_are_not_enough_alone() {
    let mut record = sound();
    let mut short = Series::with_covariances(2);
    (0..40).for_each(|step| short.push(&[step % 2, step / 2 % 2].map(|bit| f64::from(2 * bit - 1))));
    record.check.as_mut().unwrap().difference = short;
    assert_eq!([fit([record.clone()]).verdict, fit([record.clone(), record]).verdict], [Local, Converged]);
}

#[test]
fn the_start_alone_is_not_converged() {
    let fit = fit([Record { estimate: None, ..unconfirmed([0.0; 2]) }]);
    assert_eq!((fit.verdict, fit.advice), (NotConverged, vec![Advice::MaximumLikelihood]));
}

#[test]
fn only_an_exact_fit_has_a_likelihood() {
    let (theta, information) = (vec![-2.0, 1.0], Matrix::identity(2, 2) * 4.0);
    let solved = |ending| fit([Record { ending: Some(ending), ..Record::default() }]);
    let pseudo = solved(Ending::Pseudo { theta: theta.clone(), information: information.clone() });
    let exact = solved(Ending::Exact { theta, information, log_likelihood: -7.0 });
    assert_eq!((exact.verdict, exact.log_likelihood()), (Converged, Some(-7.0)));
    assert_eq!((pseudo.verdict, pseudo.log_likelihood()), (Pseudo, None));
    assert!(pseudo.verdict.is_success() && near(pseudo.terms[0].std_error, 0.5));
}

#[test]
fn an_infinite_estimate_is_a_warning_unless_its_term_rules_the_fit_out() {
    let mut terms = terms();
    terms.insert(1, TermInfo { infinite: Some(-1), ..TermInfo::estimated("Isolates".into(), 0.0) });
    terms.push(TermInfo { constant: true, ..TermInfo::estimated("TwoStars".into(), 5.0) });
    let warned = fit_of(&terms, [sound()]);
    assert!(warned.verdict == Converged && says(&warned, "minus infinity for Isolates"));
    assert_eq!(warned.theta(), Some(vec![-2.0, f64::NEG_INFINITY, 1.0, 0.0]));
    assert_eq!((warned.terms[1].estimate, warned.terms[3].estimate), (None, None));

    terms[1].no_mle = Some(family::NoMle::AtZero("Isolates".into()));
    let refused = fit_of(&terms, [sound()]);
    assert_eq!((refused.verdict, refused.terms[2].estimate), (NoMle, Some(1.0)));
    assert_eq!(refused.advice, [Advice::DropTerm("Isolates".into())]);
}

#[test]
fn missing_ties_take_their_variance_from_the_information() {
    let mut record = sound();
    let parts = |free, conditional| {
        PartSeries(vec![(1.0, series([0.0; 2], [free; 2])), (-1.0, series([0.0; 2], [conditional; 2]))])
    };
    record.check.as_mut().unwrap().parts = parts(5.0, 3.0);
    assert!(near(fit([record.clone()]).terms[0].std_error, 0.25));
    record.check.as_mut().unwrap().parts = parts(3.0, 5.0);
    assert_eq!(fit([record]).verdict, Local);
}

#[test]
fn a_decay_is_kept_within_its_range() {
    let mut terms = terms();
    terms[1].decay = true;
    let at = |decay: f64| fit_of(&terms, [confirmed([-2.0, decay])]);
    assert_eq!(
        [1.0, -0.4, -0.6, 7.0].map(|decay| at(decay).verdict),
        [Converged, Converged, NoMle, NotConverged]
    );
    assert!(near(at(-0.4).terms[1].estimate, 0.0) && says(&at(-0.4), "least value"));
    assert_eq!(fit_of(&terms, [unconfirmed([-2.0, 1.0])]).advice[0], Advice::FixDecay("Triangles".into()));
}

#[test]
fn the_range_spans_the_window_and_the_check() {
    let mut record = unconfirmed([-2.0, 1.0]);
    let mut sliding = Series::new(2);
    (0..400).for_each(|step| sliding.push(&[-2.0, if step < 200 { 1.25 } else { 0.75 }]));
    record.estimate.as_mut().unwrap().theta = sliding;
    record.settled = confirmed([-2.0, 0.25]).estimate;
    let (low, high) = fit([record]).terms[1].range().unzip();
    assert!(near(low, 0.25) && near(high, 1.25), "{low:?} to {high:?}");
}
