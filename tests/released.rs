//! Runs that a release stopped, in every stage, go on from where they were to the release's answer.
//!
//! `tests/fixtures/stop_in_stages.sh` wrote them. They pin the checkpoint's schema and each sampler's own bytes.
//! `finish_runs.sh` wrote the finished ones, but for `memory`, which the library saved.
//! Today's samplers make other draws, so only what was decided before the stop has the release's very numbers.

use std::io::Read;
use std::mem::discriminant;
use std::path::Path;

use crate::common::{Desk, column, own};
use serde_json::Value;

/// Copies a stored run to the desk, unpacking its checkpoints.
fn unpack(from: &Path, desk: &Desk, to: &str) {
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (path, name) = (entry.path(), format!("{to}/{}", entry.file_name().display()));
        if path.is_dir() {
            unpack(&path, desk, &name);
        } else if let Some(name) = name.strip_suffix(".gz") {
            let mut bytes = vec![];
            flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap()).read_to_end(&mut bytes).unwrap();
            desk.write(name, bytes);
        } else {
            desk.write(&name, std::fs::read(path).unwrap());
        }
    }
}

/// Every field of the release's result is there, with a value of the same type; and with the same value, if that
/// was known before the run was stopped.
fn assert_holds(found: &Value, released: &Value, at: &str) {
    const DECIDED: [&str; 6] = [".verdict", ".chains", ".term", ".observed", ".cd_estimate", ".format"];
    match released {
        Value::Object(fields) => fields
            .iter()
            .filter(|(key, _)| !["reasons", "next"].contains(&key.as_str()))
            .for_each(|(key, value)| assert_holds(&found[key], value, &format!("{at}.{key}"))),
        Value::Array(items) => {
            assert_eq!(found.as_array().map(Vec::len), Some(items.len()), "{at}");
            (0..items.len()).for_each(|i| assert_holds(&found[i], &items[i], &format!("{at}[{i}]")));
        }
        _ if DECIDED.iter().any(|key| at.ends_with(key)) => assert_eq!(found, released, "{at}"),
        _ => assert_eq!(discriminant(found), discriminant(released), "{at}: {found}, not {released}"),
    }
}

/// The estimates differ by at most 4 Monte Carlo errors of their difference, and by rounding.
fn assert_agrees(found: &Value, released: &Value, run: &str) {
    let [ours, theirs] =
        [found, released].map(|fit| ["estimate", "mc_error"].map(|field| column(&fit["terms"], field)));
    for index in 0..theirs[0].len() {
        let allowed = 4.0 * ours[1][index].hypot(theirs[1][index]) + 1e-9;
        assert!((ours[0][index] - theirs[0][index]).abs() < allowed, "{run}: {ours:?}, not {theirs:?}");
    }
}

/// The desk with the run, its result once resumed, and the result that the release came to.
fn resume(run: &str) -> (Desk, Value, Value) {
    let desk = Desk::new();
    unpack(own(&format!("tests/fixtures/{run}")).as_ref(), &desk, ".");
    let (command, released) = (desk.read("command.txt"), desk.read("expected.json"));
    let released: Value = serde_json::from_str(&released).unwrap();
    let command: Vec<&str> = command.lines().chain(["--out", ".", "--resume"]).collect();
    // The first call stores each chain again, in today's format.
    assert!(desk.path("chain-0/checkpoint").exists());
    let first = desk.run(&[&command[..], &["--max-time", "0.000001s"]].concat());
    assert!([0, 3, 4].contains(&first.code) && !first.err.contains("damaged"), "{}", first.err);
    let resumed = desk.json(&command);
    assert_eq!(desk.json(&["pool", "."])["terms"], resumed["terms"]);
    assert!(resumed["resumed_from"] != 0 || released["proposals"] == 0, "{run} began again");
    (desk, resumed, released)
}

fn resumes_to_the_released_result(run: &str) -> Desk {
    let (desk, resumed, released) = resume(run);
    assert_holds(&resumed, &released, run);
    // At a bound θ is on its way to infinity, and stands wherever the chain stopped; which proves nothing of the bound.
    if released["verdict"] != "no-mle" {
        let endings = |fit: &Value| {
            Vec::from_iter(fit["by_chain"].as_array().unwrap().iter().map(|chain| chain["ending"].clone()))
        };
        assert_eq!(endings(&resumed), endings(&released), "{run}");
        assert_agrees(&resumed, &released, run);
    }
    desk
}

#[test]
fn the_damped_rule_resumes_from_every_stage() {
    resumes_to_the_released_result("format-1-stages/damped");
}

#[test]
fn a_classic_rule_resumes_with_ifd_and_the_penalty() {
    // The release's 400 steps narrowly failed to match the statistics, so its estimate is no reference.
    let (desk, resumed, released) = resume("format-1-stages/classic");
    let default = ["fit", "--network", "florentine.net", "--terms", "Edge + AltKTriangles(2)", "--seed", "1"];
    assert_agrees(&resumed, &desk.json(&default), "classic");
    let averaged = |fit: &Value| [0, 1].map(|end| fit["by_chain"][0]["window"][end].as_u64().unwrap());
    let [[from, to], [released_from, released_to]] = [&resumed, &released].map(averaged);
    assert_eq!(to - from, released_to - released_from);
}

#[test]
fn fits_that_are_not_confirmed_resume() {
    resumes_to_the_released_result("format-1-stages/evidence");
    resumes_to_the_released_result("format-1-stages/bound");
}

#[test]
fn a_constrained_model_resumes() {
    resumes_to_the_released_result("format-1-stages/constrained");
}

