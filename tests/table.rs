//! `eergm table`, and the log-likelihood.

use crate::common::Desk;
use serde_json::Value;

/// Six nodes: two triangles that share an edge, and a tail.
const TIES: [(usize, usize); 7] = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4), (4, 5)];
const GROUPS: [u8; 6] = [0, 0, 1, 0, 1, 1];

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("ties.txt", TIES.map(|(a, b)| format!("{a} {b}\n")).concat());
    desk.write(
        "nodes.csv",
        (0..6).fold("id,a_b|<c>&%\n".to_owned(), |text, node| text + &format!("{node},g{}\n", GROUPS[node])),
    );
    desk
}

const MATCHING: &str = "Matching('a_b|<c>&%')";

fn fit(desk: &Desk, out: &str, terms: &str, more: &[&str]) -> Value {
    let data = [
        "fit",
        "--network",
        "ties.txt",
        "--nodes",
        "nodes.csv",
        "--undirected",
        "--seed",
        "1",
        "--chains",
        "2",
    ];
    desk.json(&[&data[..], &["--terms", terms, "--out", out], more].concat())
}

/// Edges, edges within a group, and triangles.
fn statistics(has: impl Fn(usize, usize) -> bool) -> [f64; 3] {
    let mut counts = [0.0; 3];
    for (a, b) in (0..6).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|&(a, b)| has(a, b)) {
        counts[0] += 1.0;
        counts[1] += f64::from(GROUPS[a] == GROUPS[b]);
        counts[2] += (0..a).filter(|&c| has(c, a) && has(c, b)).count() as f64;
    }
    counts
}

/// A network has a bit for each dyad.
fn bit((a, b): (usize, usize)) -> u32 {
    1 << (b * (b - 1) / 2 + a)
}

fn observed() -> u32 {
    TIES.map(bit).iter().sum()
}

/// The logarithm of the total weight of those among all 2¹⁵ networks that are kept.
fn ln_weight(theta: [f64; 3], keep: impl Fn(u32) -> bool) -> f64 {
    let score = |bits: u32| {
        statistics(|a, b| bits & bit((a, b)) != 0).into_iter().zip(theta).map(|(g, theta)| g * theta)
    };
    (0..1 << 15).filter(|&bits| keep(bits)).map(|bits| score(bits).sum::<f64>().exp()).sum::<f64>().ln()
}

fn enumerated(theta: [f64; 3]) -> f64 {
    ln_weight(theta, |bits| bits == observed()) - ln_weight(theta, |_| true)
}

/// The first fit's log-likelihood is within five errors, as they rest on eight walks.
fn assert_likelihood(table: &Value, exact: f64) {
    let [found, error] = ["log_likelihood", "mc_error"]
        .map(|field| table["models"][0]["likelihood"][field].as_f64().unwrap_or_else(|| panic!("{table}")));
    assert!(error <= 0.01 && (found - exact).abs() < 5.0 * error + 1e-9, "{found} ± {error}, not {exact}");
}

#[test]
fn with_the_degrees_fixed_the_gain_over_the_uniform_model_matches_enumeration() {
    let desk = desk();
    let fit =
        fit(&desk, "run", &format!("Edge + {MATCHING} + offset(Triangles, 0.5)"), &["--fix", "degrees"]);
    let theta = [0.0, fit["terms"][1]["estimate"].as_f64().unwrap(), 0.5];
    let degrees = |bits: u32| {
        [0, 1, 2, 3, 4, 5]
            .map(|a| (0..6).filter(|&b| a != b && bits & bit((a.min(b), a.max(b))) != 0).count())
    };
    let ln_chance = |theta| {
        ln_weight(theta, |bits| bits == observed())
            - ln_weight(theta, |bits| degrees(bits) == degrees(observed()))
    };
    let table = desk.json(&["table", "run", "--likelihood", "--precision", "0.01"]);
    assert_likelihood(&table, ln_chance(theta) - ln_chance([0.0; 3]));
    assert!(
        table["notes"].to_string().contains("only differences")
            && table["models"][0]["terms"][0]["constant"] == true
    );
}

