use super::*;

/// The last node did not respond, and one more arc is unknown.
fn survey() -> Data {
    let ties = [(0, 1), (1, 0), (0, 2), (2, 3), (3, 2), (3, 4), (1, 4)];
    Data::directed(5, &ties).without(&[(4, 0), (4, 1), (4, 2), (4, 3), (2, 1)])
}

#[test]
fn a_dyad_independent_model_with_missing_ties_is_fitted_exactly() {
    let data = survey();
    let exact = data.likelihood(none_fixed, any, |x| vec![arcs(x), mutual(x), x.count(alike)]).maximum();
    assert_exact(&data.fit(&["--formula", "edges + mutual + nodematch('group')"]), &exact);
    let exact = data.likelihood(none_fixed, any, |x| vec![arcs(x), x.sum(|i, _| SIZE[i as usize])]).maximum();
    assert_exact(&data.fit(&["--formula", "edges + nodeocov('size')"]), &exact);
    let exact = data.likelihood(|i, j| !alike(i, j), any, |x| vec![arcs(x)]).maximum();
    assert_exact(&data.fit(&["--terms", "Arc", "--constraints", "~blockdiag('group')"]), &exact);
}

#[test]
fn so_is_it_by_sampling() {
    let data = survey();
    let exact = data.likelihood(none_fixed, any, |x| vec![arcs(x), mutual(x)]).maximum();
    assert_near(&data.fit(&["--formula", "edges + mutual", "--sampler", "tnt"]), &exact);
    let within = |x: &Graph| (0..5).all(|i| x.out_degree(i) <= 3);
    let exact = data.likelihood(none_fixed, within, |x| vec![arcs(x), mutual(x)]).maximum();
    data.assert_fits(&["--formula", "edges + mutual", "--constraints", "~bd(maxout=3)"], &exact);
}

#[test]
fn a_dependent_model_with_missing_ties_has_the_exact_estimate_and_errors() {
    let ties = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (3, 6)];
    let data = Data::undirected(7, &ties).without(&[(1, 3), (3, 5), (0, 3), (1, 5), (2, 4)]);
    let statistics = |x: &Graph| vec![edges(x), embedded(x)];
    let exact = data.likelihood(none_fixed, any, statistics).maximum();
    data.assert_fits(&["--formula", "edges + gwesp(0, fixed=TRUE)"], &exact);
    let as_absent = Data::undirected(7, &ties).likelihood(none_fixed, any, statistics).maximum();
    let gap = |index: usize| (as_absent.theta[index] - exact.theta[index]).abs() / exact.errors[index];
    assert!(gap(0).max(gap(1)) > 2.0 * IN_ERRORS, "these data cannot tell missing from absent");
}

#[test]
fn what_was_not_observed_gets_no_estimate() {
    let fit = survey().fit(&["--formula", "edges + sender(nodes=5)"]);
    assert_eq!(fit["verdict"], "no-mle", "{fit}");
    for (arguments, cause) in [
        (["--fix", "degrees"], "missing ties"),
        (["--constraints", "~edges"], "missing ties"),
        (["--constraints", "~observed"], "`observed`"),
        (["--sampler", "ifd"], "missing ties"),
        (["--estimate", "mple"], "missing ties"),
        (["--target-stats", "5,1"], "missing ties"),
    ] {
        let refusal = survey().refusal(&[&["--formula", "edges + mutual"], &arguments[..]].concat());
        assert!(refusal.contains(cause), "{arguments:?}: {refusal}");
    }
}
