//! EstimNetDirected's settings and attribute files go in unchanged, and its output files come out.

use crate::common::{Desk, column};
use serde_json::json;

const FIT: &str = "# A comment
arclistFile = net.txt   binattrFile = bin.txt   catattrFile = \"cat egories.txt\"
useIFDsampler = True    useBorisenkoUpdate = TRUE    learningRate = 0.01
samplerSteps = 100      EEsteps = 40    EEinnerSteps = 25    Ssteps = 50
thetaFilePrefix = out/theta    dzAFilePrefix = out/dzA    outputFileSuffixBase = 10
computeStats = true     outputSimulatedNetwork = true
attrParams = {Sender(Sex), Matching(sex, group)}
structParams = {Reciprocity, AltInStars(2.0)}
";
const HEADINGS: &str = "Arc Reciprocity AltInStars(2) Sender_Sex Matching_sex Matching_group";
/// Counted from the files of [`desk`]. In-degrees are 2, 2, 2, 2, 1, 1, 1 and 1, and star(2) is 1.
const OBSERVED: [f64; 6] = [12.0, 2.0, 4.0, 7.0, 5.0, 6.0];

/// `sex` is one column as a binary attribute, and another as a category.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("net.txt", "*vertices 8\n*arcs\n1 2\n2 1\n1 3\n3 4\n4 3\n2 4\n4 5\n5 6\n6 7\n7 8\n8 1\n5 2");
    desk.write("bin.txt", "sex\n1\n1\n0\nna\n1\n0\n1\n0\n");
    desk.write("cat egories.txt", "sex group\n1 0\n1 0\n2 0\n2 1\n1 1\n2 1\nNA 2\n2 2\n");
    desk.write("fit.txt", FIT);
    desk
}

/// The header and the rows of an output file.
fn table(desk: &Desk, name: &str) -> (String, Vec<Vec<f64>>) {
    let text = desk.read(name);
    let (header, rows) = text.split_once('\n').unwrap();
    let row = |line: &str| line.split(' ').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
    let rows: Vec<_> = rows.lines().map(row).collect();
    assert!(rows.iter().all(|row| row.len() == header.split(' ').count()), "{name}");
    (header.into(), rows)
}

fn statistics(desk: &Desk, arguments: &[&str]) -> Vec<f64> {
    column(&desk.json(&[&["stats"], arguments].concat())["statistics"], "value")
}

#[test]
fn stats_reads_each_attribute_from_the_file_of_its_type() {
    let desk = desk();
    assert_eq!(statistics(&desk, &["fit.txt"]), OBSERVED);
    assert_eq!(table(&desk, "obs_stats_10.txt"), (HEADINGS.into(), vec![OBSERVED.to_vec()]));
    let elsewhere = Desk::new();
    assert_eq!(statistics(&elsewhere, &[desk.path("fit.txt").to_str().unwrap()]), OBSERVED);
}

#[test]
fn a_fit_writes_the_files_that_are_asked_for() {
    let desk = desk();
    let result = desk.json(&["fit", "fit.txt", "--chains", "2", "--seed", "1"]);
    for suffix in [10, 11] {
        let (header, theta) = table(&desk, &format!("out/theta_{suffix}.txt"));
        assert_eq!(header, format!("t {HEADINGS} AcceptanceRate"));
        let times: Vec<f64> = (1..=40).map(|block| f64::from(25 * block)).collect();
        assert!(theta[0][0] < 0.0 && theta[1..].iter().map(|row| row[0]).eq(times.iter().copied()));
        let (header, difference) = table(&desk, &format!("out/dzA_{suffix}.txt"));
        assert_eq!(header, format!("t {HEADINGS}"));
        assert!(difference.iter().map(|row| row[0]).eq(times));
        assert_eq!(table(&desk, &format!("obs_stats_{suffix}.txt")).1, [OBSERVED]);
        // The last row of dzA is the written network's statistics less the observed ones. Arc's is IFD's imbalance.
        let last = statistics(
            &Desk::new(),
            &[
                desk.path("fit.txt").to_str().unwrap(),
                "--network",
                desk.path(&format!("sim_{suffix}.net")).to_str().unwrap(),
            ],
        );
        for place in 1..6 {
            assert!((last[place] - OBSERVED[place] - difference[39][place + 1]).abs() < 1e-5, "{last:?}");
        }
    }
    assert_eq!(column(&result["terms"], "observed"), OBSERVED);

    let theta = desk.read("out/theta_11.txt");
    std::fs::remove_file(desk.path("out/theta_11.txt")).unwrap();
    desk.json(&["fit", "fit.txt", "--chain", "1", "--out", "job", "--seed", "1", "--force"]);
    assert_eq!(desk.read("out/theta_11.txt"), theta);
    assert!(
        desk.run(&["fit", "fit.txt", "--chains", "1", "--force"])
            .err
            .contains("2 files are named out/theta_N.txt")
    );
}

