//! What scripts rely on: the JSON, the exit codes, repeatable numbers, and the shipped examples.

use crate::common::{Desk, column, own};
use serde_json::{Value, json};

/// `eergm fit` on a network in networks/, with its node table.
fn fit(desk: &Desk, name: &str, terms: &str, more: &[&str]) -> Value {
    let [network, nodes] = ["net", "csv"].map(|extension| own(&format!("networks/{name}.{extension}")));
    desk.json(
        &[&["fit", "--network", &network, "--nodes", &nodes, "--terms", terms, "--seed", "1"], more].concat(),
    )
}

fn assert_has(object: &Value, fields: &str) {
    fields.split(' ').for_each(|field| assert!(object.get(field).is_some(), "no {field} in {object}"));
}

const MONKS: &str = "Arc + Reciprocity + Matching(group) + AltKTrianglesT(2)";

#[test]
fn stats_gives_the_network_and_its_statistics_in_order() {
    let stats = Desk::new().json(&[
        "stats",
        "--network",
        &own("networks/florentine.net"),
        "--terms",
        "triangle + edges",
    ]);
    assert_eq!(
        stats["network"],
        json!({"nodes": 16, "ties": 20, "directed": false, "first_mode": null, "missing": 0})
    );
    assert_eq!(
        stats["statistics"],
        json!([{"term": "triangle", "value": 3.0}, {"term": "edges", "value": 20.0}])
    );
}

#[test]
fn a_fit_gives_its_json_and_its_run_folder() {
    let desk = Desk::new();
    let fit = fit(&desk, "sampson", MONKS, &["--out", "run"]);
    assert_has(&fit, "verdict reasons proposals seconds");
    assert_eq!((&fit["format"], &fit["chains"], &fit["resumed_from"]), (&json!(1), &json!(2), &json!(0)));
    let phases = fit["phases"].as_array().unwrap();
    assert_eq!(phases.iter().map(|phase| &phase["name"]).collect::<Vec<_>>(), ["start", "estimate", "check"]);
    phases.iter().for_each(|phase| assert_has(phase, "seconds"));
    assert_eq!(fit["proposals"].as_f64(), Some(column(&fit["phases"], "proposals").iter().sum()));
    for (term, name) in fit["terms"].as_array().unwrap().iter().zip(MONKS.split(" + ")) {
        assert_eq!(term["term"], name);
        for field in ["observed", "estimate", "std_error", "mc_error", "t_ratio", "check_t_ratio", "r_hat"] {
            assert!(term[field].is_number(), "{field} in {term}");
        }
    }
    assert_eq!(serde_json::from_str::<Value>(&desk.read("run/result.json")).unwrap()["terms"], fit["terms"]);
    for file in ["settings.toml", "estimates.csv", "report.html", "chain-0/trace.csv", "chain-1/trace.csv"] {
        assert!(!desk.read(&format!("run/{file}")).is_empty());
    }
}

/// The figures are ergmx 0.5.0's, whose Monte Carlo error is up to 0.1 standard errors. Ours is 0.04.
#[test]
fn florentine_and_sampson_agree_with_ergmx() {
    let marriages = [(-2.5907, 0.54524), (0.01071, 0.00499), (-0.02022, 0.25697)];
    let monks = [(-2.77281, 0.28406), (1.43285, 0.55516), (1.83749, 0.38426), (0.11764, 0.16692)];
    let models =
        [("florentine", "Edge + Sum(wealth) + AltKTriangles(2)", &marriages[..]), ("sampson", MONKS, &monks)];
    for (name, terms, expected) in models {
        let fit = fit(&Desk::new(), name, terms, &[]);
        assert_eq!(fit["verdict"], "converged", "{fit}");
        let found = column(&fit["terms"], "estimate").into_iter().zip(column(&fit["terms"], "std_error"));
        for ((estimate, error), (theirs, their_error)) in found.zip(expected) {
            assert!((estimate - theirs).abs() < 0.3 * their_error, "{name}: {estimate}, not {theirs}");
            assert!((error / their_error - 1.0).abs() < 0.15, "{name}: {error}, not {their_error}");
        }
    }
}

#[test]
fn a_seed_gives_the_same_numbers_on_one_thread_and_on_two() {
    let desk = Desk::new();
    for rule in [&[][..], &["--sampler", "ifd", "--update", "sign", "--steps", "400"]] {
        let [one, two] = ["1", "2"].map(|threads| {
            let fit = fit(
                &desk,
                "sampson",
                MONKS,
                &[&["--threads", threads, "--out", threads, "--force"], rule].concat(),
            );
            (
                fit["terms"].clone(),
                fit["proposals"].clone(),
                desk.read(&format!("{threads}/chain-1/trace.csv")),
            )
        });
        assert!(one == two);
        assert_ne!(one.2, desk.read("1/chain-0/trace.csv"));
    }
}

