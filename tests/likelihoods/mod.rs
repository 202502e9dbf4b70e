//! Fits under constraints, with missing ties, decays and infinite values, against exact enumeration.

mod constraints;
mod decays;
mod enumeration;
mod infinite;
mod missing;
mod pseudo;
mod random;
mod statnet;

use crate::common::{Desk, column};
use enumeration::{Data, Graph, Maximum};
use serde_json::Value;

/// A tiny network is sampled to 0.04 standard errors or better, and this is four times that.
const IN_ERRORS: f64 = 0.16;
/// It has 320 effective draws or more, so a standard error is good to 1/√(2·320), or 4%.
const OF_ERRORS: f64 = 0.16;

const GROUP: [u32; 8] = [1, 1, 1, 2, 2, 2, 2, 1];
const SIZE: [f64; 8] = [0.5, 2.0, 1.0, 3.0, 0.0, 1.5, 2.5, 1.0];

fn alike(i: u32, j: u32) -> bool {
    GROUP[i as usize] == GROUP[j as usize]
}

fn none_fixed(_: u32, _: u32) -> bool {
    false
}

fn any(_: &Graph) -> bool {
    true
}

fn edges(x: &Graph) -> f64 {
    x.count(|i, j| i < j)
}

fn arcs(x: &Graph) -> f64 {
    x.count(|_, _| true)
}

fn mutual(x: &Graph) -> f64 {
    x.count(|i, j| i < j && x.has(j, i))
}

/// `gwesp(0, fixed=TRUE)`
fn embedded(x: &Graph) -> f64 {
    x.count(|i, j| i < j && x.partners(i, j) > 0)
}

impl Data {
    fn undirected(nodes: u32, ties: &[(u32, u32)]) -> Self {
        Self { directed: false, nodes, ties: ties.to_vec(), unobserved: vec![] }
    }

    fn directed(nodes: u32, ties: &[(u32, u32)]) -> Self {
        Self { directed: true, ..Self::undirected(nodes, ties) }
    }

    fn without(self, unobserved: &[(u32, u32)]) -> Self {
        Self { unobserved: unobserved.to_vec(), ..self }
    }

    /// A folder with the network as a matrix, and the arguments that fit it.
    fn on_desk<'a>(&self, arguments: &[&'a str]) -> (Desk, Vec<&'a str>) {
        let [ties, unobserved] =
            [&self.ties, &self.unobserved].map(|pairs| Graph::new(self.directed, pairs.clone()));
        let cell = |i, j| if unobserved.has(i, j) { "NA" } else { ["0", "1"][usize::from(ties.has(i, j))] };
        let row = |i| (0..self.nodes).map(|j| cell(i, j)).collect::<Vec<_>>().join(",") + "\n";
        let node = |i: usize| format!("{},{},{}\n", i + 1, GROUP[i], SIZE[i]);
        let desk = Desk::new();
        desk.write("ties.csv", (0..self.nodes).map(row).collect::<String>());
        desk.write(
            "nodes.csv",
            format!("id,group,size\n{}", (0..self.nodes as usize).map(node).collect::<String>()),
        );
        let kind = if self.directed { "--directed" } else { "--undirected" };
        let files = [
            "fit",
            "--network",
            "ties.csv",
            "--nodes",
            "nodes.csv",
            "--format",
            "matrix",
            kind,
            "--seed",
            "1",
        ];
        (desk, [&files, arguments].concat())
    }

    fn fit(&self, arguments: &[&str]) -> Value {
        let (desk, arguments) = self.on_desk(arguments);
        desk.json(&arguments)
    }

    /// The fit as it is made by default, which for so few nodes is exact; and as a larger network's is, by sampling.
    #[track_caller]
    fn assert_fits(&self, arguments: &[&str], exact: &Maximum) -> Value {
        assert_near(&self.fit(&[arguments, &["--update", "damped"]].concat()), exact);
        let fit = self.fit(arguments);
        assert_near(&fit, exact);
        if fit["proposals"] == 0 {
            assert_within(&fit, exact, [1e-5; 2]);
        }
        fit
    }

    fn refusal(&self, arguments: &[&str]) -> String {
        let (desk, arguments) = self.on_desk(arguments);
        desk.refusal(&arguments)
    }
}

/// Compares the terms that have a standard error.
#[track_caller]
fn assert_within(fit: &Value, exact: &Maximum, [in_errors, of_errors]: [f64; 2]) {
    let terms = fit["terms"].as_array().unwrap().iter().filter(|term| !term["std_error"].is_null());
    let terms = Value::from_iter(terms.cloned());
    let (estimates, errors) = (column(&terms, "estimate"), column(&terms, "std_error"));
    let context =
        format!("{estimates:?} ± {errors:?} for {:?} ± {:?}: {}", exact.theta, exact.errors, fit["reasons"]);
    assert_eq!(estimates.len(), exact.theta.len(), "{context}");
    for (index, error) in exact.errors.iter().enumerate() {
        assert!((estimates[index] - exact.theta[index]).abs() < in_errors * error, "{context}");
        assert!((errors[index] / error - 1.0).abs() < of_errors, "{context}");
    }
}

#[track_caller]
fn assert_near(fit: &Value, exact: &Maximum) {
    assert_eq!(fit["verdict"], "converged", "{} for {:?} ± {:?}", fit["reasons"], exact.theta, exact.errors);
    assert_within(fit, exact, [IN_ERRORS, OF_ERRORS]);
}

#[track_caller]
fn assert_exact(fit: &Value, exact: &Maximum) {
    assert_eq!((&fit["verdict"], &fit["proposals"]), (&"converged".into(), &0.into()), "{}", fit["reasons"]);
    assert_within(fit, exact, [1e-6; 2]);
    assert!((fit["log_likelihood"].as_f64().unwrap() - exact.log_likelihood).abs() < 1e-8, "{fit}");
}
