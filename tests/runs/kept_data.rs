//! A run keeps its data as they were read, so nothing that follows depends on the input files.

use std::fs;

use eergm::{Kind, Network, Run, Settings, Study};
use serde_json::Value;

use crate::common::Desk;

const TERMS: &str = "Arc + Matching(team) + ContinuousReceiver(age) + edgecov('near.csv')";
const FIT: [&str; 11] = [
    "fit",
    "--network",
    "ties.csv",
    "--nodes",
    "people.csv",
    "--terms",
    TERMS,
    "--seed",
    "1",
    "--out",
    "run",
];

fn desk() -> Desk {
    let desk = Desk::new();
    let rows =
        |header: &str, row: &dyn Fn(u32) -> String| header.to_owned() + &(0..12).map(row).collect::<String>();
    let pair = |node: u32, step: u32, value: &str| format!("p{node},p{},{value}\n", (node + step) % 12);
    let ties = rows("from,to,weight\n", &|node| pair(node, 1, "1") + &pair(node, 2 + node * node % 5, "1"));
    desk.write("ties.csv", ties + &pair(3, 9, "NA"));
    let person =
        |node: u32| format!("p{node};{};{},250\n", ["red", "blue"][node as usize / 6], 20 + node * node % 7);
    desk.write("people.csv", rows("name;team;age\n", &person));
    let near = |node: u32| pair(node, 2, "0.1") + &pair((node + 2) % 12, 10, "0.3");
    desk.write("near.csv", rows("from,to,weight\n", &near));
    desk
}

#[test]
fn every_later_command_gives_the_same_without_the_input_files() {
    let desk = desk();
    let fit = desk.json(&FIT);
    let commands: [&[&str]; 6] = [
        &["gof", "run", "--samples", "20", "--seed", "1"],
        &["simulate", "run", "--seed", "1", "--write", "none"],
        &["table", "run", "--likelihood"],
        &["stats", "run/settings.toml"],
        &["fit", "--out", "run", "--resume"],
        &["fit", "run/settings.toml"],
    ];
    let outcome = |command: &[&str]| {
        let found = desk.json(command);
        if command[0] == "fit" { found["terms"].clone() } else { found }
    };
    let before = commands.map(outcome);
    assert_eq!(before[5], fit["terms"]);
    let bytes = Run::open(desk.path("run")).unwrap().to_bytes().unwrap();

    ["ties.csv", "people.csv", "near.csv"].iter().for_each(|name| fs::remove_file(desk.path(name)).unwrap());
    assert_eq!(commands.map(outcome), before);
    assert_eq!(desk.json(&[&FIT[..], &["--resume"]].concat())["terms"], fit["terms"]);
    assert_eq!(Run::from_bytes(&bytes).unwrap().study().unwrap().model().observed_statistics().len(), 4);
    let suggested = desk.json(&["suggest", "run", "--samples", "30", "--seed", "1"]);
    let command = suggested["suggestions"][0]["command"].as_array().unwrap().iter().filter_map(Value::as_str);
    let begun = Desk::new().run(&command.chain(["--max-time", "0.000001"]).collect::<Vec<_>>());
    assert!([0, 3, 4].contains(&begun.code), "{}", begun.err);
}

#[test]
fn a_changed_file_is_new_data_for_a_command_that_names_it() {
    let desk = desk();
    let fit = desk.json(&FIT);
    desk.write("near.csv", desk.read("near.csv").replace("0.1", "0.2"));
    assert!(desk.refusal(&[&FIT[..], &["--resume"]].concat()).contains("near.csv is not the same file"));
    assert_ne!(desk.json(&["fit", "run/settings.toml"])["terms"], fit["terms"]);
    assert_eq!(desk.json(&["fit", "--out", "run", "--resume"])["terms"], fit["terms"]);
}

#[test]
fn a_damaged_copy_gives_way_to_the_input_files() {
    let desk = desk();
    desk.json(&FIT);
    desk.write("run/network.eergm", &fs::read(desk.path("run/network.eergm")).unwrap()[..200]);
    desk.json(&["simulate", "run"]);
    fs::remove_file(desk.path("people.csv")).unwrap();
    assert!(
        desk.refusal(&["simulate", "run"]).contains("network.eergm: this is a network that was cut short")
    );
}

#[test]
fn the_copy_of_a_sparse_network_takes_a_few_bytes_a_tie() {
    let (desk, nodes) = (Desk::new(), 20_000);
    let ties =
        (0..nodes).flat_map(|node| (1..4).map(move |step| (node, (node + step * (1 + node % 6007)) % nodes)));
    let network =
        Network::from_ties(Kind::Directed, nodes, ties).unwrap().with_unobserved([(19_999, 19_998)]).unwrap();
    let mut settings = Settings::default();
    settings.set("terms", "Arc").unwrap();
    Run::new(Study::new(network.clone(), settings).unwrap()).unwrap().save(desk.path("run"), false).unwrap();
    assert!(fs::metadata(desk.path("run/network.eergm")).unwrap().len() < 3 * 60_000);
    assert_eq!(*Run::open(desk.path("run")).unwrap().study().unwrap().model().network(), network);
}
