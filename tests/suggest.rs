//! `suggest`, against score tests in closed form and on networks from known models. benches/suggest.py has more of those.

use std::sync::atomic::AtomicBool;

use crate::common::{Desk, own};
use eergm::{Attribute, Error, Estimation, Fit, Kind, Model, Network, Simulation, Suggestion};

const NODES: u32 = 80;

fn team(node: u32) -> u32 {
    node % 4
}

fn nodes_with(kind: Kind, ties: impl IntoIterator<Item = (u32, u32)>) -> Network {
    let numbers = |value: fn(u32) -> u32| Attribute::Numbers((0..NODES).map(value).map(f64::from).collect());
    let teams = Attribute::Text((0..NODES).map(|node| Some(format!("t{}", team(node)))).collect());
    let network = Network::from_ties(kind, NODES, ties).unwrap().with_values("team", teams).unwrap();
    let network = network.with_values("senior", numbers(|node| u32::from(node % 3 == 0))).unwrap();
    network.with_values("age", numbers(|node| 20 + node * 7 % 41)).unwrap()
}

/// Some ten sweeps between samples.
fn simulation(samples: usize, seed: u64) -> Simulation {
    let mut simulation = Simulation::default();
    (simulation.samples, simulation.seed) = (Some(samples), Some(seed));
    (simulation.burn_in, simulation.interval) = (Some(20_000), Some(3000));
    simulation
}

fn drawn(kind: Kind, terms: &str, theta: &[f64], count: usize) -> Vec<Network> {
    let mut simulation = simulation(count, 1);
    simulation.interval = Some(20_000);
    eergm::simulate(&Model::new(nodes_with(kind, []), terms).unwrap(), theta, &simulation).unwrap().0
}

fn fitted(network: Network, terms: &str) -> (Model, Fit) {
    let model = Model::new(network, terms).unwrap();
    let fit = eergm::fit(&model, &Estimation::default()).unwrap();
    (model, fit)
}

fn suggested(network: Network, terms: &str, samples: usize, seed: u64) -> Vec<Suggestion> {
    let (model, fit) = fitted(network, terms);
    eergm::suggest(&model, &fit, &simulation(samples, seed), &()).unwrap().suggestions
}

fn find<'a>(found: &'a [Suggestion], term: &str) -> Option<&'a Suggestion> {
    found.iter().find(|suggestion| suggestion.term == term)
}

/// Given the edges, the score test for matching is the test of two proportions, over the observed dyads.
#[test]
fn z_is_that_of_the_score_test_in_closed_form() {
    const SAMPLES: usize = 1000;
    let whole = drawn(Kind::Undirected, "Edge + Matching(team)", &[-2.8, 0.7], 1).remove(0);
    for absent in [0, 20] {
        let dyads = || (absent..NODES).flat_map(|a| (a + 1..NODES).map(move |b| (a, b)));
        let ties: Vec<_> = whole.ties().filter(|&(a, _)| a >= absent).collect();
        let matches = |&(a, b): &(u32, u32)| team(a) == team(b);
        let [all, within] = [dyads().count(), dyads().filter(matches).count()].map(|count| count as f64);
        let density = ties.len() as f64 / all;
        let score = ties.iter().copied().filter(matches).count() as f64 - density * within;
        let exact = score / (density * (1.0 - density) * within * (1.0 - within / all)).sqrt();

        let unobserved = (0..absent).flat_map(|a| (a + 1..NODES).map(move |b| (a, b)));
        let network = nodes_with(Kind::Undirected, ties).with_unobserved(unobserved).unwrap();
        let z = find(&suggested(network, "Edge", SAMPLES, 1), "Matching(team)").unwrap().z;
        // A standard deviation from n samples is off by 1/√(2n), and twice that with half the information lost.
        let error =
            (1.0 + exact * exact / 2.0).sqrt() / (SAMPLES as f64).sqrt() * if absent > 0 { 2.0 } else { 1.0 };
        assert!(exact > 2.0 && (z - exact).abs() < 4.0 * error, "{absent} absent: {z}, not {exact}");
    }
}

#[test]
fn the_term_that_was_left_out_comes_first() {
    let cases: [(Kind, &str, &str, &[f64]); 4] = [
        (Kind::Undirected, "Edge + Matching(team)", "AltKTriangles(2)", &[-4.3, 0.7, 0.9]),
        (Kind::Undirected, "Edge + Activity(senior)", "Diff(age)", &[-2.0, 0.3, -0.07]),
        (Kind::Directed, "Arc + Matching(team)", "Reciprocity", &[-3.8, 0.7, 2.0]),
        (Kind::Directed, "Arc", "AltInStars(2)", &[-5.8, 1.4]),
    ];
    for (kind, rest, omitted, theta) in cases {
        let networks = drawn(kind, &format!("{rest} + {omitted}"), theta, 10).into_iter().zip(1..);
        let firsts: Vec<String> =
            networks.map(|(network, seed)| suggested(network, rest, 100, seed).remove(0).term).collect();
        assert!(firsts.iter().filter(|first| *first == omitted).count() >= 9, "{omitted}: {firsts:?}");
    }
}