#[test]
fn with_unobserved_dyads_the_likelihood_sums_over_them() {
    let unknown = [(0, 3), (1, 4), (2, 5)];
    let as_nodes = |(a, b): (usize, usize)| (a as u32, b as u32);
    let network = eergm::Network::from_ties(eergm::Kind::Undirected, 6, TIES.map(as_nodes)).unwrap();
    let network = network.with_unobserved(unknown.map(as_nodes)).unwrap();
    let model = eergm::Model::new(network, "Edge + offset(Triangles, 0.4)").unwrap();
    let fit = eergm::fit(&model, &Default::default()).unwrap();
    let mut sampling = eergm::PathSampling::default();
    sampling.precision = 0.01;
    let mut table = eergm::Table::default();
    table.add("fit", &fit, Some(eergm::likelihood(&model, &fit, &sampling, &()).unwrap()));

    let (theta, free) = ([fit.theta().unwrap()[0], 0.0, 0.4], unknown.map(bit).iter().sum::<u32>());
    let exact = ln_weight(theta, |bits| bits & !free == observed()) - ln_weight(theta, |_| true);
    assert_likelihood(&serde_json::json!(table), exact);
}

#[test]
fn the_log_likelihood_matches_enumeration() {
    let desk = desk();
    // Each with the places of its terms among the three statistics, and how many are estimated.
    let models: [(String, &[usize], f64); 5] = [
        (format!("Edge + {MATCHING}"), &[0, 1], 2.0),
        (format!("Edge + {MATCHING} + Triangles"), &[0, 1, 2], 3.0),
        ("offset(Triangles, -1) + Edge".into(), &[2, 0], 1.0),
        ("Triangles".into(), &[2], 1.0),
        (format!("offset(Edge, -1) + Triangles + {MATCHING}"), &[0, 2, 1], 2.0),
    ];
    for (terms, places, parameters) in models {
        let fit = fit(&desk, "run", &terms, &["--force"]);
        assert_eq!(fit["verdict"], "converged", "{terms}");
        let mut theta = [0.0; 3];
        places
            .iter()
            .zip(crate::common::column(&fit["terms"], "estimate"))
            .for_each(|(&place, value)| theta[place] = value);
        let table = desk.json(&["table", "run", "--likelihood", "--precision", "0.01"]);
        assert_likelihood(&table, enumerated(theta));
        let [found, aic, bic] = ["log_likelihood", "aic", "bic"]
            .map(|field| table["models"][0]["likelihood"][field].as_f64().unwrap());
        assert!((aic + 2.0 * found - 2.0 * parameters).abs() < 1e-9);
        assert!((bic + 2.0 * found - parameters * 15f64.ln()).abs() < 1e-9);
    }
}

#[test]
fn independent_pairs_have_their_closed_form() {
    let desk = desk();
    desk.json(&["fit", "--network", "ties.txt", "--terms", "Arc", "--out", "run"]);
    let found = &desk.json(&["table", "run", "--likelihood"])["models"][0]["likelihood"];
    let exact = 7.0 * (7.0f64 / 30.0).ln() + 23.0 * (23.0f64 / 30.0).ln();
    assert!((found["log_likelihood"].as_f64().unwrap() - exact).abs() < 1e-9);
    assert!((found["bic"].as_f64().unwrap() - (30f64.ln() - 2.0 * exact)).abs() < 1e-9);
    assert_eq!(found["mc_error"], 0.0);
}

#[test]
fn every_format_has_the_verdicts_and_keeps_names_as_text() {
    let desk = desk();
    fit(&desk, "one", "Edge", &[]);
    fit(&desk, "two", &format!("Edge + {MATCHING}"), &[]);
    let table = |format| {
        let outcome = desk.run(&[
            "table",
            "one",
            "two",
            "--format",
            format,
            "--label",
            "=1+1",
            "--label",
            "[x]*\n",
            "--likelihood",
        ]);
        assert_eq!((outcome.code, outcome.out.matches("converged").count()), (0, 2), "{}", outcome.out);
        outcome.out
    };
    // ln(7/8), with the standard error √(1/7 + 1/8).
    let text = table("text");
    assert!(text.contains("-0.134    (0.518)") && text.contains(r"[x]*\n"), "{text}");

    let markdown = table("markdown");
    assert!(markdown.contains(r"a\_b\|\<c\>\&%") && markdown.contains("| -0.134 (0.518) |"), "{markdown}");
    assert!(markdown.lines().take(8).all(|line| line.replace(r"\|", "").matches('|').count() == 4));

    let latex = table("latex");
    assert!(
        latex.contains(r"a\_b\textbar{}\textless{}c\textgreater{}\&\%") && latex.contains("$-0.134$"),
        "{latex}"
    );
    assert_eq!(latex.matches('{').count(), latex.matches('}').count());

    let csv = table("csv");
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    assert_eq!(&reader.headers().unwrap()[1], "'=1+1 estimate");
    let rows: Vec<csv::StringRecord> = reader.records().map(Result::unwrap).collect();
    assert!((rows[0][1].parse::<f64>().unwrap() - (7.0f64 / 8.0).ln()).abs() < 1e-9);
    assert_eq!((&rows[1][1], &rows[5][0]), ("", "BIC"));
}

