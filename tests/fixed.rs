//! Fits with the degrees fixed, from the command line.

use crate::common::{Desk, column, data, own};
use nalgebra::{Matrix2, Vector2};
use serde_json::Value;

const NODES: usize = 8;
const TIES: [(usize, usize); 11] =
    [(0, 1), (0, 2), (1, 2), (0, 3), (2, 3), (3, 4), (4, 5), (5, 6), (4, 7), (6, 7), (1, 6)];
const TERMS: &str = "Edge + AltStars(2) + AltKTriangles(2) + Matching(side)";

fn desk() -> Desk {
    let desk = Desk::new();
    let lines: String = TIES.iter().map(|(i, j)| format!("{} {}\n", i + 1, j + 1)).collect();
    desk.write("ties.net", format!("*Vertices {NODES}\n*Edges\n{lines}"));
    desk.write("nodes.csv", "id,side\n1,a\n2,a\n3,b\n4,a\n5,b\n6,b\n7,a\n8,b\n");
    desk
}

fn fit(flags: &str) -> Vec<&str> {
    let model =
        ["fit", "--network", "ties.net", "--nodes", "nodes.csv", "--terms", TERMS, "--fix", "degrees"];
    model.into_iter().chain(["--seed", "1", "--quiet"]).chain(flags.split_whitespace()).collect()
}

/// AltKTriangles(2) and Matching(side), from each node's neighbours as bits.
fn statistics(rows: &[u32; NODES]) -> Vector2<f64> {
    let is_a = |node: usize| [0, 1, 3, 6].contains(&node);
    let ties = (0..NODES).flat_map(|i| (0..i).map(move |j| (i, j))).filter(|&(i, j)| rows[i] >> j & 1 == 1);
    let of_tie = |(i, j): (usize, usize)| {
        let partners = (rows[i] & rows[j]).count_ones();
        Vector2::new(2.0 * (1.0 - 0.5f64.powi(partners as i32)), f64::from(is_a(i) == is_a(j)))
    };
    ties.map(of_tie).sum()
}

/// The statistics of every network that completes `rows` from this pair on, with these degrees.
fn enumerate(rows: [u32; NODES], degrees: &[u32], (i, j): (usize, usize), found: &mut Vec<Vector2<f64>>) {
    let lacks = |node: usize| rows[node].count_ones() < degrees[node];
    match (i, j) {
        (NODES, _) => found.push(statistics(&rows)),
        (_, NODES) if lacks(i) => {}
        (_, NODES) => enumerate(rows, degrees, (i + 1, (i + 2).min(NODES)), found),
        _ => {
            enumerate(rows, degrees, (i, j + 1), found);
            if lacks(i) && lacks(j) {
                let mut tied = rows;
                (tied[i], tied[j]) = (rows[i] | 1 << j, rows[j] | 1 << i);
                enumerate(tied, degrees, (i, j + 1), found);
            }
        }
    }
}

/// The conditional maximum likelihood estimate and its standard errors, by Newton's method.
fn exact() -> [Vector2<f64>; 2] {
    let mut rows = [0; NODES];
    TIES.iter().for_each(|&(i, j)| (rows[i], rows[j]) = (rows[i] | 1 << j, rows[j] | 1 << i));
    let mut networks = vec![];
    enumerate([0; NODES], &rows.map(u32::count_ones), (0, 1), &mut networks);
    assert!(networks.len() > 5000);
    let (mut theta, mut inverse) = (Vector2::zeros(), Matrix2::zeros());
    for _ in 0..30 {
        let weight = |g: &Vector2<f64>| theta.dot(g).exp();
        let total: f64 = networks.iter().map(weight).sum();
        let mean: Vector2<f64> = networks.iter().map(|g| g * weight(g) / total).sum();
        let covariance: Matrix2<f64> =
            networks.iter().map(|g| (g - mean) * (g - mean).transpose() * weight(g) / total).sum();
        inverse = covariance.try_inverse().unwrap();
        theta += inverse * (statistics(&rows) - mean) / 2.0;
    }
    [theta, inverse.diagonal().map(f64::sqrt)]
}

fn estimated(fit: &Value) -> Value {
    fit["terms"].as_array().unwrap().iter().filter(|term| term["constant"] != true).cloned().collect()
}

#[test]
fn the_fit_is_the_exact_conditional_estimate_and_keeps_its_constant_terms() {
    let fit = desk().json(&fit("--precision 0.014"));
    assert_eq!((&fit["verdict"], &fit["chains"]), (&"converged".into(), &2.into()), "{fit}");
    for term in &fit["terms"].as_array().unwrap()[..2] {
        assert!(term["constant"] == true && term["estimate"].is_null(), "{term}");
    }
    let ([theta, errors], terms) = (exact(), estimated(&fit));
    for index in 0..2 {
        // Four Monte Carlo errors: 0.02/√2 of a standard error, and for the error itself about as much.
        let miss = (column(&terms, "estimate")[index] - theta[index]) / errors[index];
        let ratio = column(&terms, "std_error")[index] / errors[index];
        assert!(miss.abs() < 0.057 && (ratio - 1.0).abs() < 0.057, "{miss} and {ratio} in {fit}");
    }
}

