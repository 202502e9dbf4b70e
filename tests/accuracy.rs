//! Default fits against exact answers, and against another program's.

use crate::common::{Desk, column, data, own};
use nalgebra::{DMatrix, DVector};
use serde_json::Value;

type Adjacency = [[bool; 7]; 7];

/// Σ over ties of λ(1 − (1 − 1/λ)^partners), with λ = 2.
fn alternating_triangles(x: &Adjacency) -> f64 {
    let partners = |i: usize, j: usize| (0..7).filter(|&k| x[i][k] && x[k][j]).count() as i32;
    let ties = (0..49).map(|cell| (cell / 7, cell % 7)).filter(|&(i, j)| x[i][j]);
    ties.map(|(i, j)| 2.0 * (1.0 - 0.5f64.powi(partners(i, j)))).sum()
}

fn count(holds: impl Fn(usize, usize) -> bool) -> f64 {
    (0..49).filter(|cell| holds(cell / 7, cell % 7)).count() as f64
}

/// The exact estimate and its standard errors, by Newton's method over every network on these pairs.
fn enumerate(
    pairs: &[(usize, usize)],
    observed: &[(usize, usize)],
    statistics: impl Fn(&mut dyn Iterator<Item = &(usize, usize)>) -> Vec<f64>,
) -> (Vec<f64>, Vec<f64>) {
    let target = DVector::from_vec(statistics(&mut observed.iter()));
    let mut networks = std::collections::BTreeMap::<Vec<u64>, f64>::new();
    for bits in 0..1u32 << pairs.len() {
        let mut ties = pairs.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, pair)| pair);
        *networks.entry(statistics(&mut ties).into_iter().map(f64::to_bits).collect()).or_default() += 1.0;
    }
    let width = target.len();
    let (mut theta, mut precision) = (DVector::zeros(width), DMatrix::zeros(width, width));
    for _ in 0..200 {
        let (mut total, mut sum, mut squares) = (0.0, DVector::zeros(width), DMatrix::zeros(width, width));
        for (bits, number) in &networks {
            let d = DVector::from_iterator(width, bits.iter().copied().map(f64::from_bits)) - &target;
            let weight = number * theta.dot(&d).exp();
            (total, sum, squares) =
                (total + weight, sum + &d * weight, squares + &d * d.transpose() * weight);
        }
        let mean = sum / total;
        precision = (squares / total - &mean * mean.transpose()).try_inverse().unwrap();
        theta -= &precision * mean / 4.0;
    }
    (theta.as_slice().to_vec(), precision.diagonal().map(f64::sqrt).as_slice().to_vec())
}

fn assert_near(fit: &Value, estimates: &[f64], errors: &[f64], [in_errors, share]: [f64; 2]) {
    assert_eq!(fit["verdict"], "converged", "{fit}");
    let got = column(&fit["terms"], "estimate").into_iter().zip(column(&fit["terms"], "std_error"));
    assert_eq!(got.len(), estimates.len());
    for ((estimate, error), (true_estimate, true_error)) in got.zip(estimates.iter().zip(errors)) {
        assert!(
            (estimate - true_estimate).abs() < in_errors * true_error,
            "{estimate} for {true_estimate}: {fit}"
        );
        assert!((error / true_error - 1.0).abs() < share, "{error} for {true_error}: {fit}");
    }
}

/// A rule that is named has even so small a network sampled. This precision is 10,000
/// effective draws. Four times that error, and four times √(kurtosis − 1)/2/√draws at a kurtosis of 10.
const PRECISE: [&str; 4] = ["--precision", "0.01", "--update", "damped"];
const EXACT_WITHIN: [f64; 2] = [0.04, 0.06];

fn fit_small(nodes: usize, section: &str, ties: &[(usize, usize)], terms: &str) -> Value {
    let desk = Desk::new();
    let lines: String = ties.iter().map(|(i, j)| format!("{} {}\n", i + 1, j + 1)).collect();
    desk.write("small.net", format!("*Vertices {nodes}\n{section}\n{lines}"));
    desk.json(&[&["fit", "--network", "small.net", "--terms", terms, "--seed", "1"][..], &PRECISE].concat())
}

#[test]
fn an_undirected_fit_is_the_exact_one() {
    let pairs: Vec<_> = (0..7).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
    let observed = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (0, 4), (2, 6)];
    let (theta, errors) = enumerate(&pairs, &observed, |ties| {
        let mut x = Adjacency::default();
        ties.for_each(|&(i, j)| (x[i][j], x[j][i]) = (true, true));
        let degrees = x.map(|row| row.iter().filter(|&&tied| tied).count() as f64);
        let stars = degrees.iter().map(|degree| degree * (degree - 1.0) / 2.0).sum::<f64>() + 0.0;
        vec![count(|i, j| x[i][j]) / 2.0, stars, alternating_triangles(&x) / 2.0]
    });
    let fit = fit_small(7, "*Edges", &observed, "Edge + TwoStars + AltKTriangles(2)");
    assert_near(&fit, &theta, &errors, EXACT_WITHIN);
}