#[test]
fn a_fit_that_cannot_be_trusted_gets_no_stars_and_no_likelihood() {
    let desk = desk();
    fit(&desk, "run", "Edge", &[]);
    let mut result: Value = serde_json::from_str(&desk.read("run/result.json")).unwrap();
    result["terms"][0]["std_error"] = 0.001.into();
    for (verdict, stars) in
        [("pseudo", true), ("local", false), ("not-converged", false), ("degenerate", false)]
    {
        result["verdict"] = verdict.into();
        desk.write("run/result.json", result.to_string());
        let text = desk.run(&["table", "run", "--likelihood"]).out;
        assert_eq!(text.contains("-0.1335***"), stars, "{text}");
        assert!(
            text.contains(&format!("Verdict {verdict}:"))
                && text.contains("No log-likelihood")
                && !text.contains("AIC")
        );
    }
}

#[test]
fn likelihoods_that_cannot_be_had_or_compared_are_explained() {
    let desk = desk();
    fit(&desk, "edges", "Edge", &[]);
    desk.json(&["fit", "--network", "ties.txt", "--terms", "Arc", "--out", "arcs"]);
    assert!(desk.run(&["table", "edges", "arcs", "--likelihood"]).out.contains("cannot be compared"));
    fit(&desk, "bounded", "Edge", &["--max-degree", "4", "--update", "damped"]);
    assert!(desk.json(&["table", "bounded", "--likelihood"])["notes"].to_string().contains("maximum degree"));

    assert!(desk.refusal(&["table", "edges", "nowhere"]).contains("there is no run folder nowhere"));
    assert!(desk.refusal(&["table", "edges", "arcs", "--label", "one"]).contains("2 runs and 1 label"));
    assert!(desk.refusal(&["table", "edges", "--likelihood", "--precision", "0"]).contains("--precision"));
}

/// The log-likelihood of a model of these ties on six nodes, the first three of them in one group.
fn likelihood_of(kind: eergm::Kind, formula: &str, constraints: &str, offset: f64) -> Column {
    let ties = [(0, 1), (1, 2), (3, 4), (4, 5)];
    let network = eergm::Network::from_ties(kind, 6, ties).unwrap().with_unobserved([(0, 2)]).unwrap();
    let network = network.with_attribute("g", [1, 1, 1, 2, 2, 2].map(Some)).unwrap();
    let network = network.with_attribute("h", [1, 1, 2, 2, 2, 2].map(Some)).unwrap();
    column_of(network, formula, constraints, offset)
}

type Column = (eergm::Fit, eergm::Likelihood);

fn column_of(network: eergm::Network, formula: &str, constraints: &str, offset: f64) -> Column {
    let (mut specification, mut limits) =
        (eergm::Specification::of_formula(formula), eergm::Constraints::default());
    specification.offset_coef = formula.contains("offset").then(|| vec![offset]);
    limits.formula = Some(constraints.into());
    limits.no_reciprocity = constraints == "~.";
    let model = eergm::Model::specified(network, &specification, &limits).unwrap();
    let fit = eergm::fit(&model, &Default::default()).unwrap();
    let likelihood = eergm::likelihood(&model, &fit, &Default::default(), &()).unwrap();
    (fit, likelihood)
}

fn are_comparable(a: &Column, b: &Column) -> bool {
    let mut table = eergm::Table::default();
    table.add("a", &a.0, Some(a.1)).add("b", &b.0, Some(b.1));
    !serde_json::json!(table)["notes"].to_string().contains("cannot be compared")
}

