//! `eergm gof`. Its summaries are compared with igraph's in tests/scripts/test_gof.py.

use crate::common::{Desk, data, own};
use serde_json::{Value, json};

fn fit(desk: &Desk, network: &str, terms: &str, more: &[&str]) -> Value {
    desk.json(
        &[&["fit", "--network", network, "--terms", terms, "--out", "run", "--seed", "1", "--force"], more]
            .concat(),
    )
}

fn fit_tutorial(desk: &Desk, terms: &str, more: &[&str]) -> Value {
    let nodes = own("networks/tutorial-people.csv");
    fit(desk, &own("networks/tutorial-ties.csv"), terms, &[&["--nodes", &nodes], more].concat())
}

fn measure<'a>(gof: &'a Value, name: &str) -> &'a Value {
    gof["measures"].as_array().unwrap().iter().find(|measure| measure["measure"] == name).expect(name)
}

#[test]
fn a_model_without_closure_is_flagged_and_the_true_one_is_not() {
    let desk = Desk::new();
    fit_tutorial(&desk, "Arc + Reciprocity + Matching(team)", &[]);
    let outcome = desk.run(&["gof", "run", "--seed", "1", "--quiet"]);
    assert_eq!((outcome.code, outcome.err.as_str()), (0, ""));
    assert!(
        outcome.out.contains("fails to reproduce") && !outcome.out.contains("flatters"),
        "{}",
        outcome.out
    );
    let gof: Value = serde_json::from_str(&desk.read("run/gof.json")).unwrap();
    assert_eq!(measure(&gof, "edgewise shared partners")["flagged"], true);
    assert_eq!(measure(&gof, "reciprocity")["flagged"], false);

    let rows: usize = gof["measures"]
        .as_array()
        .unwrap()
        .iter()
        .map(|measure| measure["rows"].as_array().unwrap().len())
        .sum();
    assert_eq!(csv::Reader::from_path(desk.path("run/gof.csv")).unwrap().records().flatten().count(), rows);

    fit_tutorial(
        &desk,
        "Arc + Reciprocity + Matching(team) + Receiver(senior) + AltKTrianglesT(2)",
        &["--chains", "1"],
    );
    assert_eq!(desk.json(&["gof", "run", "--seed", "1"])["flagged"], json!([]));
}

#[test]
fn simulated_means_are_those_of_the_model() {
    let desk = Desk::new();
    let fit = fit_tutorial(&desk, "Arc", &[]);
    let gof = desk.json(&["gof", "run", "--seed", "1", "--samples", "400"]);
    let degrees = measure(&gof, "in-degree")["rows"].as_array().unwrap();
    let nodes: f64 = degrees.iter().map(|row| row["observed"].as_f64().unwrap()).sum();
    let density = fit["terms"][0]["observed"].as_f64().unwrap() / (nodes * (nodes - 1.0));
    let mut binomial = nodes * (1.0 - density).powf(nodes - 1.0);
    for (degree, row) in (0..8).map(f64::from).zip(degrees) {
        // Four standard errors of a mean of 400 counts, whose variance is below their mean.
        assert!(
            (row["mean"].as_f64().unwrap() - binomial).abs() < 4.0 * (binomial / 400.0).sqrt(),
            "{row} {binomial}"
        );
        binomial *= (nodes - 1.0 - degree) / (degree + 1.0) * density / (1.0 - density);
    }
}

#[test]
fn simulations_that_remember_the_network_are_said_to_flatter() {
    let desk = Desk::new();
    fit_tutorial(&desk, "Arc", &[]);
    let outcome = desk.run(&["gof", "run", "--seed", "1", "--burn-in", "10", "--interval", "5"]);
    let gof: Value = serde_json::from_str(&desk.read("run/gof.json")).unwrap();
    let share = gof["observed_ties_present"].as_f64().unwrap();
    assert!(share > 0.8);
    for text in [outcome.out, desk.read("run/report.html")] {
        assert!(text.contains("flatters") && text.contains(&format!("hold {:.0}%", 100.0 * share)), "{text}");
    }
}

