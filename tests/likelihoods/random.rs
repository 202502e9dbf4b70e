//! Random tiny fits, with missing ties and infinite terms among them: no `converged` and no `no-mle` is wrong.

use eergm::{Constraints, Estimation, Fit, Kind, Model, Network, Specification, Update, Verdict};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::exact::generator;

type Term = (&'static str, fn(&Graph, u32) -> f64);

fn nodes_with(nodes: u32, holds: impl Fn(u32) -> bool) -> f64 {
    (0..nodes).filter(|&node| holds(node)).count() as f64
}

fn two_stars(x: &Graph) -> f64 {
    x.sum(|i, _| f64::from(x.out_degree(i) - 1)) / 2.0
}

const UNDIRECTED: [Term; 7] = [
    ("triangle", |x, _| x.sum(|i, j| x.partners(i, j).into()) / 6.0),
    ("gwesp(0.5, fixed=TRUE)", |x, _| {
        let ratio = 1.0 - (-0.5f64).exp();
        x.sum(|i, j| (0..x.partners(i, j) as i32).map(|k| ratio.powi(k)).sum()) / 2.0
    }),
    ("kstar(2)", |x, _| two_stars(x)),
    ("degree(1)", |x, n| nodes_with(n, |i| x.out_degree(i) == 1)),
    ("degree(3)", |x, n| nodes_with(n, |i| x.out_degree(i) == 3)),
    ("isolates", |x, n| nodes_with(n, |i| x.out_degree(i) == 0)),
    ("nodematch('group')", |x, _| x.count(alike) / 2.0),
];

const DIRECTED: [Term; 6] = [
    ("mutual", |x, _| mutual(x)),
    ("ttriple", |x, _| x.sum(|i, j| x.partners(i, j).into())),
    ("ostar(2)", |x, _| two_stars(x)),
    ("odegree(2)", |x, n| nodes_with(n, |i| x.out_degree(i) == 2)),
    ("idegree(1)", |x, n| nodes_with(n, |j| x.in_degree(j) == 1)),
    ("nodematch('group')", |x, _| x.count(alike)),
];

fn random_case(seed: u64) -> (Data, Vec<Term>) {
    let mut random = generator(seed);
    let directed = random.random_bool(0.4);
    let nodes = if directed { 4 } else { random.random_range(4..=6) };
    let (density, missing) =
        (random.random_range(0.2..0.7), [0.0, 0.2][usize::from(random.random_bool(0.4))]);
    let pairs = (0..nodes).flat_map(|i| (0..nodes).map(move |j| (i, j)));
    let (unobserved, mut ties): (Vec<_>, Vec<_>) =
        pairs.filter(|&(i, j)| i < j || directed && i > j).partition(|_| random.random_bool(missing));
    ties.retain(|_| random.random_bool(density));
    let (count, others) = (random.random_range(1..=2), if directed { &DIRECTED[..] } else { &UNDIRECTED });
    let first: Term = if directed { ("edges", |x, _| arcs(x)) } else { ("edges", |x, _| edges(x)) };
    let terms = std::iter::once(first).chain(others.sample(&mut random, count).copied()).collect();
    (Data { directed, nodes, ties, unobserved }, terms)
}

fn fitted(data: &Data, terms: &[Term], update: Update) -> Fit {
    let kind = if data.directed { Kind::Directed } else { Kind::Undirected };
    let network = Network::from_ties(kind, data.nodes, data.ties.iter().copied())
        .and_then(|network| network.with_unobserved(data.unobserved.iter().copied()))
        .and_then(|network| {
            network.with_attribute("group", GROUP[..data.nodes as usize].iter().copied().map(Some))
        });
    let formula = Specification::of_formula(&terms.iter().map(|term| term.0).collect::<Vec<_>>().join(" + "));
    let mut estimation = Estimation::default();
    (estimation.update, estimation.max_proposals) = (update, Some(5_000_000));
    eergm::fit(&Model::specified(network.unwrap(), &formula, &Constraints::default()).unwrap(), &estimation)
        .unwrap()
}

/// Checks the fit's claim, and tells whether its finite terms have an estimate.
fn has_estimate(data: &Data, terms: &[Term], fit: &Fit, [in_errors, of_errors]: [f64; 2], case: u64) -> bool {
    let context = format!("case {case}: {fit:?}");
    let values =
        |x: &Graph, terms: &[Term]| terms.iter().map(|term| term.1(x, data.nodes)).collect::<Vec<_>>();
    let (mut finite, mut infinite) = (vec![], vec![]);
    for (&term, found) in terms.iter().zip(&fit.terms) {
        match found.infinite {
            None => finite.push(term),
            Some(sign) => {
                let sign = f64::from(sign);
                infinite.push((
                    term,
                    sign,
                    data.likelihood(none_fixed, any, |x| values(x, &[term])).most(sign),
                ));
            }
        }
    }
    let is_allowed =
        |x: &Graph| infinite.iter().all(|&(term, sign, most)| sign * term.1(x, data.nodes) > most - 1e-9);
    let exact = data.likelihood(none_fixed, is_allowed, |x| values(x, &finite)).supremum();
    if !infinite.is_empty() {
        let whole = data.likelihood(none_fixed, any, |x| values(x, terms)).supremum();
        assert!(whole.is_err(), "an estimate is finite: {context}");
    }
    match (fit.verdict, &exact) {
        (Verdict::Converged, Ok(exact)) => {
            assert_within(&serde_json::to_value(fit).unwrap(), exact, [in_errors, of_errors])
        }
        (Verdict::Converged, Err(_)) => panic!("there is no estimate: {context}"),
        (Verdict::NoMle, Ok(exact)) => panic!("the estimate is {:?}: {context}", exact.theta),
        _ => {}
    }
    exact.is_ok()
}

#[test]
fn every_default_fit_has_the_exact_answer() {
    let mut kinds = [0; 4];
    for case in 0..std::env::var("EERGM_TINY_FITS").map_or(120, |cases| cases.parse().unwrap()) {
        let (data, terms) = random_case(case);
        let fit = fitted(&data, &terms, Update::Auto);
        let exists = has_estimate(&data, &terms, &fit, [1e-4; 2], case);
        assert_eq!(
            fit.verdict,
            if exists { Verdict::Converged } else { Verdict::NoMle },
            "case {case}: {fit:?}"
        );
        let is_infinite = fit.terms.iter().any(|term| term.infinite.is_some());
        let facts = [exists, !exists, exists && is_infinite, !exists && !data.unobserved.is_empty()];
        kinds.iter_mut().zip(facts).for_each(|(count, holds)| *count += usize::from(holds));
    }
    assert!(kinds.iter().all(|&count| count >= 5), "{kinds:?}");
}

/// Larger networks are fitted so, and have no list to be compared with.
#[test]
fn a_sampled_fit_claims_nothing_wrong_and_nearly_always_converges() {
    let (mut fittable, mut converged) = (0, 0);
    for case in 0..45 {
        let (data, terms) = random_case(case);
        let fit = fitted(&data, &terms, Update::Damped);
        let is_whole = fit.terms.iter().all(|term| term.infinite.is_none());
        if has_estimate(&data, &terms, &fit, [IN_ERRORS, OF_ERRORS], case) && is_whole {
            fittable += 1;
            converged += usize::from(fit.verdict == Verdict::Converged);
        }
    }
    assert!(fittable >= 10 && converged + 1 >= fittable, "{converged} of {fittable}");
}

/// Two nodes too many to be listed.
#[test]
fn a_sample_space_that_an_infinite_term_may_cut_gives_no_confirmed_estimate() {
    let ring: Vec<_> = (0..9).map(|node| (node, (node + 1) % 9)).chain([(0, 4)]).collect();
    let fit = |formula: &str| {
        let network = Network::from_ties(Kind::Undirected, 9, ring.iter().copied()).unwrap();
        let model = Model::specified(network, &Specification::of_formula(formula), &Constraints::default());
        eergm::fit(&model.unwrap(), &Estimation::default()).unwrap()
    };
    for formula in ["edges + degree(1)", "edges + degree(4)", "edges + triangle + isolates"] {
        let fit = fit(formula);
        assert!(fit.verdict == Verdict::Local && fit.reasons[1].contains("one tie at a time"), "{fit:?}");
    }
    assert_eq!([fit("edges + triangle").verdict, fit("edges + isolates").verdict], [Verdict::Converged; 2]);
}

#[test]
fn a_covariate_as_large_as_a_date_has_the_estimate_of_a_small_one() {
    let ties = (0..12).map(|node| (node, (node + 1) % 12)).chain([(0, 2), (3, 5), (3, 8), (6, 8), (1, 7)]);
    let network = Network::from_ties(Kind::Undirected, 12, ties).unwrap();
    let fit = |formula: &str, level: f64, estimate| {
        let days = (0..12).map(|node| Some(level + f64::from(node * node % 7)));
        let network = network.clone().with_attribute("day", days).unwrap();
        let mut estimation = Estimation::default();
        estimation.estimate = estimate;
        let model = Model::specified(network, &Specification::of_formula(formula), &Constraints::default());
        eergm::fit(&model.unwrap(), &estimation).unwrap()
    };
    for (formula, estimate, within) in [
        ("edges + nodecov('day')", eergm::Estimator::Mle, 1e-4),
        ("edges + nodecov('day') + triangle", eergm::Estimator::Mple, 1e-4),
        ("edges + nodecov('day') + gwesp(0.5, fixed=TRUE)", eergm::Estimator::Mle, IN_ERRORS),
    ] {
        let small = fit(formula, 0.0, estimate);
        for level in [20_240_131.0, 1.7e9] {
            let large = fit(formula, level, estimate);
            assert!(large.verdict.has_inference(), "{large:?}");
            let (mut theta, errors) =
                (large.theta().unwrap(), small.terms.iter().map(|term| term.std_error.unwrap()));
            theta[0] += 2.0 * level * theta[1];
            for ((found, expected), error) in theta.iter().zip(small.theta().unwrap()).zip(errors) {
                assert!(
                    (found - expected).abs() < within * error,
                    "{formula} at {level}: {found} for {expected}"
                );
            }
            assert!(
                (large.terms[1].std_error.unwrap() / small.terms[1].std_error.unwrap() - 1.0).abs() < within
            );
        }
    }
}

/// Nodes in blocks of their own change nothing, but leave the network too large to be listed.
#[test]
fn a_missing_tie_can_keep_an_estimate_finite_through_a_triangle() {
    let fit = |nodes: u32| {
        let network = Network::from_ties(
            Kind::Undirected,
            nodes,
            [(0, 5), (1, 3), (1, 4), (2, 3), (2, 4), (2, 5), (4, 5)],
        )
        .and_then(|network| network.with_unobserved([(0, 1), (0, 2), (1, 2)]))
        .and_then(|network| {
            network.with_attribute("x", (0..nodes).map(|node| Some([0, 0, 0, 1, 1, 2][node.min(5) as usize])))
        })
        .and_then(|network| network.with_attribute("block", (0..nodes).map(|node| Some(node.max(5)))));
        let mut constraints = Constraints::default();
        constraints.formula = Some("~blockdiag('block')".into());
        let formula = Specification::of_formula("edges + nodematch('x') + triangle");
        eergm::fit(
            &Model::specified(network.unwrap(), &formula, &constraints).unwrap(),
            &Estimation::default(),
        )
        .unwrap()
    };
    let (exact, sampled) = (fit(6), fit(50));
    assert!(exact.verdict == Verdict::Converged && exact.terms[1].estimate.is_some(), "{exact:?}");
    assert!(sampled.verdict != Verdict::NoMle && sampled.terms[1].infinite.is_none(), "{sampled:?}");
}

/// The last node is tied to all but an isolate. Its weight of +∞ and the isolate's of −∞ would set their pair free.
#[test]
fn a_bound_that_rests_on_another_is_no_estimate() {
    let ties = [(1, 2), (2, 3), (4, 5), (1, 6)].into_iter().chain((1..8).map(|node| (node, 8)));
    let network = Network::from_ties(Kind::Undirected, 9, ties)
        .and_then(|network| network.with_attribute("alone", (0..9).map(|node| Some(node == 0))))
        .and_then(|network| network.with_attribute("hub", (0..9).map(|node| Some(node == 8))));
    let formula = Specification::of_formula("edges + nodefactor('alone') + nodefactor('hub')");
    let model = Model::specified(network.unwrap(), &formula, &Constraints::default()).unwrap();
    assert_eq!(eergm::fit(&model, &Estimation::default()).unwrap().verdict, Verdict::NoMle);
}

#[test]
fn a_large_covariate_is_not_taken_for_a_constant() {
    let estimate = |level: f64| {
        let network =
            Network::from_ties(Kind::Undirected, 6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (1, 5)])
                .and_then(|network| {
                    network.with_attribute("time", [3.0, 1.0, 2.0, 0.0, 2.0, 1.0].map(|at| Some(level + at)))
                });
        let mut constraints = Constraints::default();
        constraints.fix = Some(eergm::Fix::Ties);
        let model = Model::specified(
            network.unwrap(),
            &Specification::of_formula("nodecov('time') + triangle"),
            &constraints,
        );
        eergm::fit(&model.unwrap(), &Estimation::default()).unwrap().terms[0].estimate.unwrap()
    };
    assert!((estimate(1.7e9) - estimate(0.0)).abs() < 1e-6);
}