#[test]
fn fields_resume() {
    resumes_to_the_released_result("format-1-stages/ising");
    resumes_to_the_released_result("format-1-stages/rbm");
}

#[test]
fn an_exact_fit_pools_and_its_released_result_opens() {
    let desk = resumes_to_the_released_result("format-1-stages/exact");
    let fit: eergm::Fit = serde_json::from_str(&desk.read("expected.json")).unwrap();
    assert_eq!((fit.verdict, fit.theta().map(|theta| theta.len())), (eergm::Verdict::Converged, Some(2)));
}

#[test]
fn a_fresh_run_agrees_with_the_release() {
    for run in ["format-1-stages/constrained", "format-1-stages/ising"] {
        let desk = Desk::new();
        unpack(own(&format!("tests/fixtures/{run}")).as_ref(), &desk, ".");
        let command = desk.read("command.txt");
        let fresh = desk.json(&command.lines().chain(["--out", "fresh"]).collect::<Vec<_>>());
        assert_agrees(&fresh, &serde_json::from_str(&desk.read("expected.json")).unwrap(), run);
    }
}

#[test]
fn format_2_resumes_from_every_stage_with_free_degrees() {
    for run in ["free", "slow", "evidence"] {
        resumes_to_the_released_result(&format!("format-2-stages/{run}"));
    }
}

#[test]
fn format_2_resumes_with_fixed_degrees() {
    resumes_to_the_released_result("format-2-stages/fixed");
}

#[test]
fn format_2_resumes_with_missing_ties_and_for_a_field() {
    resumes_to_the_released_result("format-2-stages/missing");
    resumes_to_the_released_result("format-2-stages/ising");
}

fn finished(run: &str) -> Desk {
    let desk = Desk::new();
    unpack(own(&format!("tests/fixtures/format-2-finished/{run}")).as_ref(), &desk, ".");
    desk
}

/// The observed side of a goodness of fit describes the whole network, and not only the model's statistics.
fn observed_degrees(desk: &Desk) -> Vec<String> {
    let table = desk.read("run/gof.csv");
    let rows = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
    rows.filter(|row| row[0].ends_with("degree") && row[4] != "0.0")
        .map(|row| [row[0], row[1], row[4]].join(" "))
        .collect()
}

#[test]
fn finished_runs_open_whole_though_their_files_are_now_refused() {
    for run in ["signed", "both-ways", "covariate", "piped", "terms"] {
        let desk = finished(run);
        let (degrees, settings) = (observed_degrees(&desk), desk.read("run/settings.toml"));
        let released: Value = serde_json::from_str(&desk.read("run/result.json")).unwrap();
        desk.json(&["gof", "run", "--samples", "20", "--seed", "2"]);
        assert!(!degrees.is_empty() && observed_degrees(&desk) == degrees, "{run}");
        desk.json(&["table", "run", "--likelihood"]);
        let warns = desk.run(&["fit", "run/settings.toml"]).err.contains("an earlier release's rules");
        assert_eq!(warns, ["signed", "terms"].contains(&run), "{run}");
        let command = desk.read("command.txt");
        let repeated: Vec<&str> = command.lines().chain(["--out", "run", "--resume"]).collect();
        let commands = [
            &["pool", "run"][..],
            &["fit", "run/settings.toml"],
            &repeated,
            &["fit", "--out", "run", "--resume"],
        ];
        for command in commands.into_iter().filter(|command| !command.contains(&"-")) {
            assert_agrees(&desk.json(command), &released, run);
        }
        assert_eq!(desk.read("run/settings.toml"), settings);
        desk.json(&[
            "fit",
            "--network",
            &own("networks/sampson.net"),
            "--terms",
            "Arc",
            "--out",
            "run",
            "--force",
        ]);
        assert!(!desk.path("run/gof.csv").exists());
    }
}

#[test]
fn where_the_old_reading_cannot_be_had_the_results_open_alone() {
    let desk = finished("signed");
    desk.write(
        "run/settings.toml",
        desk.read("run/settings.toml").replacen("\n", "\nlegacy_reading = true\n", 1),
    );
    desk.write("run/run.json", desk.read("run/run.json").replace("\"ties\": 18", "\"ties\": 17"));
    assert!(desk.refusal(&["gof", "run"]).contains("no flag now gives"));
    std::fs::remove_file(desk.path("ties.csv")).unwrap();
    assert!(desk.refusal(&["gof", "run"]).contains("ties.csv is missing"));
    ["pool", "table", "report"].iter().for_each(|command| assert_eq!(desk.run(&[command, "run"]).code, 0));
}

#[test]
fn the_bytes_of_pickles_and_saved_fits_open_and_a_run_from_memory_is_joined() {
    let desk = finished("memory");
    let mut run = eergm::Run::from_bytes(&std::fs::read(desk.path("run.bytes")).unwrap()).unwrap();
    let released: Value = serde_json::from_str(&desk.read("run/result.json")).unwrap();
    assert_agrees(&serde_json::json!(run.result().unwrap()), &released, "as stored");
    assert_agrees(&serde_json::json!(run.fit(None, &()).unwrap()), &released, "fitted again");
    run.goodness_of_fit(&eergm::Simulation::default(), &()).unwrap();

    let study = run.study().unwrap();
    let study = eergm::Study::new(study.model().network().clone(), study.settings().clone()).unwrap();
    let mut options = eergm::FolderOptions::new(desk.path("run"));
    options.resume = true;
    eergm::Run::in_folder(study, &options).unwrap().fit(None, &()).unwrap();
}
