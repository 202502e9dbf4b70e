//! The files in `cases/` and `cases-2/` of the data folder that `EERGM_DATA` names, each with what it must read as.

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

fn holds(expected: &Value, output: &Output) -> bool {
    if let Some(choices) = expected["either"].as_array() {
        return choices.iter().any(|choice| holds(choice, output));
    }
    if let Some(words) = expected["refuse"].as_array() {
        let message = String::from_utf8_lossy(&output.stderr).to_lowercase();
        let is_said = |word: &Value| message.contains(&word.as_str().unwrap().to_lowercase());
        return output.status.code() == Some(2) && words.iter().all(is_said);
    }
    let Ok(found) = serde_json::from_slice::<Value>(&output.stdout) else { return false };
    let agrees = |key: &&str| found["network"][key] == expected[key];
    let numbers = |list: &Value, of: fn(&Value) -> &Value| {
        list.as_array().into_iter().flatten().map(|item| of(item).as_f64()).collect::<Vec<_>>()
    };
    output.status.success()
        && ["nodes", "ties", "directed", "first_mode"].iter().all(agrees)
        && (expected["missing"].is_null() || agrees(&"missing"))
        && (expected["statistics"].is_null()
            || numbers(&found["statistics"], |term| &term["value"])
                == numbers(&expected["statistics"], |value| value))
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn the_first_set_reads_as_it_must() {
    check("cases");
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn the_second_set_reads_as_it_must() {
    check("cases-2");
}

fn check(set: &str) {
    let folder = PathBuf::from(std::env::var_os("EERGM_DATA").expect("EERGM_DATA must name the data folder"))
        .join(set);
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(folder.join("cases.json")).unwrap()).unwrap();
    assert!(!cases.is_empty());
    let failure = |case: &Value| {
        let arguments = case["args"].as_array().unwrap().iter().map(|argument| argument.as_str().unwrap());
        let mut command = Command::new(env!("CARGO_BIN_EXE_eergm"));
        let output = command.args(["stats", "--json"]).args(arguments).current_dir(&folder).output().unwrap();
        let said = || String::from_utf8_lossy(&output.stderr);
        (!holds(&case["expect"], &output)).then(|| format!("{}: {}", case["name"], said()))
    };
    let failures: Vec<String> = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
