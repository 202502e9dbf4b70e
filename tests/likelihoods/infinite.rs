use super::*;

/// No triangle, no isolate, and no tie within the first group.
fn sparse() -> Data {
    Data::undirected(6, &[(0, 3), (1, 3), (1, 4), (2, 5), (4, 5), (0, 4)])
}

#[track_caller]
fn assert_infinite(term: &Value, sign: i8) {
    assert_eq!((&term["infinite"], &term["estimate"]), (&sign.into(), &Value::Null), "{term}");
}

#[test]
fn a_formula_reports_infinite_estimates_and_fits_the_rest_in_their_limit() {
    let data = sparse();
    let fit = data.fit(&["--formula", "triangle + edges + isolates"]);
    let allowed = |x: &Graph| embedded(x) == 0.0 && (0..6).all(|i| x.out_degree(i) > 0);
    assert_near(&fit, &data.likelihood(none_fixed, allowed, |x| vec![edges(x)]).maximum());
    assert_infinite(&fit["terms"][0], -1);
    assert_infinite(&fit["terms"][2], -1);
}

#[test]
fn a_dyad_independent_one_is_found_at_either_bound() {
    let data = Data::undirected(6, &[(3, 4), (3, 5), (4, 5), (0, 3), (1, 5)]);
    let fit = data.fit(&["--formula", "edges + nodematch('group', diff=TRUE)"]);
    assert_exact(&fit, &data.likelihood(alike, any, |x| vec![edges(x)]).maximum());
    assert_infinite(&fit["terms"][1], -1);
    assert_infinite(&fit["terms"][2], 1);
}

#[test]
fn terms_keep_the_verdict_no_mle_and_show_the_rest() {
    let data = sparse();
    let (desk, arguments) = data.on_desk(&["--terms", "Edge + triangle", "--json"]);
    let outcome = desk.run(&arguments);
    let fit: Value = serde_json::from_str(&outcome.out).unwrap();
    assert_eq!((outcome.code, &fit["verdict"]), (3, &"no-mle".into()));
    assert_infinite(&fit["terms"][1], -1);
    let exact = data.likelihood(none_fixed, |x| embedded(x) == 0.0, |x| vec![edges(x)]).maximum();
    assert_within(&fit, &exact, [IN_ERRORS, OF_ERRORS]);
}

#[test]
fn an_infinite_offset_is_a_constraint() {
    let data = sparse();
    let allowed = |x: &Graph| (0..6).all(|i| x.out_degree(i) < 4);
    let exact = data.likelihood(none_fixed, allowed, |x| vec![edges(x)]).maximum();
    let fit = data.assert_fits(&["--formula", "offset(degrange(4)) + edges", "--offset-coef=-Inf"], &exact);
    assert_infinite(&fit["terms"][0], -1);

    for (formula, value) in [
        ("edges + offset(degrange(2))", "--offset-coef=-Inf"),
        ("edges + offset(nodematch('group'))", "--offset-coef=-Inf"),
        ("edges + offset(nodematch('group'))", "--offset-coef=Inf"),
    ] {
        let refusal = data.refusal(&["--formula", formula, value]);
        assert!(refusal.contains("rules out the observed network"), "{formula} {value}: {refusal}");
    }
}