#[test]
fn sampled_sources_are_labelled_and_threads_do_not_matter() {
    let desk = Desk::new();
    fit_tutorial(&desk, "Arc", &[]);
    let gof = |threads| desk.json(&["gof", "run", "--seed", "3", "--sources", "30", "--threads", threads]);
    let first = gof("1");
    assert_eq!(first, gof("3"));
    assert_eq!(measure(&first, "geodesic distance")["sampled_sources"], 30);
    assert_eq!(measure(&first, "in-degree")["sampled_sources"], Value::Null);
    assert!(desk.read("run/report.html").contains("from 30 sampled nodes"));
}

#[test]
fn tiny_networks_and_loops_are_measured() {
    let desk = Desk::new();
    for (ties, more) in [("1 2\n", &[][..]), ("1 1\n1 2\n2 3\n", &["--loops", "--undirected"])] {
        desk.write("ties.txt", ties);
        fit(&desk, "ties.txt", "edges", more);
        assert_eq!(desk.json(&["gof", "run", "--seed", "1"])["flagged"], json!([]));
        assert!(!desk.read("run/report.html").contains("NaN"));
    }
}

fn rows(measure: &Value, field: &str) -> Vec<f64> {
    crate::common::column(&measure["rows"], field)
}

#[test]
fn measures_are_ranked_by_distance_and_say_what_is_off() {
    let desk = Desk::new();
    fit_tutorial(&desk, "Arc + Reciprocity", &[]);
    let text = desk.run(&["gof", "run", "--seed", "1"]).out;
    let gof: Value = serde_json::from_str(&desk.read("run/gof.json")).unwrap();
    let mut measures: Vec<&Value> = gof["measures"].as_array().unwrap().iter().collect();
    measures.sort_by(|a, b| b["distance"].as_f64().partial_cmp(&a["distance"].as_f64()).unwrap());
    let line =
        |measure: &&Value| text.find(&format!("\n{}  ", measure["measure"].as_str().unwrap())).unwrap();
    assert!(measures.iter().map(line).is_sorted(), "{text}");
    assert!(measures.iter().all(|measure| (0.0..=1.0).contains(&measure["distance"].as_f64().unwrap())));

    let partners = measure(&gof, "edgewise shared partners");
    let [observed, mean] = ["observed", "mean"].map(|field| rows(partners, field));
    let [ties, mean_ties] = [&observed, &mean].map(|counts| counts.iter().sum::<f64>());
    let variation =
        observed.iter().zip(&mean).map(|(o, m)| (o / ties - m / mean_ties).abs()).sum::<f64>() / 2.0;
    // The two differ by no more than the totals do.
    assert!((partners["distance"].as_f64().unwrap() - variation).abs() <= (mean_ties / ties - 1.0).abs());
    assert!(
        partners["finding"].as_str().unwrap().contains("too few ties with 1 or more shared partners"),
        "{partners}"
    );

    let mixing = measure(&gof, "mixing by team");
    let is_within = |row: &&Value| row["label"].as_str().unwrap().starts_with("within");
    let within: f64 = mixing["rows"]
        .as_array()
        .unwrap()
        .iter()
        .filter(is_within)
        .flat_map(|row| row["observed"].as_f64())
        .sum();
    assert_eq!(rows(mixing, "observed").iter().sum::<f64>(), ties);
    assert!(mixing["finding"].as_str().unwrap().contains("too few ties within"), "{mixing}");
    assert_eq!(fit_tutorial(&desk, "Arc + Matching(team)", &[])["terms"][1]["observed"], within);
}

#[test]
fn what_the_constraints_fix_is_marked_and_not_scored() {
    let desk = Desk::new();
    fit_tutorial(
        &desk,
        "Arc + Matching(team)",
        &["--fix", "out-degrees", "--chains", "1", "--precision", "0.3"],
    );
    let gof = desk.json(&["gof", "run", "--seed", "1", "--samples", "20"]);
    let marks = |name| ["fixed", "distance"].map(|field| measure(&gof, name)[field].clone());
    assert_eq!(marks("out-degree"), [json!(true), Value::Null]);
    assert!(marks("in-degree")[0] == false && marks("in-degree")[1].is_number());
    assert!(desk.read("run/report.html").contains("<td>constant</td>"));
}