#[test]
fn a_run_that_is_stopped_in_every_stage_and_split_gives_the_same_bits() {
    let desk = desk();
    let whole = desk.json(&fit("--out whole"));
    let mut stops = 0;
    for chain in ["0", "1"] {
        let flags = format!(
            "--out split --chain {chain} --resume --max-time {}s",
            ["0.000001", "1000"][stops.min(1)]
        );
        while desk.run(&fit(&flags)).code == 4 {
            stops += 1;
        }
    }
    assert!(stops > 100);
    let pooled = desk.json(&["pool", "split"]);
    assert_eq!((&pooled["terms"], &pooled["proposals"]), (&whole["terms"], &whole["proposals"]));
}

#[test]
fn a_second_thread_for_a_chain_changes_no_draw() {
    // With fewer ties the check's batches would be too short to hand over.
    let ring: String =
        (0..2400).map(|i| format!("{} {}\n", i / 2, (i / 2 + 1 + 37 * (i % 2)) % 1200)).collect();
    let desk = Desk::new();
    desk.write("ring.txt", ring + "0 2\n100 102\n200 202\n");
    let [one, two] = ["1", "2"].map(|threads| {
        let model = "fit --network ring.txt --undirected --terms AltKTriangles(2) --fix degrees --seed 1";
        let flags = format!("{model} --chains 1 --threads {threads} --out {threads}");
        let fit = desk.json(&flags.split(' ').collect::<Vec<_>>());
        assert_eq!(fit["verdict"], "converged", "{fit}");
        (fit["terms"].clone(), desk.read(&format!("{threads}/chain-0/trace.csv")))
    });
    assert!(one == two, "{} and {}", one.0, two.0);
}

#[test]
fn simulated_networks_keep_the_degrees_and_the_fit_can_be_assessed() {
    let desk = desk();
    desk.json(&fit("--out run"));
    let drawn = desk.json(&["simulate", "run", "--samples", "8", "--seed", "1", "--out", "drawn"]);
    let degrees = |text: &str| {
        let mut ends: Vec<&str> = text.split_once("*Edges").unwrap().1.split_whitespace().collect();
        ends.sort_unstable();
        ends.join(" ")
    };
    let texts: Vec<String> =
        drawn["networks"].as_array().unwrap().iter().map(|path| desk.read(path.as_str().unwrap())).collect();
    assert!(texts.iter().all(|text| degrees(text) == degrees(&desk.read("ties.net"))));
    assert!(texts.iter().any(|text| *text != texts[0]));
    let goodness = desk.json(&["gof", "run", "--seed", "1"]);
    assert_eq!(goodness["warnings"], Value::Array(vec![]));
}

#[test]
fn simulations_wait_as_long_as_each_start_did_before_the_check() {
    let desk = desk();
    let fit = desk.json(&fit("--out run"));
    let waited = [0, 1].map(|chain| fit["by_chain"][chain]["check_window"][0].as_u64().unwrap() / 2);
    let burn_in = desk.json(&["gof", "run", "--seed", "1"])["burn_in"].as_u64().unwrap();
    assert!(burn_in >= waited[0].min(waited[1]), "{burn_in} and {waited:?}");
}

#[test]
fn a_sampler_that_cannot_keep_the_degrees_is_refused() {
    assert!(desk().refusal(&fit("--sampler ifd")).contains("--fix"));
    assert!(desk().refusal(&fit("--loops")).contains("loops"));
}

#[test]
fn the_config_for_epinions_runs_on_another_network() {
    let (config, network) = (own("config/epinions-degrees.toml"), own("networks/sampson.net"));
    let fit = Desk::new().json(&["fit", &config, "--network", &network]);
    assert!(fit["reasons"][0].as_str().unwrap().contains("shuffled"), "{fit}");
}

fn fit_cora(terms: &str, flags: &[&str]) -> Value {
    let (network, nodes) = (data("networks/cora.net"), data("networks/cora.csv"));
    let model = [
        "fit",
        "--network",
        &network,
        "--nodes",
        &nodes,
        "--terms",
        terms,
        "--fix",
        "degrees",
        "--seed",
        "1",
    ];
    Desk::new().json(&[&model[..], flags].concat())
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn a_real_network_gives_its_reference_estimate() {
    let fit = fit_cora("Edge + AltStars(2) + AltKTriangles(2) + Matching(topic)", &[]);
    assert_eq!(fit["verdict"], "converged", "{fit}");
    let terms = estimated(&fit);
    // The reference's own error is up to 0.2 standard errors, and 15% of each.
    for (index, (estimate, error)) in [(1.5423, 0.0227), (2.3266, 0.0357)].into_iter().enumerate() {
        assert!((column(&terms, "estimate")[index] - estimate).abs() < 0.5 * error, "{fit}");
        assert!((column(&terms, "std_error")[index] / error - 1.0).abs() < 0.3, "{fit}");
    }
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn a_plain_count_of_triangles_is_not_called_converged() {
    let fit = fit_cora("Triangles + Matching(topic)", &["--max-proposals", "3e7"]);
    assert_ne!(fit["verdict"], "converged", "{fit}");
    assert!(!fit["next"].as_array().unwrap().is_empty(), "{fit}");
}