#[test]
fn the_bic_and_comparisons_go_by_the_pairs_that_can_vary_however_those_are_spelt() {
    use eergm::Kind::{Directed, Undirected};
    let (never, across) = (f64::NEG_INFINITY, "matrix(c(1,1,1,2,2,2,3,3,3,4,5,6,4,5,6,4,5,6), 9)");
    // Each with its sample space and the observed pairs in it. One pair is unobserved.
    let cases = [
        ("all", 14.0, likelihood_of(Undirected, "edges", "", 0.0)),
        ("all", 14.0, likelihood_of(Undirected, "edges + offset(nodematch('g'))", "~sparse", 1.0)),
        ("all", 5.0, likelihood_of(Undirected, "edges + nodemix('g', levels2=2)", "", 0.0)),
        ("groups", 5.0, likelihood_of(Undirected, "edges + offset(nodemix('g', levels2=2))", "", never)),
        ("groups", 5.0, likelihood_of(Undirected, "edges + offset(absdiff('g'))", "", never)),
        ("groups", 5.0, likelihood_of(Undirected, "edges", "~blockdiag('g')", 0.0)),
        ("groups", 5.0, likelihood_of(Undirected, "edges", "~blocks('g', levels2=2)", 0.0)),
        ("groups", 5.0, likelihood_of(Undirected, "edges", &format!("~fixedas(absent={across})"), 0.0)),
        ("recoded", 7.0, likelihood_of(Undirected, "edges", "~blocks('h', levels2=2)", 0.0)),
        ("tied", 13.0, likelihood_of(Undirected, "edges + offset(nodemix('h', levels2=1))", "", -never)),
        ("tied", 13.0, likelihood_of(Undirected, "edges", "~fixedas(present=matrix(c(1,2), 1))", 0.0)),
        ("another", 13.0, likelihood_of(Undirected, "edges", "~fixedas(present=matrix(c(4,5), 1))", 0.0)),
        ("all", 14.0, likelihood_of(Undirected, "edges", "~bd(maxout=5)", 0.0)),
        ("up to 3", 14.0, likelihood_of(Undirected, "edges", "~bd(maxout=3)", 0.0)),
        ("up to 3", 14.0, likelihood_of(Undirected, "edges", "~bd(maxout=4) + bd(maxout=3)", 0.0)),
        ("up to 4", 14.0, likelihood_of(Undirected, "edges", "~bd(maxout=4)", 0.0)),
        ("no degree 4", 14.0, likelihood_of(Undirected, "edges + offset(degree(4))", "", never)),
        ("arcs", 29.0, likelihood_of(Directed, "edges", "", 0.0)),
        ("one way", 29.0, likelihood_of(Directed, "edges", "~.", 0.0)),
        ("one way", 29.0, likelihood_of(Directed, "edges + offset(mutual)", "", never)),
        ("forth", 20.0, likelihood_of(Directed, "edges + offset(nodemix('g', levels2=2))", "", never)),
        ("forth", 20.0, likelihood_of(Directed, "edges", "~blocks('g', levels2=2)", 0.0)),
        ("back", 20.0, likelihood_of(Directed, "edges", "~blocks('g', levels2=3)", 0.0)),
    ];
    for (index, (space, pairs, column)) in cases.iter().enumerate() {
        let counted = (column.1.bic + 2.0 * column.1.log_likelihood).exp();
        assert!((counted - pairs).abs() < 1e-6, "case {index}: {counted}");
        for (other, (its_space, _, its_column)) in cases.iter().enumerate() {
            assert_eq!(are_comparable(column, its_column), space == its_space, "cases {index} and {other}");
        }
    }
}

#[test]
fn the_same_ties_in_another_order_are_the_same_data() {
    let column = |ties: [(u32, u32); 2], labels: [&str; 4]| {
        let network = eergm::Network::from_ties(eergm::Kind::Directed, 4, ties).unwrap();
        column_of(network.with_labels(labels).unwrap(), "edges", "", 0.0)
    };
    let first = column([(0, 1), (1, 2)], ["a", "b", "c", "d"]);
    assert!(are_comparable(&first, &column([(3, 0), (0, 1)], ["b", "c", "d", "a"])));
    assert!(are_comparable(&first, &column([(0, 1), (1, 2)], ["1", "2", "3", "4"])));
    assert!(!are_comparable(&first, &column([(1, 0), (1, 2)], ["a", "b", "c", "d"])));
}
