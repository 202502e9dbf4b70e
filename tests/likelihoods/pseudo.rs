//! Estimates that take something else for the likelihood, or for the observed statistics.

use super::*;

const TIES: [(u32, u32); 8] = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (1, 4), (3, 6)];

#[test]
fn the_pseudo_likelihood_is_a_logistic_regression_on_the_change_statistics() {
    // A tie closes a triangle with none or one partner here, so the regression is a two-by-two table.
    let ties = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6)];
    let x = Graph::new(false, ties);
    let pairs = || (0..7).flat_map(|j| (0..j).map(move |i| (i, j)));
    assert!(pairs().all(|(i, j)| x.partners(i, j) <= 1));
    let cell = |partners, tied| {
        pairs().filter(|&(i, j)| (x.partners(i, j), x.has(i, j)) == (partners, tied)).count() as f64
    };
    let log_odds = |partners| (cell(partners, true) / cell(partners, false)).ln();
    let variance = |partners| cell(partners, true).recip() + cell(partners, false).recip();
    let exact = Maximum {
        theta: vec![log_odds(0), log_odds(1) - log_odds(0)],
        errors: vec![variance(0).sqrt(), (variance(0) + variance(1)).sqrt()],
        log_likelihood: f64::NAN,
    };
    let fit = Data::undirected(7, &ties).fit(&["--formula", "edges + triangle", "--estimate", "mple"]);
    assert_eq!(fit["verdict"], "pseudo");
    assert_within(&fit, &exact, [1e-6; 2]);
}

#[test]
fn target_statistics_take_the_place_of_the_observed_ones() {
    for data in [Data::undirected(7, &TIES), Data::undirected(7, &[])] {
        let matching =
            data.likelihood(none_fixed, any, |x| vec![edges(x), x.count(|i, j| i < j && alike(i, j))]);
        let fit = data.fit(&["--formula", "edges + nodematch('group')", "--target-stats=9.5,6"]);
        assert_exact(&fit, &matching.at_targets(&[9.5, 6.0]).maximum());
        assert_eq!(column(&fit["terms"], "observed"), [9.5, 6.0]);

        let closure = data.likelihood(none_fixed, any, |x| vec![edges(x), embedded(x)]);
        let fit = data.fit(&["--formula", "edges + gwesp(0, fixed=TRUE)", "--target-stats=9.5,6"]);
        assert_near(&fit, &closure.at_targets(&[9.5, 6.0]).maximum());
    }
}

#[test]
fn targets_that_no_model_meets_get_no_estimate() {
    let data = Data::undirected(7, &TIES);
    for (targets, cause) in [("5", "one for each"), ("100,3", "no network"), ("-20,0", "no network")] {
        let refusal =
            data.refusal(&["--formula", "edges + nodematch('group')", &format!("--target-stats={targets}")]);
        assert!(refusal.contains(cause), "{targets}: {refusal}");
    }
    let fit = data.fit(&[
        "--formula",
        "edges + nodematch('group')",
        "--target-stats=5,5.5",
        "--max-proposals",
        "2e6",
    ]);
    assert_ne!(fit["verdict"], "converged", "{fit}");
}