/// EstimNetDirected's users give serial jobs the bases 0, 1, 2 and so on.
#[test]
fn jobs_with_neighbouring_suffixes_leave_each_others_files_alone() {
    let desk = desk();
    desk.write("next.txt", FIT.replace("Base = 10", "Base = 11"));
    desk.json(&["fit", "next.txt", "--seed", "1"]);
    let files = || ["out/theta_11.txt", "out/dzA_11.txt", "sim_11.net"].map(|name| desk.read(name));
    let before = files();
    assert_eq!(desk.json(&["fit", "fit.txt", "--seed", "2"])["chains"], 2);
    assert_eq!(files(), before);
    assert!(desk.path("out/theta_10.txt").exists() && !desk.path("out/theta_12.txt").exists());
}

#[test]
fn converted_settings_give_the_same_fit() {
    let desk = desk();
    let estimates = |settings: &str| {
        desk.json(&["fit", settings, "--chains", "1", "--seed", "2", "--force"])["terms"].clone()
    };
    desk.write("printed.toml", desk.run(&["convert", "fit.txt"]).out);
    assert_eq!(desk.json(&["convert", "fit.txt"])["toml"], desk.read("printed.toml"));
    assert_eq!(desk.run(&["convert", "fit.txt", "--out", "a/b/model.toml"]).code, 0);
    assert!(desk.read("a/b/model.toml").starts_with("[network]\nfile = \"../../net.txt\""));
    let expected = estimates("fit.txt");
    for settings in ["printed.toml", "a/b/model.toml", "runs/fit-1/settings.toml"] {
        assert_eq!(estimates(settings), expected);
    }
    assert!(desk.refusal(&["convert", "fit.txt", "--out", "a/b/model.toml"]).contains("--force"));
    assert!(desk.refusal(&["convert", "printed.toml"]).contains("needs no converting"));
}

#[test]
fn a_simulation_writes_statistics_and_networks_by_time() {
    let desk = desk();
    let settings = "numNodes = 8 binattrFile = bin.txt burnin = 500 interval = 100 sampleSize = 5
        statsFile = stats.txt outputSimulatedNetworks = true useIFDsampler = true numArcs = 15
        structParams = {Arc = -1, AltKTrianglesT(3) = 0.2} attrParams = {Sender(sex = 1)}";
    desk.write("simulate.txt", settings);
    let result = desk.json(&["simulate", "simulate.txt", "--seed", "1"]);
    let (header, rows) = table(&desk, "stats.txt");
    assert_eq!(header, "t Arc AltKTrianglesT(3) Sender_sex AcceptanceRate");
    let names = [600, 700, 800, 900, 1000].map(|time| format!("simulation_{time}.net"));
    assert_eq!(result["networks"], json!(names));
    for (row, name) in rows.iter().zip(&names) {
        let terms = "Arc + AltKTrianglesT(3) + Sender(sex)";
        let counted = statistics(&desk, &["--network", name, "--nodes", "bin.txt", "--terms", terms]);
        assert_eq!((format!("simulation_{}.net", row[0]), row[1]), (name.clone(), 15.0));
        assert!(counted.iter().zip(&row[1..]).all(|(a, b)| (a - b).abs() < 1e-9), "{counted:?} {row:?}");
    }
    desk.write("simulate.toml", desk.run(&["convert", "simulate.txt"]).out);
    assert_eq!(desk.json(&["simulate", "simulate.toml", "--seed", "1"])["statistics"], result["statistics"]);
    desk.write("simulate.txt", settings.replace("stats.txt", "bin.txt"));
    assert!(desk.refusal(&["simulate", "simulate.txt"]).contains("bin.txt is an input"));
}

#[test]
fn a_citation_simulation_changes_only_the_latest_arcs() {
    let desk = desk();
    desk.write("term.txt", "term\n0\n0\n0\n0\n1\n1\n1\n1\n");
    desk.write(
        "simulate.txt",
        "numNodes = 8 citationERGM = true termFile = term.txt arclistFile = net.txt sampleSize = 1
         outputSimulatedNetworks = true structParams = {Arc = -50}",
    );
    assert_eq!(desk.json(&["simulate", "simulate.txt"])["statistics"][0]["mean"], 7.0);
    assert!(desk.read("simulation_2000.net").ends_with("*Arcs\n1 2\n1 3\n2 1\n2 4\n3 4\n4 3\n4 5\n"));
}

#[test]
fn faults_found_in_the_data_point_at_the_settings() {
    let desk = desk();
    desk.write("fit.txt", FIT.replace("group", "grup"));
    let message = desk.refusal(&["fit", "fit.txt"]);
    assert!(message.contains("fit.txt, line 7") && message.contains("did you mean group?"), "{message}");
}
