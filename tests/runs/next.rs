//! Every verdict but `converged` ends with a command, which runs as it is printed.

use std::fs::{self, File};

use serde_json::{Value, json};

use crate::common::{Desk, own};

/// Its name needs quoting in any shell.
const NETWORK: &str = "it's $HOME; a net.net";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write(NETWORK, fs::read(own("networks/florentine.net")).unwrap());
    desk.write("nodes.csv", fs::read(own("networks/florentine.csv")).unwrap());
    desk
}

fn fit<'a>(terms: &'a str, flags: &'a str) -> Vec<&'a str> {
    let model = ["fit", "--network", NETWORK, "--seed", "1", "--terms", terms];
    model.into_iter().chain(flags.split_whitespace()).collect()
}

fn first(result: &Value) -> Vec<&str> {
    result["next"][0].as_array().expect("a next command").iter().map(|word| word.as_str().unwrap()).collect()
}

/// Runs the first next command from another directory.
fn follow(result: &Value) -> Value {
    Desk::new().json(&first(result))
}

fn names(result: &Value) -> Vec<&str> {
    result["terms"].as_array().unwrap().iter().map(|term| term["term"].as_str().unwrap()).collect()
}

#[test]
#[cfg(unix)]
fn the_last_line_runs_in_a_shell() {
    let desk = desk();
    for terms in ["Edge + AltKTriangles(2)", "Edge +\n\tAltKTriangles(2)"] {
        let printed = desk.run(&fit(terms, "--estimate mple --out run --force"));
        let line = format!("{} --json", printed.out.lines().last().unwrap());
        let programs = std::path::Path::new(env!("CARGO_BIN_EXE_eergm")).parent().unwrap();
        let script = format!("PATH=$0; {line}");
        let mut shell = std::process::Command::new("bash");
        let output =
            shell.args(["-c", &script]).arg(programs).current_dir(desk.path("run")).output().unwrap();
        let result: Value = serde_json::from_slice(&output.stdout).expect(&line);
        assert_eq!((&result["verdict"], &result["next"]), (&json!("converged"), &json!([])));
    }
}

#[test]
fn a_settings_file_is_spelt_out_whole() {
    let desk = desk();
    desk.write("model/close.txt", "9 15 2\n9 2 1\n12 10 0.5\n1 5 1\n");
    desk.write(
        "model/m.toml",
        format!(
            "[network]\nfile = \"../{NETWORK}\"\nnodes = '../nodes.csv'\ndirected = false\ntwo_mode = false\nmin_weight = -1\n\
             [model]\nformula = 'edges + offset(nodecov(\"wealth\")) + edgecov(pairs(\"close.txt\", sparse=TRUE)) + gwesp(0.5, fixed=TRUE)'\n\
             offset_coef = [-0.001]\n[constraints]\nformula = '~bd(maxout=9)'\n\
             [estimation]\nupdate = 'cd'\nchains = 2\nprecision = 0.3\nseed = 5\n"
        ),
    );
    let result = desk.json(&["fit", "model/m.toml", "--out", "run"]);
    assert_eq!(serde_json::from_str::<Value>(&desk.read("run/result.json")).unwrap()["next"], result["next"]);
    assert_eq!(desk.json(&["pool", "run"])["next"], result["next"]);
    let elsewhere = Desk::new();
    assert_eq!(
        elsewhere.run(&[&first(&result)[..], &["--out", "run", "--max-time", "0.001"]].concat()).code,
        4
    );
    assert_eq!(
        elsewhere.read("run/settings.toml"),
        desk.read("run/settings.toml").replace("update = \"cd\"\n", "")
    );
}

#[test]
fn a_network_from_standard_input_is_kept_for_what_follows() {
    let desk = desk();
    let piped = |flags: &[&str]| {
        let arguments =
            ["fit", "--network", "-", "--terms", "Edge + AltKTriangles", "--update", "cd", "--out", "run"];
        let mut command = desk.command(&[&arguments[..], flags, &["--json"]].concat());
        let output = command.stdin(File::open(desk.path(NETWORK)).unwrap()).output().unwrap();
        serde_json::from_slice::<Value>(&output.stdout).unwrap()
    };
    let result = piped(&["--seed", "1"]);
    assert_eq!(follow(&result)["terms"], desk.json(&fit("Edge + AltKTriangles", ""))["terms"]);
    assert_eq!(piped(&["--resume"])["terms"], result["terms"]);
    assert_eq!(desk.json(&["fit", "--out", "run", "--resume"])["terms"], result["terms"]);
}

