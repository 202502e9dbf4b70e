//! `eergm simulate`. The samplers' distributions are tested beside them, in src/sampler.

use crate::common::{Desk, column, own};
use serde_json::Value;

/// The arguments are split at spaces.
fn simulate(desk: &Desk, arguments: &str) -> Value {
    desk.json(&words(arguments))
}

fn words(arguments: &str) -> Vec<&str> {
    ["simulate", "--seed", "1"].into_iter().chain(arguments.split(' ')).collect()
}

fn means(simulated: &Value) -> Vec<f64> {
    column(&simulated["statistics"], "mean")
}

fn files(simulated: &Value) -> Vec<&str> {
    simulated["networks"].as_array().unwrap().iter().map(|file| file.as_str().unwrap()).collect()
}

#[test]
fn a_hundred_thousand_nodes_get_their_expected_edges() {
    // C(100,000, 2) / (1 + e¹⁰), with a standard deviation of 476.
    let found = means(&simulate(&Desk::new(), "--size 100000 --undirected --terms Edge --theta=-10"));
    assert!((found[0] - 226_987.0).abs() < 2000.0, "{found:?}");
}

#[test]
#[ignore = "makes some fifty million proposals"]
fn a_model_of_epinions_size_settles_from_empty() {
    let model = "--terms Arc+AltInStars+AltOutStars+AltKTrianglesT --theta=-8.6,-0.2,-0.3,1.0";
    let simulated = simulate(&Desk::new(), &format!("--size 75879 {model} --write none"));
    // Another implementation's means, to four of its standard deviations.
    let found = means(&simulated);
    assert!(
        (found[0] - 415_500.0).abs() < 4.0 * 430.0 && (found[3] - 435.0).abs() < 4.0 * 20.0,
        "{simulated}"
    );
    assert_eq!(simulated["warnings"], serde_json::json!([]));
}

#[test]
fn automatic_spacing_gives_the_binomial_mean_and_spread() {
    let simulated = simulate(&Desk::new(), "--size 100 --terms Arc --theta=-3 --samples 400 --write none");
    let chance = 1.0 / (1.0 + 3f64.exp());
    let (mean, sd) = (9900.0 * chance, (9900.0 * chance * (1.0 - chance)).sqrt());
    assert!((means(&simulated)[0] - mean).abs() < 4.0 * sd / 20.0, "{simulated}");
    let spread = column(&simulated["statistics"], "sd")[0];
    assert!((spread / sd - 1.0).abs() < 4.0 / 800f64.sqrt(), "{simulated}");
}

#[test]
fn written_networks_read_back_with_the_statistics_of_the_table() {
    let desk = Desk::new();
    for (kind, terms) in [
        ("--directed", "Arc+AltKTrianglesT+Isolates"),
        ("--loops", "Arc+Loop+Isolates"),
        ("--undirected", "Edge+AltTwoPaths+Isolates"),
        ("--first-mode=25", "Edge+BipartiteAltKCyclesA+BipartiteIsolatesB"),
    ] {
        for format in ["pajek", "edge-list"] {
            let model = format!("--size 60 {kind} --terms {terms} --theta=-4,0.1,0.5");
            let simulated =
                simulate(&desk, &format!("{model} --samples 2 --write {format} --out out --force"));
            let mut table = csv::Reader::from_path(desk.path("out/statistics.csv")).unwrap();
            let rows: Vec<Vec<f64>> = table.deserialize().map(Result::unwrap).collect();
            assert_eq!((rows.len(), files(&simulated).len()), (2, 2));
            for (file, row) in files(&simulated).into_iter().zip(rows) {
                let stats = desk.json(&["stats", "--network", file, "--terms", terms]);
                assert_eq!(stats["network"]["nodes"], 60);
                let counted = column(&stats["statistics"], "value");
                assert!(counted.iter().zip(&row[2..]).all(|(a, b)| (a - b).abs() < 1e-8), "{stats} {row:?}");
            }
        }
    }
}

#[test]
fn a_run_a_config_and_flags_give_the_same_networks_on_any_number_of_threads() {
    let desk = Desk::new();
    desk.write("monks.net", std::fs::read(own("networks/sampson.net")).unwrap());
    let fit = desk.json(&["fit", "--network", "monks.net", "--terms", "Arc + Reciprocity", "--out", "run"]);
    let theta = column(&fit["terms"], "estimate");
    let theta = format!("{},{}", theta[0], theta[1]);
    let model = format!("terms = ['Arc', 'Reciprocity']\ntheta = [{theta}]");
    desk.write("model.toml", format!("[network]\nfile = 'monks.net'\n[model]\n{model}\n"));
    let flags = format!("--network monks.net --terms Arc+Reciprocity --theta={theta}");
    let drawn = [("run", 1), ("model.toml", 2), (&flags, 3)].map(|(source, threads)| {
        let simulated = simulate(&desk, &format!("{source} --samples 6 --threads {threads}"));
        files(&simulated).into_iter().map(|file| desk.read(file)).collect::<Vec<_>>()
    });
    assert!(drawn[0] == drawn[1] && drawn[0] == drawn[2] && drawn[0][0] != drawn[0][5]);
}

#[test]
fn constraints_and_a_number_of_ties_are_kept() {
    let model =
        "--size 40 --terms Arc+Reciprocity+offset(istar(4),1) --no-reciprocity --max-in-degree 3 --ties 90";
    assert_eq!(means(&simulate(&Desk::new(), &format!("{model} --theta=0,3 --samples 8"))), [90.0, 0.0, 0.0]);
}

#[test]
fn a_simulation_that_runs_off_stops_with_a_message() {
    let desk = Desk::new();
    for model in [
        "--size 200 --terms Edge+Triangles --theta=-3,2",
        "--size 100000 --terms Edge+TwoStars --theta=-10,1",
        "--size 100000 --terms Edge --theta=3",
    ] {
        let message = desk.refusal(&words(&format!("--undirected {model} --out out")));
        assert!(
            message.contains("ran off toward a full network") && message.contains("--max-ties"),
            "{message}"
        );
        assert!(!desk.path("out/statistics.csv").exists());
    }
}

#[test]
fn what_cannot_be_simulated_is_refused() {
    let desk = Desk::new();
    simulate(&desk, "--size 10 --terms Arc --theta=-1 --out taken");
    let kept = desk.read("taken/network-1.net");
    for (arguments, cause) in [
        ("--size 10 --terms Arc", "--theta"),
        ("--size 10 --terms Arc+Reciprocity --theta=-1", "Arc and Reciprocity"),
        ("--size 10 --terms Arc --theta=nan", "finite"),
        ("--size 1 --terms Arc --theta=-1", "too few nodes"),
        ("--size 10 --terms Arc --theta=-1 --samples 0", "samples"),
        ("--size 10 --terms Arc --theta=-1 --ties 91", "91 ties"),
        ("--size 10 --first-mode 10 --terms Edge --theta=-1", "mode"),
        ("--terms Arc --theta=-1", "--size"),
        ("--size 12 --terms Arc --theta=-1 --out taken", "--force"),
    ] {
        let message = desk.refusal(&words(arguments));
        assert!(message.contains(cause), "{arguments}: {message}");
    }
    assert_eq!(desk.read("taken/network-1.net"), kept);
}
