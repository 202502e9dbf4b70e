//! Runs that the release stopped, in every stage, go on to the very numbers that the release gave.
//!
//! `tests/fixtures/stop_in_stages.sh` wrote them. They pin the checkpoint's schema, each sampler's own bytes,
//! and every decision of the schedule.

use std::io::Read;
use std::path::Path;

use crate::common::{Desk, own};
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

/// Every field of the release's result is there with the same value, but for wording and times.
fn assert_holds(found: &Value, released: &Value, at: &str) {
    const MAY_DIFFER: [&str; 5] = ["reasons", "seconds", "matched_after_seconds", "resumed_from", "run"];
    match released {
        Value::Object(fields) => fields
            .iter()
            .filter(|(key, _)| !MAY_DIFFER.contains(&key.as_str()))
            .for_each(|(key, value)| assert_holds(&found[key], value, &format!("{at}.{key}"))),
        Value::Array(items) => {
            assert_eq!(found.as_array().map(Vec::len), Some(items.len()), "{at}");
            (0..items.len()).for_each(|i| assert_holds(&found[i], &items[i], &format!("{at}[{i}]")));
        }
        // Another platform's logarithm may differ in its last bit.
        Value::Number(number) if !cfg!(all(target_os = "linux", target_arch = "x86_64")) => {
            let [found, number] = [found.as_f64().expect(at), number.as_f64().unwrap()];
            assert!((found - number).abs() <= 1e-6 * (1.0 + number.abs()), "{at}: {found}, not {number}");
        }
        _ => assert_eq!(found, released, "{at}"),
    }
}

fn resumes_to_the_released_result(run: &str) -> Desk {
    let desk = Desk::new();
    unpack(own(&format!("tests/fixtures/format-1-stages/{run}")).as_ref(), &desk, ".");
    let (command, released) = (desk.read("command.txt"), desk.read("expected.json"));
    let released: Value = serde_json::from_str(&released).unwrap();
    let command: Vec<&str> = command.lines().chain(["--out", ".", "--resume"]).collect();
    // The first call stores each chain again, in today's format.
    assert!(desk.path("chain-0/checkpoint").exists());
    let first = desk.run(&[&command[..], &["--max-time", "0.000001s"]].concat());
    assert!([0, 3, 4].contains(&first.code) && !first.err.contains("damaged"), "{}", first.err);
    let resumed = desk.json(&command);
    assert_holds(&resumed, &released, run);
    assert_holds(&desk.json(&["pool", "."])["terms"], &released["terms"], run);
    desk
}

#[test]
fn the_damped_rule_resumes_from_every_stage() {
    resumes_to_the_released_result("damped");
}

#[test]
fn a_classic_rule_resumes_with_ifd_and_the_penalty() {
    resumes_to_the_released_result("classic");
}

#[test]
fn fits_that_are_not_confirmed_resume() {
    resumes_to_the_released_result("evidence");
    resumes_to_the_released_result("bound");
}

#[test]
fn a_constrained_model_resumes() {
    resumes_to_the_released_result("constrained");
}

#[test]
fn fields_resume() {
    resumes_to_the_released_result("ising");
    resumes_to_the_released_result("rbm");
}

#[test]
fn an_exact_fit_pools_and_its_released_result_opens() {
    let desk = resumes_to_the_released_result("exact");
    let fit: eergm::Fit = serde_json::from_str(&desk.read("expected.json")).unwrap();
    assert_eq!((fit.verdict, fit.theta().map(|theta| theta.len())), (eergm::Verdict::Converged, Some(2)));
}

#[test]
fn a_fresh_run_with_the_same_seed_gives_the_released_result() {
    for run in ["constrained", "ising"] {
        let desk = Desk::new();
        unpack(own(&format!("tests/fixtures/format-1-stages/{run}")).as_ref(), &desk, ".");
        let command = desk.read("command.txt");
        let fresh = desk.json(&command.lines().chain(["--out", "fresh"]).collect::<Vec<_>>());
        assert_holds(&fresh, &serde_json::from_str(&desk.read("expected.json")).unwrap(), run);
    }
}
