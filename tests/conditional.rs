//! The conditional estimate, as a user meets it. `src/sampler/tests/folds.rs` compares it with exact answers.

use serde_json::Value;

use crate::common::{Desk, column, data};

const CONDITIONAL: [&str; 4] = ["--estimate", "conditional", "--seed", "1"];
const TRUE_MODEL: &str = "Edge + AltKTriangles(2) + Matching(group)";
const TRUTH: [f64; 3] = [-4.5, 0.6, 1.8];

/// A network that is drawn from the true model, on so many nodes in groups of 15.
fn simulated(nodes: usize) -> Desk {
    let desk = Desk::new();
    let rows: String = (0..nodes).map(|node| format!("{},g{}\n", node + 1, node / 15)).collect();
    desk.write("nodes.csv", format!("id,group\n{rows}"));
    let shift = (nodes as f64 / 90.0).ln();
    let theta = format!("--theta={},{},{}", TRUTH[0] - shift, TRUTH[1], TRUTH[2] + shift);
    let model = ["simulate", "--nodes", "nodes.csv", "--undirected", "--terms", TRUE_MODEL, &theta];
    desk.json(&[&model[..], &["--size", &nodes.to_string(), "--seed", "1", "--out", "drawn"]].concat());
    desk
}

fn command<'a>(model: &[&'a str], more: &[&'a str]) -> Vec<&'a str> {
    [&["fit", "--network", "drawn/network-1.net", "--nodes", "nodes.csv"], model, &CONDITIONAL, more].concat()
}

fn fit(desk: &Desk, terms: &str, more: &[&str]) -> Value {
    desk.json(&command(&["--terms", terms], more))
}

#[test]
fn it_is_shown_as_what_it_is_and_is_followed_by_redrawn_folds() {
    let desk = simulated(90);
    let fit = fit(&desk, TRUE_MODEL, &["--out", "run"]);
    assert_eq!((fit["verdict"].as_str(), fit["folds"].as_u64()), (Some("conditional"), Some(8)), "{fit}");
    assert_eq!(fit["next"], Value::Array(vec![]));
    let [estimates, errors] = ["estimate", "std_error"].map(|field| column(&fit["terms"], field));
    assert!((0..3).all(|at| (estimates[at] - TRUTH[at]).abs() < 2.0 * errors[at]), "{fit}");
    assert!(["pseudo_estimate", "fold_spread"].iter().all(|field| column(&fit["terms"], field).len() == 3));

    let text = desk.run(&["pool", "run"]).out;
    for shown in [&text, &desk.read("run/report.html")] {
        let shown = shown.split_whitespace().collect::<Vec<_>>().join(" ");
        let parts = ["8 folds", "not the maximum likelihood estimate", "pseudo-lik.", "p-value"];
        assert!(parts.iter().all(|part| shown.contains(part)), "{shown}");
    }
    assert!(desk.read("run/estimates.csv").contains(",conditional,8,"));
    for format in ["text", "markdown", "csv", "latex"] {
        let table = desk.run(&["table", "run", "--format", format]).out;
        assert!(
            ["conditional", "Folds", "Pseudo-likelihood"].iter().all(|part| table.contains(part)),
            "{table}"
        );
    }
    let table = desk.json(&["table", "run", "--likelihood"]);
    assert!(table["models"][0]["likelihood"].is_null() && table["notes"].to_string().contains("--hold-out"));

    desk.json(&["simulate", "run", "--samples", "2", "--out", "redrawn"]);
    let ties = |path| desk.read(path).lines().map(String::from).collect::<std::collections::BTreeSet<_>>();
    let (observed, redrawn) = (ties("drawn/network-1.net"), ties("redrawn/network-1.net"));
    let changed = observed.symmetric_difference(&redrawn).count();
    assert!(changed > 0 && changed < observed.len() / 2, "{changed} of {}", observed.len());
    let goodness = desk.json(&["gof", "run", "--seed", "1"]);
    assert_eq!(goodness["flagged"], Value::Array(vec![]));
    assert!(goodness["warnings"].to_string().contains("one of 8 folds"));
}

#[test]
fn a_term_that_is_missing_is_flagged_suggested_and_costs_held_out_likelihood() {
    let desk = simulated(600);
    fit(&desk, "Edge + AltKTriangles(2)", &["--hold-out", "--out", "lacking"]);
    fit(&desk, TRUE_MODEL, &["--hold-out", "--out", "true"]);
    fit(&desk, "Edge + AltStars(2)", &["--out", "unclustered"]);
    let goodness = desk.json(&["gof", "unclustered", "--seed", "1"]);
    assert!(goodness["flagged"].to_string().contains("clustering"), "{}", goodness["flagged"]);
    assert_eq!(
        desk.json(&["suggest", "lacking", "--seed", "1"])["suggestions"][0]["term"],
        "Matching(group)"
    );
    let table = desk.json(&["table", "lacking", "true", "--likelihood", "--precision", "2"]);
    let score = |model: usize| table["models"][model]["likelihood"]["log_likelihood"].as_f64().unwrap();
    assert!(score(1) > score(0) + 20.0, "{table}");
}

#[test]
fn threads_jobs_and_stops_change_no_bit() {
    // The larger has its folds in several groups.
    for (nodes, terms, is_divided) in [(90, TRUE_MODEL, false), (6000, "Edge + AltStars(2)", true)] {
        let (desk, model) = (simulated(nodes), ["--terms", terms, "--folds", "2", "--chains", "2"]);
        let whole = desk.json(&command(&model, &["--threads", "1"]));
        assert_eq!(whole["verdict"], "conditional");
        for chain in ["1", "0"] {
            let job = command(&model, &["--out", "jobs", "--resume", "--chain", chain]);
            assert_eq!(desk.run(&[&job[..], &["--max-time", "0.001s"]].concat()).code, 4);
            desk.run(&[&job[..], &["--max-time", "1s"]].concat());
            assert_ne!(desk.run(&job).code, 4);
            if chain == "1" {
                let partial = desk.json(&["pool", "jobs", "--partial"]);
                assert_eq!(partial["reasons"].to_string().contains("only some of the folds"), is_divided);
            }
        }
        assert_eq!(desk.json(&["pool", "jobs"])["terms"], whole["terms"]);
    }
}

#[test]
fn it_works_with_offsets_infinite_estimates_decays_and_constraints() {
    let desk = simulated(90);
    let usual = "edges + gwesp(0.7, fixed=TRUE) + nodematch('group')";
    let offset = "edges + offset(gwesp(0.7, fixed=TRUE)) + nodematch('group')";
    let cases: [&[&str]; 7] = [
        &["--formula", offset, "--offset-coef", "0.6"],
        &["--formula", "edges + gwesp(0.7, fixed=TRUE) + nodematch('group') + degrange(30)"],
        &["--formula", "edges + gwesp(fixed=FALSE) + nodematch('group')"],
        &["--formula", usual, "--max-degree", "20"],
        &["--formula", usual, "--constraints", "~blocks('group', levels2=1)"],
        &["--formula", usual, "--constraints", "~fixedas(matrix(c(1, 2, 3, 4), ncol=2))"],
        &["--formula", "edges + gwesp(0.7, fixed=TRUE)", "--constraints", "~blockdiag('group')"],
    ];
    for model in cases {
        let fit = desk.json(&command(model, &["--folds", "2"]));
        assert_eq!(fit["verdict"], "conditional", "{model:?}: {fit}");
        let is_estimated = |term: &&Value| term["fixed"] == false && term["infinite"].is_null();
        for term in fit["terms"].as_array().unwrap().iter().filter(is_estimated) {
            let [estimate, pseudo, error] =
                ["estimate", "pseudo_estimate", "std_error"].map(|at| term[at].as_f64());
            assert!((estimate.unwrap() - pseudo.unwrap()).abs() < 2.0 * error.unwrap(), "{model:?}: {term}");
        }
    }
}

#[test]
fn an_independent_model_is_exact_and_other_pairings_are_refused_by_name() {
    let desk = simulated(90);
    let exact = fit(&desk, "Edge + Matching(group)", &[]);
    assert_eq!((exact["verdict"].as_str(), exact["proposals"].as_u64()), (Some("converged"), Some(0)));
    for (more, named) in [
        (["--fix", "degrees"], "--fix"),
        (["--sampler", "ifd"], "ifd"),
        (["--target-stats", "100,50,60"], "--target-stats"),
        (["--folds", "0"], "`folds`"),
    ] {
        let refusal = desk.refusal(&command(&["--terms", TRUE_MODEL], &more));
        assert!(refusal.contains(named), "{refusal}");
    }
    let ordinary = ["fit", "--network", "drawn/network-1.net", "--terms", "Edge", "--folds", "4"];
    assert!(desk.refusal(&ordinary).contains("--estimate conditional"));
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn real_networks_have_their_reference_estimates() {
    let references = std::fs::read_to_string(data("reference/conditional.json")).unwrap();
    let references: Vec<Value> = serde_json::from_str(&references).unwrap();
    for reference in
        references.iter().filter(|of| ["netscience", "cora"].map(Value::from).contains(&of["network"]))
    {
        let name = reference["network"].as_str().unwrap();
        let terms: Vec<&str> =
            reference["terms"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
        let (network, table) = (data(&format!("networks/{name}.net")), data("networks/cora.csv"));
        let nodes: &[&str] = if name == "cora" { &["--nodes", &table] } else { &[] };
        let model = ["fit", "--network", &network, "--terms", &terms.join(" + ")];
        let fit = Desk::new().json(&[&model, nodes, &CONDITIONAL].concat());
        assert_eq!(fit["verdict"], "conditional", "{fit}");
        for (at, estimate) in column(&fit["terms"], "estimate").into_iter().enumerate() {
            let [expected, slack] = ["estimate", "slack"].map(|field| reference[field][at].as_f64().unwrap());
            assert!((estimate - expected).abs() < slack, "{name}: {fit}");
        }
    }
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn a_local_fit_offers_it_after_fixed_degrees_and_unmet_starts_ask_for_more_folds() {
    let (desk, network, nodes) = (Desk::new(), data("networks/lastfm.net"), data("networks/lastfm.csv"));
    let terms = "Edge + AltStars(2) + AltKTriangles(2) + Matching(country)";
    let model = ["fit", "--network", &network, "--nodes", &nodes, "--terms", terms, "--seed", "1"];
    let local = desk.json(&model);
    let [first, second] = [0, 1].map(|rank| local["next"][rank].to_string());
    assert!(
        local["verdict"] == "local" && first.contains("degrees") && second.contains("conditional"),
        "{local}"
    );
    let thick = desk.json(&[&model[..], &["--estimate", "conditional", "--folds", "2"]].concat());
    assert!(
        thick["verdict"] == "local" && thick["next"][0].to_string().contains(r#""--folds","4""#),
        "{thick}"
    );
}