#[test]
fn exit_codes_follow_the_verdict() {
    let desk = Desk::new();
    desk.write("ties.txt", "1 2\n2 3\n3 4\n");
    desk.write("file", "");
    let run =
        |more: &[&str]| desk.run(&[&["fit", "--network", "ties.txt", "--json", "--quiet"], more].concat());
    for (terms, code, verdict) in [("Arc", 0, "converged"), ("Arc + Reciprocity", 3, "no-mle")] {
        let outcome = run(&["--terms", terms]);
        let fit: Value = serde_json::from_str(&outcome.out).unwrap();
        assert_eq!((outcome.code, &fit["verdict"], outcome.err.as_str()), (code, &json!(verdict), ""));
        assert_eq!(fit["terms"].as_array().unwrap().last().unwrap()["estimate"].is_null(), code == 3);
    }
    assert_eq!(run(&["--terms", "Arc", "--out", "file/run"]).code, 1);
    assert_eq!(run(&["--terms", "Arc", "--no-such-flag"]).code, 2);
}

#[test]
fn bad_input_is_refused_with_its_file_and_line() {
    let desk = Desk::new();
    desk.write("ties.txt", "1 2\n2 3\n");
    desk.write("bad.net", "*Vertices 3\n*Arcs\n1 2\n2 9\n");
    let config = |rest: &str| format!("[network]\nfile = 'ties.txt'\n[model]\n{rest}\n");
    desk.write("key.toml", config("terms = ['Arc']\n[estimation]\nchians = 2"));
    desk.write("term.toml", config("terms = ['Arc',\n  'Reciprocty']"));
    for (arguments, parts) in [
        ("fit --network bad.net --terms Arc", &["bad.net, line 4", "9"][..]),
        ("fit --network absent.net --terms Arc", &["absent.net"]),
        ("fit --network ties.txt", &["no terms"]),
        ("fit --terms Arc", &["--network"]),
        ("fit key.toml", &["key.toml, line 6", "chains"]),
        ("fit term.toml", &["term.toml, line 5", "Reciprocity"]),
        ("fit --network ties.txt --terms Arc --chains 0", &["chains"]),
    ] {
        let message = desk.refusal(&arguments.split(' ').collect::<Vec<_>>());
        assert!(parts.iter().all(|part| message.contains(part)), "{arguments}: {message}");
    }
    assert!(!desk.path("runs").exists());
}

#[test]
fn a_finished_run_is_not_overwritten_unasked() {
    let desk = Desk::new();
    fit(&desk, "florentine", "Edge", &["--out", "run"]);
    let kept = desk.read("run/result.json");
    let again = ["fit", "--network", &own("networks/sampson.net"), "--terms", "Arc", "--out", "run"];
    assert!(desk.refusal(&again).contains("--force"));
    assert_eq!(desk.read("run/result.json"), kept);
}

#[test]
fn without_epinions_the_error_names_the_script() {
    let (desk, script) = (Desk::new(), "scripts/download_epinions.py");
    desk.write("config/epinions.toml", std::fs::read(own("config/epinions.toml")).unwrap());
    assert!(desk.refusal(&["fit", "config/epinions.toml"]).contains(script));
    assert!(std::fs::exists(own(script)).unwrap());
}

/// Each example's `theta` is what its network was simulated from.
#[test]
fn the_examples_recover_the_parameters_that_made_their_networks() {
    for name in ["example", "undirected", "two-mode"] {
        let config = own(&format!("config/{name}.toml"));
        let settings: toml::Table = std::fs::read_to_string(&config).unwrap().parse().unwrap();
        let fit = Desk::new().json(&["fit", &config]);
        assert_eq!(fit["verdict"], "converged", "{name}: {}", fit["reasons"]);
        let found = column(&fit["terms"], "estimate").into_iter().zip(column(&fit["terms"], "std_error"));
        for ((estimate, error), truth) in found.zip(settings["model"]["theta"].as_array().unwrap()) {
            assert!(
                (estimate - truth.as_float().unwrap()).abs() < 3.5 * error,
                "{name}: {estimate}, not {truth}"
            );
        }
    }
}

#[test]
fn the_other_examples_converge() {
    for name in ["florentine", "sampson"] {
        let fit = Desk::new().json(&["fit", &own(&format!("config/{name}.toml"))]);
        assert_eq!(fit["verdict"], "converged", "{name}: {}", fit["reasons"]);
    }
}