#[test]
fn a_directed_fit_is_the_exact_one() {
    let pairs: Vec<_> = (0..25).map(|cell| (cell / 5, cell % 5)).filter(|(i, j)| i != j).collect();
    let observed = [(0, 1), (1, 0), (0, 2), (1, 2), (2, 3), (3, 2), (3, 4), (4, 0)];
    let (theta, errors) = enumerate(&pairs, &observed, |ties| {
        let mut x = Adjacency::default();
        ties.for_each(|&(i, j)| x[i][j] = true);
        vec![count(|i, j| x[i][j]), count(|i, j| x[i][j] && x[j][i]) / 2.0, alternating_triangles(&x)]
    });
    let fit = fit_small(5, "*Arcs", &observed, "Arc + Reciprocity + AltKTrianglesT(2)");
    assert_near(&fit, &theta, &errors, EXACT_WITHIN);
}

fn florentine(nodes: &str, options: &[&str]) -> Value {
    let desk = Desk::new();
    desk.write("nodes.csv", nodes);
    let files = ["fit", "--network", &own("networks/florentine.net"), "--nodes", "nodes.csv"];
    desk.json(&[&files[..], &["--terms", "Edge + Sum(wealth) + AltKTriangles(2)"], options].concat())
}

fn families() -> String {
    std::fs::read_to_string(own("networks/florentine.csv")).unwrap()
}

#[test]
fn a_covariate_in_other_units_gives_the_same_fit() {
    let mut rows: Vec<Vec<String>> =
        families().lines().map(|line| line.split(',').map(Into::into).collect()).collect();
    let wealth = rows[0].iter().position(|name| name == "wealth").unwrap();
    rows[1..].iter_mut().for_each(|row| row[wealth] += "000000");
    let scaled =
        florentine(&rows.iter().map(|row| row.join(",") + "\n").collect::<String>(), &["--seed", "1"]);
    let plain = florentine(&families(), &["--seed", "1"]);
    let rescaled = |field| {
        let mut values = column(&plain["terms"], field);
        values[1] /= 1e6;
        values
    };
    // With one seed, the two chains differ by rounding alone.
    assert_near(&scaled, &rescaled("estimate"), &rescaled("std_error"), [1e-6, 1e-6]);
}

#[test]
fn standard_errors_do_not_depend_on_the_number_or_the_length_of_chains() {
    let one = florentine(&families(), &["--chains", "1", "--seed", "1"]);
    let [estimates, errors] = ["estimate", "std_error"].map(|field| column(&one["terms"], field));
    for options in [["--chains", "8", "--precision", "0.08"], ["--chains", "1", "--precision", "0.025"]] {
        let other = florentine(&families(), &[&options[..], &["--seed", "2"]].concat());
        assert_near(&other, &estimates, &errors, [4.0 * 0.085, 0.15]);
    }
}

#[test]
fn the_portable_loop_gives_the_same_bits_as_the_vector_one() {
    let desk = Desk::new();
    let terms = "Arc + Reciprocity + AltInStars + AltKTrianglesT + AltKTrianglesU + AltTwoPathsT";
    // Both sides of the size up to which a matrix of bits is kept.
    for (seed, size) in ["20", "150", "2500"].into_iter().enumerate() {
        for sampler in ["closure", "tnt", "uniform"] {
            let simulate = |variable: &str| {
                let mut command =
                    desk.command(&["simulate", "--terms", terms, "--theta=-4,2,0.3,0.4,0.1,-0.1"]);
                command.args(["--size", size, "--sampler", sampler, "--seed", &seed.to_string(), "--force"]);
                command.args([
                    "--samples",
                    "2",
                    "--burn-in",
                    "100000",
                    "--interval",
                    "1000",
                    "--out",
                    "out",
                    "--json",
                ]);
                let output = command.env(variable, "1").output().unwrap();
                let drawn: Value = serde_json::from_slice(&output.stdout).unwrap();
                (drawn["statistics"].clone(), desk.read(drawn["networks"][1].as_str().unwrap()))
            };
            assert_eq!(simulate("EERGM_PORTABLE"), simulate("UNRELATED"));
        }
    }
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn the_reference_fits_are_reproduced() {
    let references: Vec<Value> =
        serde_json::from_slice(&std::fs::read(data("reference/fits.json")).unwrap()).unwrap();
    assert_eq!(references.len(), 7);
    for reference in references {
        let field = |name: &str| reference[name].clone();
        let [network, nodes] = ["net", "csv"]
            .map(|kind| data(&format!("networks/{}.{kind}", field("network").as_str().unwrap())));
        let terms = serde_json::from_value::<Vec<String>>(field("terms")).unwrap().join(" + ");
        let fit = Desk::new().json(&[
            "fit",
            "--network",
            &network,
            "--nodes",
            &nodes,
            "--terms",
            &terms,
            "--seed",
            "1",
        ]);
        let [estimates, errors]: [Vec<f64>; 2] =
            ["estimate", "std_error"].map(|name| serde_json::from_value(field(name)).unwrap());
        assert_near(&fit, &estimates, &errors, [0.25, 0.15]);
    }
}