/// Under `Edge` alone each unobserved dyad is a tie with the density of the observed ones.
#[test]
fn unobserved_dyads_are_filled_in_by_the_model() {
    const SAMPLES: usize = 400;
    let ring = (10..40).flat_map(|node| [1, 2].map(|step| (node, 10 + (node + step) % 30)));
    let unobserved = (0..10).flat_map(|a| (a + 1..40).map(move |b| (a, b)));
    let network = eergm::Network::from_ties(eergm::Kind::Undirected, 40, ring).unwrap();
    let model = eergm::Model::new(network.with_unobserved(unobserved).unwrap(), "Edge").unwrap();
    let mut simulation = eergm::Simulation::default();
    simulation.samples = Some(SAMPLES);
    let fit = eergm::fit(&model, &Default::default()).unwrap();
    let gof = json!(eergm::goodness_of_fit(&model, &fit, &simulation, &()).unwrap());
    let expected = 780.0 * 60.0 / 435.0;
    for field in ["observed", "mean"] {
        let ties: f64 = rows(measure(&gof, "edgewise shared partners"), field).iter().sum();
        // Four standard errors of a mean of counts whose variance is below their mean.
        assert!((ties - expected).abs() < 4.0 * (expected / SAMPLES as f64).sqrt(), "{field}: {ties}");
    }
}

#[test]
fn infinite_estimates_and_estimated_decays_are_simulated() {
    let desk = Desk::new();
    desk.write("ties.txt", (0..30).map(|node| format!("{node} {}\n", (node + 1) % 30)).collect::<String>());
    let fit = desk.json(&["fit", "--network", "ties.txt", "--formula", "edges + mutual", "--out", "run"]);
    assert_eq!(fit["terms"][1]["infinite"], -1);
    assert_eq!(rows(measure(&desk.json(&["gof", "run", "--seed", "1"]), "reciprocity"), "upper"), [0.0]);
    let page = desk.read("run/report.html");
    assert!(page.contains("<td>−inf</td>") && page.contains("simulated networks"));
    assert!(desk.run(&["table", "run"]).out.contains("-inf"));

    let (ties, formula) = (own("networks/undirected.net"), "edges + gwesp(0.5)");
    let effort = ["--seed", "1"];
    desk.json(&[&["fit", "--network", &ties, "--formula", formula, "--out", "curved"], &effort[..]].concat());
    let gof = desk.json(&["gof", "curved", "--seed", "1"]);
    assert!(
        ["model statistics", "edgewise shared partners"]
            .iter()
            .all(|name| measure(&gof, name)["flagged"] == false),
        "{gof}"
    );
}

fn goodness(network: eergm::Network) -> eergm::Goodness {
    let model = eergm::Model::new(network, "edges").unwrap();
    let mut simulation = eergm::Simulation::default();
    (simulation.samples, simulation.burn_in, simulation.interval) = (Some(40), Some(5000), Some(1000));
    eergm::goodness_of_fit(&model, &eergm::fit(&model, &Default::default()).unwrap(), &simulation, &())
        .unwrap()
}

