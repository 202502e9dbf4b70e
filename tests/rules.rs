//! Each update rule, the penalty and stopping at contrastive divergence, against enumeration.
//!
//! A converged `estimate` has been corrected by the check. `ee_estimate` is the rule's own work.

use crate::common::{Desk, column};
use crate::exact::{Enumerated, Exact, all_pairs, draw, lattice, products, ring, states, text};
use serde_json::Value;

const RULES: [&str; 5] = ["damped", "sign", "proportional", "younes", "adaptive"];
/// Four times the Monte Carlo error of two chains, in standard errors.
const TOLERANCE: f64 = 0.23;

struct Case {
    desk: Desk,
    command: &'static str,
    exact: Exact,
}

impl Case {
    fn new(command: &'static str, data: String, model: Enumerated) -> Self {
        let desk = Desk::new();
        desk.write("data", data);
        Self { desk, command, exact: model.maximum() }
    }

    /// A ring, fitted to spins that also have other couplings. That misleads contrastive divergence.
    fn machine() -> Self {
        let couplings = [0.3, 0.6, -0.4, 0.2, 0.4, 0.5, -0.3, -0.2, 0.4, 0.3];
        let log_weight =
            |state: &[f64]| products(&all_pairs(5), state).iter().zip(couplings).map(|(a, b)| a * b).sum();
        let samples = draw(&states(5), log_weight, 100, 1);
        let model = Enumerated::new(&samples, |sample| products(&ring(5), sample));
        Self::new("field boltzmann data --pairs ring", text(&samples), model)
    }

    fn image() -> Self {
        let image = [[1., 1., -1., -1.], [1., 1., -1., -1.], [1., 1., 1., -1.], [-1., 1., -1., 1.]];
        let model = Enumerated::new(&[image.concat()], |image| {
            vec![products(&lattice(4, 4, false), image).iter().sum()]
        });
        Self::new("field ising data", text(&image), model)
    }

    /// Six nodes, with a spin for each pair.
    fn network() -> Self {
        let (pairs, ties) = (all_pairs(6), [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3], [3, 4], [4, 5], [2, 5]]);
        let statistics = |spins: &[f64]| {
            let present: Vec<_> =
                pairs.iter().zip(spins).filter(|tie| *tie.1 > 0.0).map(|tie| *tie.0).collect();
            let closing = |&[i, j]: &[usize; 2]| {
                (j + 1..6).filter(|&k| present.contains(&[i, k]) && present.contains(&[j, k])).count()
            };
            vec![present.len() as f64, present.iter().map(closing).sum::<usize>() as f64]
        };
        let observed = pairs.iter().map(|pair| if ties.contains(pair) { 1.0 } else { -1.0 }).collect();
        let list = ties.iter().map(|[i, j]| format!("n{i} n{j}\n")).collect();
        let command = "fit --network data --undirected --terms edges+triangle";
        Self::new(command, list, Enumerated::new(&[observed], statistics))
    }

    fn fit(&self, options: &str) -> Value {
        let command = format!("{} {options} --seed 1 --chains 2", self.command);
        self.desk.json(&command.split_whitespace().collect::<Vec<_>>())
    }

    fn distance(&self, fit: &Value, key: &str) -> f64 {
        self.exact.distance(&column(&fit["terms"], key))
    }

    fn assert_reaches_the_mle(&self, rule: &str, keys: &[&str]) -> Value {
        let fit = self.fit(&format!("--update {rule} --max-proposals 1e7"));
        assert_eq!(fit["verdict"], "converged", "{rule}: {}", fit["reasons"]);
        for key in keys {
            let distance = self.distance(&fit, key);
            assert!(distance < TOLERANCE, "{rule}: {key} is {distance} standard errors off");
        }
        fit
    }
}

#[test]
fn every_rule_leads_a_field_from_a_poor_start_to_the_mle() {
    let case = Case::machine();
    for rule in RULES {
        let fit = case.assert_reaches_the_mle(rule, &["estimate", "ee_estimate"]);
        assert!(case.distance(&fit, "cd_estimate") > 3.0 * TOLERANCE);
    }
}

/// `sign` matches the median of a statistic and `adaptive` the mean of dz·|dz|. With two triangles
/// those differ from the mean, so only the linear rules can get there without the check.
#[test]
fn every_rule_gives_a_networks_mle() {
    let case = Case::network();
    for rule in RULES {
        let is_linear = ["proportional", "younes"].contains(&rule);
        case.assert_reaches_the_mle(rule, &["estimate", "ee_estimate"][..1 + usize::from(is_linear)]);
    }
}

#[test]
fn the_penalty_removes_most_of_the_bias_of_a_high_rate() {
    for case in [Case::image(), Case::network()] {
        let options = "--update younes --learning-rate 0.02 --proposals-per-step 1 --steps 1e6";
        let [plain, penalised] = ["", "--penalty"]
            .map(|flag| case.distance(&case.fit(&format!("{options} {flag}")), "ee_estimate"));
        assert!(penalised < plain / 2.0, "{}: {penalised} against {plain}", case.command);
    }
}

#[test]
fn stopping_at_contrastive_divergence_is_not_called_converged() {
    for case in [Case::machine(), Case::network()] {
        let fit = case.fit("--update cd");
        assert_eq!(fit["verdict"], "not-converged");
        assert!(fit["reasons"][0].as_str().unwrap().contains("contrastive divergence"));
        assert_eq!(column(&fit["terms"], "estimate"), column(&fit["terms"], "cd_estimate"));
        assert_eq!(fit["phases"][1]["proposals"], 0);
    }
}

/// In the image, flipping a pixel changes the statistic by d, and is accepted with chance min(1, exp θd).
#[test]
fn the_contrastive_divergence_estimate_balances_the_accepted_changes() {
    let case = Case::image();
    let theta = column(&case.fit("--update cd")["terms"], "estimate")[0];
    let pixels: Vec<f64> =
        case.desk.read("data").split_whitespace().map(|pixel| pixel.parse().unwrap()).collect();
    let pairs = lattice(4, 4, false);
    let accepted = |site: usize| {
        let touching = pairs.iter().filter(|pair| pair.contains(&site));
        let change = -2.0 * touching.map(|&[i, j]| pixels[i] * pixels[j]).sum::<f64>();
        change * (theta * change).exp().min(1.0)
    };
    assert!((0..16).map(accepted).sum::<f64>().abs() < 1e-4, "{theta}");
}
