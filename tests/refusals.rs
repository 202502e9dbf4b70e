//! Bad input is refused with exit 2, naming the file, within 1 GB of memory and 10 seconds of CPU.
#![cfg(target_os = "linux")]

use std::io::Write;
use std::process::Command;

use crate::common::Desk;
use flate2::{Compression, write::GzEncoder};

/// The exit code and the messages of a command that the system ends if it passes either cap.
fn capped(desk: &Desk, arguments: &str) -> (Option<i32>, String) {
    let script = format!("ulimit -v 1000000; ulimit -t 10; exec \"$0\" --threads 2 {arguments}");
    let mut command = Command::new("sh");
    let output = command
        .args(["-c", &script, env!("CARGO_BIN_EXE_eergm")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into())
}

#[track_caller]
fn assert_refused(desk: &Desk, arguments: &str, expected: &[&str]) {
    let (code, message) = capped(desk, arguments);
    assert!(
        code == Some(2) && expected.iter().all(|part| message.contains(part)),
        "{expected:?}: {code:?} {message}"
    );
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(vec![], Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn files_that_are_not_networks_or_are_past_a_limit() {
    let desk = Desk::new();
    let whole =
        gzip((0..5000).map(|node| format!("{node} {}\n", node * 7 % 5003)).collect::<String>().as_bytes());
    let files: [(Vec<u8>, &[&str]); 13] = [
        (whole[..whole.len() / 2].into(), &["line", "truncated"]),
        (b"<!DOCTYPE html>\n<html><body>Not found</body></html>".into(), &["line 1", "web page"]),
        (
            b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n".into(),
            &["line 1", "Git LFS"],
        ),
        (vec![], &["line 1", "empty"]),
        (b"*Vertices 3\n*Arcs\n1 2\n1 4000000000\n".into(), &["line 4"]),
        (b"*Vertices 4 2\n*Edges\n1 3\n1 2\n".into(), &["line 4", "mode"]),
        (b"*Vertices 999999999\n*Arcs\n1 2\n".into(), &["line 1", "limit"]),
        (b"*Vertices 99999999999999999999999\n*Arcs\n1 2\n".into(), &["line 1"]),
        (b"*Vertices 4000000\n*Matrix\n0 1\n".into(), &["line"]),
        (b"900000000\n1 2\n2 3\n".into(), &["line 1", "limit"]),
        (b"%%MatrixMarket matrix coordinate pattern general\n9 9 900000000000\n1 2\n".into(), &["line"]),
        (vec![b'7'; 20 << 20], &["line 1"]),
        // 8 GB when expanded.
        (gzip(&b"1 2\n".repeat(1 << 20)).repeat(2000), &["expands past the limit"]),
    ];
    for (content, expected) in files {
        desk.write("data.net", content);
        assert_refused(&desk, "stats --network data.net", &[expected, &["data.net"]].concat());
    }
    assert_refused(&desk, "stats --network - </dev/zero", &["standard input"]);
}

#[test]
fn a_fit_that_cannot_fit_in_memory_says_so_before_it_starts() {
    let desk = Desk::new();
    assert_refused(&desk, "simulate --size 900000000 --terms Arc --theta=-30", &["MB of memory"]);
    // A file may declare a node for each of its bytes.
    desk.write(
        "large.net",
        format!("*Vertices 30000000\n{}*Arcs\n1 2\n", format!("%{}\n", " ".repeat(999)).repeat(26_000)),
    );
    assert_refused(&desk, "fit --network large.net --terms Arc+AltInStars --out run", &["MB of memory"]);
    assert!(!desk.path("run").exists());
}

#[test]
fn settings_out_of_range_are_refused_by_name() {
    let desk = Desk::new();
    desk.write("a.net", "*Vertices 4\n*Arcs\n1 2\n2 3\n");
    let toml = "[network]\nfile = 'a.net'\n[model]\n";
    for (settings, expected) in [
        (format!("{toml}terms = ['AltInStars(0.5)']"), ["line 4", "lambda"]),
        (format!("{toml}terms = 'Arc'\n[estimation]\nlearning_rate = -1"), ["line 6", "learning_rate"]),
        (format!("{toml}terms = 'Arc'\n[estimation]\nprecision = nan"), ["line 6", "precision"]),
        (format!("{toml}terms = 'Arc'\n[estimation]\nchains = 99999999999"), ["line 6", "chains"]),
        (format!("{toml}terms = {}", "[".repeat(100_000)), ["line 4", ""]),
        ("arclistFile = a.net\nstructParams = {AltInStars(0.5)}".into(), ["line 2", "lambda"]),
        ("arclistFile = a.net\nlearningRate = -1".into(), ["line 2", "learningRate"]),
        ("arclistFile = a.net\nifd_K = NaN".into(), ["line 2", "ifd_K"]),
        (
            format!("arclistFile = a.net\nstructParams = {}", "{".repeat(100_000)),
            ["line 2", "expected a term"],
        ),
    ] {
        desk.write("settings", settings);
        assert_refused(&desk, "fit settings", &expected);
    }
}

#[test]
fn a_tiny_file_that_declares_many_nodes_is_read_within_the_caps() {
    let desk = Desk::new();
    desk.write("counted.txt", "4000000\n1 03\n");
    let (code, message) = capped(&desk, "stats --network counted.txt");
    assert!(code == Some(0) && message.contains("4,000,000 nodes, 1 tie"), "{message}");
}

#[test]
fn ties_listed_both_ways_are_fitted_only_once_their_direction_is_given() {
    let desk = Desk::new();
    desk.write("both.txt", "1 2\n2 1\n2 3\n3 2\n3 4\n4 3\n");
    let fit = ["fit", "--network", "both.txt", "--formula", "edges", "--quiet", "--out", "run"];
    let refused = desk.run(&fit);
    assert!(refused.code == 2 && refused.err.contains("--undirected"), "{}", refused.err);
    assert_eq!(refused.err.matches("every arc is returned").count(), 1, "{}", refused.err);
    assert!(!desk.path("run").exists());
    assert_eq!(desk.json(&["stats", "--network", "both.txt"])["network"]["ties"], 6);
    assert_eq!(desk.json(&[&fit[..], &["--undirected"]].concat())["network"]["ties"], 3);
}