#[test]
fn a_value_that_no_simulation_comes_near_is_flagged() {
    use eergm::Kind::{Directed, TwoMode, Undirected};
    use rand::{RngExt, SeedableRng};
    let star = |hub: u32, others: std::ops::Range<u32>| others.map(move |other| (hub, other));
    let cases: [(_, Vec<_>, &str); 7] = [
        (Undirected, star(0, 1..100).collect(), "degree"),
        (Directed, star(0, 1..100).collect(), "out-degree"),
        (Directed, star(0, 1..100).map(|(hub, other)| (other, hub)).collect(), "in-degree"),
        (TwoMode(50), star(0, 50..100).collect(), "first-mode degree"),
        (TwoMode(50), star(99, 0..50).collect(), "second-mode degree"),
        (Undirected, star(0, 1..14).chain(star(1, 2..14)).collect(), "edgewise shared partners"),
        (Undirected, star(0, 2..14).chain(star(1, 2..14)).collect(), "dyadwise shared partners"),
    ];
    for (kind, added, name) in cases {
        let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let pairs = (0..100).flat_map(|a| (0..100).map(move |b| (a, b))).filter(|&(a, b)| match kind {
            Directed => a != b,
            Undirected => a < b,
            _ => a < 50 && b >= 50,
        });
        let ties = pairs.filter(|_| generator.random_bool(0.04)).chain(added);
        let text = goodness(eergm::Network::from_ties(kind, 100, ties).unwrap()).to_string();
        let line = text.lines().find(|line| line.starts_with(&format!("{name}  "))).unwrap();
        assert!(line.contains("FLAGGED  no "), "{text}");
    }
}

#[test]
fn a_column_of_one_mode_counts_each_groups_ties_and_an_empty_measure_is_not_ok() {
    let ties = [(0, 6), (1, 6), (2, 7), (3, 7), (4, 8), (5, 9), (0, 7), (1, 9), (4, 6)];
    let column = |cells: &'static str| cells.chars().map(|cell| (cell != '-').then_some(cell));
    let network = eergm::Network::from_ties(eergm::Kind::TwoMode(6), 10, ties).unwrap();
    let network = network.with_attribute("sex", column("fffmmm----")).unwrap();
    let gof = json!(goodness(network.with_attribute("kind", column("------aass")).unwrap()));
    assert_eq!(rows(measure(&gof, "mixing by sex"), "observed"), [5.0, 4.0]);
    assert_eq!(rows(measure(&gof, "mixing by kind"), "observed"), [6.0, 3.0]);

    let gof = goodness(eergm::Network::from_ties(eergm::Kind::Undirected, 200, [(0, 1)]).unwrap());
    assert_eq!(measure(&json!(gof), "clustering")["distance"], Value::Null);
    assert!(gof.to_string().lines().any(|line| line.starts_with("clustering  ") && line.ends_with("all 0")));
}

#[test]
fn the_networks_are_drawn_only_on_request() {
    let desk = Desk::new();
    fit_tutorial(&desk, "Arc", &[]);
    for (more, drawings) in [(&[][..], 0), (&["--draw"], 2)] {
        desk.json(&[&["gof", "run", "--seed", "1", "--samples", "20"], more].concat());
        assert_eq!(desk.read("run/report.html").matches(r#"class="ties""#).count(), drawings);
    }
}

#[test]
fn what_cannot_be_assessed_is_refused() {
    let desk = Desk::new();
    assert!(desk.refusal(&["gof", "nowhere"]).contains("there is no run folder nowhere"));
    desk.write("ties.txt", "1 2\n2 3\n3 4\n");
    fit(&desk, "ties.txt", "Arc + Reciprocity", &[]);
    assert!(desk.refusal(&["gof", "run"]).contains("no-mle"));
    fit(&desk, "ties.txt", "Arc", &[]);
    assert!(desk.refusal(&["gof", "run", "--samples", "5"]).contains("--samples"));
    std::fs::remove_file(desk.path("run/network.eergm")).unwrap();
    desk.write("ties.txt", "1 2\n2 3\n3 1\n");
    assert!(desk.refusal(&["gof", "run"]).contains("changed"));
    assert!(!desk.path("run/gof.json").exists());
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn on_mesa_edge_alone_is_flagged_and_a_network_from_that_model_is_not() {
    let desk = Desk::new();
    fit(&desk, &data("networks/mesa.net"), "Edge", &[]);
    let gof = desk.json(&["gof", "run", "--seed", "1"]);
    assert_eq!(measure(&gof, "edgewise shared partners")["flagged"], true);

    let simulated = desk.json(&["simulate", "run", "--seed", "2", "--out", "simulated"]);
    fit(&desk, simulated["networks"][0].as_str().unwrap(), "Edge", &[]);
    assert_eq!(desk.json(&["gof", "run", "--seed", "1"])["flagged"], json!([]));
}
