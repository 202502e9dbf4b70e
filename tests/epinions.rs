//! The paper's model on the network that the paper fitted.

use crate::common::{Desk, column, data, own};

const TERMS: &str = "Arc + AltInStars(2) + AltOutStars(2) + AltKTrianglesT(2)";

fn network() -> String {
    data("networks/soc-Epinions1.txt.gz")
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn the_observed_statistics_are_those_of_three_other_programs() {
    let stats = Desk::new().json(&["stats", "--network", &network(), "--terms", TERMS]);
    assert_eq!(stats["network"]["nodes"], 75_879);
    let expected = [508837.0, 868986.6648368, 846746.6659477, 597173.0181312];
    for (value, expected) in column(&stats["statistics"], "value").into_iter().zip(expected) {
        assert!((value - expected).abs() < 0.001, "{value} is not {expected}");
    }
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn the_papers_settings_pass_its_test_in_little_memory() {
    let desk = Desk::new();
    let output = std::process::Command::new("/usr/bin/time")
        .args([
            "-f",
            "%M",
            "-o",
            "kilobytes",
            env!("CARGO_BIN_EXE_eergm"),
            "fit",
            &own("config/epinions.toml"),
        ])
        .args(["--network", &network(), "--chains", "2", "--threads", "2", "--json", "--quiet"])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    let fit: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(fit["verdict"], "local", "{fit}");
    assert_eq!(fit["phases"][1]["proposals"], 200_000_000);
    assert!(column(&fit["terms"], "t_ratio").iter().all(|ratio| ratio.abs() < 0.1), "{fit}");
    let expected = [(-13.95, 0.4), (1.36, 0.12), (1.035, 0.12), (2.77, 0.2)];
    for (estimate, (expected, within)) in column(&fit["terms"], "estimate").into_iter().zip(expected) {
        assert!((estimate - expected).abs() < within, "{estimate} is not {expected}");
    }
    assert!(fit["phases"][2]["proposals"].as_u64().unwrap() < 50_000_000, "{fit}");
    let bytes = desk.read("kilobytes").trim().parse::<u64>().unwrap() * 1024;
    assert!(bytes < 150_000_000, "{bytes} bytes");
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn the_default_fit_is_local_and_says_why() {
    let fit = Desk::new().json(&["fit", "--network", &network(), "--terms", TERMS, "--seed", "1"]);
    assert_eq!(fit["verdict"], "local");
    assert!(fit["reasons"].to_string().contains("not forgotten"), "{fit}");
    assert!((2.5..3.5).contains(&column(&fit["terms"], "estimate")[3]), "{fit}");
    assert!(fit["proposals"].as_u64().unwrap() < 300_000_000);
}