#[test]
fn a_job_points_to_the_pool_and_the_pool_to_the_missing_chains() {
    let desk = desk();
    let job = desk.json(&fit("Edge + AltKTriangles", "--update cd --out run --chain 1"));
    let pooled = Desk::new().json(&[&first(&job)[..], &["--partial"]].concat());
    assert_eq!((first(&job)[0], &pooled["chains"]), ("pool", &json!(1)));
    assert_eq!(follow(&pooled)["chains"], 2);
}

#[test]
fn a_command_names_the_copy_unless_this_version_read_the_file_as_it_is() {
    let desk = Desk::new();
    desk.write("ties.txt", "1 2\n2 3\n3 4\n");
    desk.json(&["fit", "--network", "ties.txt", "--terms", "Arc + Reciprocity", "--out", "run"]);
    let names = |file: &str| first(&desk.json(&["pool", "run"]))[2].ends_with(file);
    assert!(names("ties.txt"));
    desk.write("ties.txt", "1 2\n2 3\n3 1\n");
    assert!(names("network.eergm"));

    // A folder without a copy is an older one, and the copy that it then gets was read by way of a migration.
    desk.write("ties.txt", "1 2\n2 3\n3 4\n");
    fs::remove_file(desk.path("run/network.eergm")).unwrap();
    assert!(names("ties.txt"));
    desk.json(&["fit", "--out", "run", "--resume"]);
    assert!(names("network.eergm"));
}

#[test]
fn a_model_without_an_estimate_loses_a_term() {
    let desk = desk();
    let result =
        desk.json(&fit("Edge + TwoStars + Sum(wealth) + TwoPaths", "--nodes nodes.csv --precision 0.3"));
    assert_eq!(result["verdict"], "no-mle");
    assert_eq!(names(&follow(&result)), ["Edge", "TwoStars", "Sum(wealth)"]);
}

#[test]
fn a_suggestion_joins_a_formula() {
    let desk = desk();
    desk.json(&["fit", "--network", NETWORK, "--nodes", "nodes.csv", "--formula", "edges", "--out", "run"]);
    let found = desk.json(&["suggest", "run", "--samples", "30", "--seed", "1"]);
    let all = found["suggestions"].as_array().unwrap();
    assert!(all.iter().all(|suggestion| suggestion["command"][0] == "fit"), "{found}");
    let wealth = all.iter().find(|suggestion| suggestion["term"] == "Sum(wealth)").unwrap();
    assert_eq!(names(&follow(&json!({"next": [wealth["command"]]}))), ["edges", "Sum(wealth)"]);
}

/// A hundred groups of six, each nearly a clique.
fn cliques() -> String {
    let pairs = (0..600).flat_map(|a| (0..a).map(move |b| (a, b)));
    let is_tied = |&(a, b): &(u32, u32)| {
        if a / 6 == b / 6 { (a * a + b) % 7 != 0 } else { (a * 31 + b * b) % 1201 == 0 }
    };
    pairs.filter(is_tied).map(|(a, b)| format!("{a} {b}\n")).collect()
}

#[test]
fn fixed_degrees_are_advised_unless_that_would_be_refused() {
    let desk = Desk::new();
    desk.write(NETWORK, cliques());
    let flags = "--undirected --chains 1 --precision 0.3 --max-proposals 300000";
    let fixes = |result: &Value| {
        let commands = result["next"].as_array().unwrap().iter();
        commands
            .filter(|command| command.to_string().ends_with("\"--fix\",\"degrees\"]"))
            .cloned()
            .collect::<Vec<_>>()
    };
    let result = desk.json(&fit("Edge + AltKTriangles(1.5)", flags));
    let command = json!({"next": fixes(&result)});
    let begun = desk.run(&[&first(&command)[..], &["--max-time", "0.001"]].concat());
    assert_eq!(begun.code, 4, "{}", begun.err);
    assert!(fixes(&desk.json(&fit("Edge + AltKTriangles(1.5)", &format!("{flags} --loops")))).is_empty());
}

#[test]
fn a_field_has_a_next_command_too() {
    let desk = Desk::new();
    let row =
        |y: u32| (0..8).map(|x| format!("{} ", (x * x + y * (x + y)) / 7 % 2)).collect::<String>() + "\n";
    desk.write("image.txt", (0..8).map(row).collect::<String>());
    let result = desk.json(&["field", "ising", "image.txt", "--field", "--update", "cd", "--seed", "1"]);
    let next = follow(&result);
    assert_eq!((&next["verdict"], names(&next)), (&json!("converged"), names(&result)));
}
