//! Fits a model to a petgraph graph, and gets networks simulated from the fit as petgraph graphs.
//!
//!     cargo run --release --example petgraph

use eergm::{Estimation, Model, Network, Simulation, Verdict};
use petgraph::Undirected;
use petgraph::algo::connected_components;
use petgraph::graph::UnGraph;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Sixty people in six teams. Each knows the next in a ring, and some know a few more.
    let ring = (0..60).map(|person| (person, (person + 1) % 60));
    let near = (0..58).step_by(5).map(|person| (person, person + 2));
    let far = (0..30).step_by(3).map(|person| (person, person + 27));
    let graph = UnGraph::<(), ()>::from_edges(ring.chain(near).chain(far));

    let teams = graph.node_indices().map(|person| Some(person.index() / 10));
    let network = Network::from_petgraph(&graph)?.with_attribute("team", teams)?;
    let model = Model::new(network, "Edge + Matching(team) + AltKTriangles(2)")?;

    let fit = eergm::fit(&model, &Estimation::default())?;
    if fit.verdict != Verdict::Converged {
        return Err(format!("{}: {}", fit.verdict, fit.reasons.join(" ")).into());
    }
    for term in &fit.terms {
        let (low, high) = term.interval().ok_or("no interval")?;
        println!("{:<18}{low:6.2} to {high:5.2}", term.term);
    }

    let mut simulation = Simulation::default();
    simulation.samples = Some(3);
    let (networks, warnings) = eergm::simulate(&model, &fit.theta().ok_or("no estimate")?, &simulation)?;
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    for network in networks {
        let simulated = network.to_petgraph::<Undirected>();
        println!("{} edges in {} components", simulated.edge_count(), connected_components(&simulated));
    }
    Ok(())
}

/// Without triangles the ties are independent, and the estimates are log odds that can be counted by hand.
#[test]
fn the_graph_goes_in_and_the_models_networks_come_out() {
    main().unwrap();

    let graph = UnGraph::<(), ()>::from_edges((0..60).map(|person| (person, (person + 1) % 60)));
    let teams = graph.node_indices().map(|person| Some(person.index() / 10));
    let network = Network::from_petgraph(&graph).unwrap().with_attribute("team", teams).unwrap();
    let model = Model::new(network, "Edge + Matching(team)").unwrap();
    let theta = eergm::fit(&model, &Estimation::default()).unwrap().theta().unwrap();
    // 54 of the 270 dyads within teams are tied, and 6 of the 1,500 between them.
    let (within, between) = (f64::ln(54.0 / 216.0), f64::ln(6.0 / 1494.0));
    assert!((theta[0] - between).abs() < 1e-6 && (theta[0] + theta[1] - within).abs() < 1e-6, "{theta:?}");

    let mut simulation = Simulation::default();
    simulation.samples = Some(100);
    let (networks, _) = eergm::simulate(&model, &theta, &simulation).unwrap();
    let in_teams = |network: &Network| {
        let graph = network.to_petgraph::<Undirected>();
        assert_eq!(graph.node_count(), 60);
        graph
            .raw_edges()
            .iter()
            .filter(|edge| edge.source().index() / 10 == edge.target().index() / 10)
            .count()
    };
    // Four standard errors of the mean of 100 binomial counts.
    let mean = networks.iter().map(in_teams).sum::<usize>() as f64 / 100.0;
    assert!((mean - 54.0).abs() < 4.0 * f64::sqrt(270.0 * 0.2 * 0.8 / 100.0), "{mean}");
}