#[test]
fn z_is_standard_normal_when_the_model_is_true() {
    const COUNT: usize = 60;
    let terms = "Edge + Matching(team)";
    let networks = drawn(Kind::Undirected, terms, &[-2.6, 0.7], COUNT).into_iter().zip(1..);
    let all: Vec<_> = networks.map(|(network, seed)| suggested(network, terms, 60, seed)).collect();
    for term in ["AltKTriangles(2)", "Diff(age)", "Activity(senior)", "nodefactor(team)"] {
        let mean = |power| {
            all.iter().map(|found| find(found, term).unwrap().z.powi(power)).sum::<f64>() / COUNT as f64
        };
        // Four standard errors: z has the variance 1, and z² has 2.
        let allowed = 4.0 / (COUNT as f64).sqrt();
        assert!(
            mean(1).abs() < allowed && (mean(2) - 1.0).abs() < allowed * 2f64.sqrt(),
            "{term}: {} {}",
            mean(1),
            mean(2)
        );
    }
}

#[test]
fn collinear_terms_are_left_out_and_rare_ones_are_marked() {
    let network = drawn(Kind::Directed, "Arc", &[-3.9], 1).remove(0);
    let found =
        suggested(network.clone(), "Arc + Sender(senior) + Receiver(senior) + Interaction(senior)", 200, 1);
    assert!(["Arc", "Sender(senior)", "Matching(senior)"].iter().all(|term| find(&found, term).is_none()));
    // Some 1.3 mutual pairs are expected, and 30 ties within teams.
    assert!(find(&found, "Reciprocity").unwrap().rare && !find(&found, "Diff(age)").unwrap().rare);

    let found = suggested(network, "Arc + Sender(senior) + Receiver(senior)", 200, 1);
    assert_eq!(find(&found, "Interaction(senior)").unwrap().same_as, ["Matching(senior)"]);
}

#[test]
fn analyses_can_be_cancelled_and_refuse_the_fit_of_another_model() {
    let network = drawn(Kind::Undirected, "Edge", &[-3.0], 1).remove(0);
    let ((model, fit), (_, other)) =
        (fitted(network.clone(), "Edge"), fitted(network, "Edge + Matching(team)"));
    let (simulation, cancelled) = (Simulation::default(), AtomicBool::new(true));
    assert!(matches!(eergm::suggest(&model, &fit, &simulation, &cancelled), Err(Error::Stopped(_))));
    assert!(matches!(eergm::goodness_of_fit(&model, &fit, &simulation, &cancelled), Err(Error::Stopped(_))));
    assert!(
        eergm::simulate_fit(&model, &other, &simulation, &())
            .unwrap_err()
            .to_string()
            .contains("another model")
    );
}

#[test]
fn the_command_of_a_suggestion_fits_it_and_the_report_shows_it() {
    let desk = Desk::new();
    let people = std::fs::read_to_string(own("networks/tutorial-people.csv")).unwrap();
    desk.write("people.csv", people.replacen("team", "<b>it's a team", 1));
    let data =
        ["fit", "--network", &own("networks/tutorial-ties.csv"), "--nodes", "people.csv", "--out", "run"];
    desk.json(&[&data[..], &["--terms", "Arc + Reciprocity"]].concat());
    let found = desk.json(&["suggest", "run", "--seed", "1"]);
    let term = r"Matching('<b>it\'s a team')";
    let suggestion =
        found["suggestions"].as_array().unwrap().iter().find(|found| found["term"] == term).expect(term);
    let command: Vec<&str> =
        suggestion["command"].as_array().unwrap().iter().flat_map(|word| word.as_str()).collect();
    let refit = &desk.json(&command)["terms"][2];
    let [step, estimate] = [suggestion, refit].map(|of| of["estimate"].as_f64().unwrap());
    assert!(
        refit["term"].as_str().unwrap().starts_with("Matching") && (0.5..2.0).contains(&(step / estimate)),
        "{step} {refit}"
    );

    let page = desk.read("run/report.html");
    assert!(
        page.contains(r"&lt;b&gt;it\'s a team") && !page.contains("<b>") && page.contains("are too small")
    );
    assert!(desk.refusal(&["suggest", "run", "--samples", "5"]).contains("--samples"));
}
