//! Each of statnet's terms, alone and within operators, and the terms for fixed degrees: the change statistic
//! is the difference of two whole-graph values, and what the term claims about itself is true.

use std::collections::BTreeMap;

use rand::RngExt;

use crate::family::{Generator, stream};
use crate::graph::{Attribute, Graph, Kind, Network, Tie};
use crate::model::{Covariate, Specification};
use crate::terms::registry::REGISTRY;
use crate::terms::{Statistics, Toggle};

const NODES: u32 = 11;
const KINDS: [Kind; 3] = [Kind::Directed, Kind::Undirected, Kind::TwoMode(5)];

/// Each term is tried with all of these that it takes.
const ARGUMENTS: &str = "; 'g'; 'g', diff=TRUE; 'g', levels=-1; 'x'; 'x', 1; 'x', pow=0; 0:3; 3:5; 2:4, semi=FALSE; \
    3:4, semi=TRUE; 2, 'g'; 2, 'g', diff=FALSE; 0:2, by='g'; 1:2, by='g', homophily=TRUE; 0.5, TRUE; 2, TRUE; \
    0.5, TRUE, attr='g'; fixed=FALSE; type='ITP'; type='OSP'; type='ISP'; 0:2, type='RTP'; 0:1, type='ISP'; \
    0.5, TRUE, type='ITP'; x=m; x=earlier; 'g', 'x'; g ~ x; 'g', beta=0.5; 'g', alpha=0.5; by='g'; \
    'g', matrix(1:9, 3); 'g', byb2attr='x'; 'g', byb1attr='x', beta=0.5; nodes=2:4";

const OPERATORS: [&str; 8] = [
    "F(~{}, ~absdiff('x') < 2)",
    "F(~F(~{}, ~!edgecov(earlier)), ~diff('x') >= -1)",
    "S(~{}, ~x != 1)",
    "S(~{}, x < 1 ~ x >= 1)",
    "Symmetrize(~{})",
    "Symmetrize(~{}, 'strong')",
    "Symmetrize(~{}, 'lower')",
    "nodefactor('g') * {}",
];

fn random_dyad(kind: Kind, random: &mut Generator) -> Tie {
    loop {
        let [from, to] = kind.tie(random.random_range(0..NODES), random.random_range(0..NODES));
        if from != to && kind.first_mode().is_none_or(|first| from < first && first <= to) {
            return [from, to];
        }
    }
}

fn network(kind: Kind, random: &mut Generator) -> Network {
    let ties = (0..if kind.is_directed() { 60 } else { 26 }).map(|_| random_dyad(kind, random)).collect();
    let groups = (0..NODES).map(|node| Some(["a", "a", "b", "a", "c"][node as usize % 5].into())).collect();
    let numbers = (0..NODES).map(|node| f64::from(node % 4) - 1.0).collect();
    let network = Network::from_valid_ties(kind, NODES, false, ties);
    network
        .with_values("g", Attribute::Text(groups))
        .unwrap()
        .with_values("x", Attribute::Numbers(numbers))
        .unwrap()
}

fn statistics(mut specification: Specification, network: &Network) -> Option<Statistics> {
    for (name, modulus) in [("m", 7), ("earlier", 2)] {
        let values = (0..NODES * NODES).map(|cell| f64::from(cell * cell / 3 % modulus)).collect();
        specification
            .covariates
            .insert(name.into(), Covariate::dense(NODES as usize, NODES as usize, values).unwrap());
    }
    specification.statistics(&specification.lookup(network), &[]).ok().map(|(statistics, _)| statistics)
}

/// Toggles random dyads. Returns whether a statistic ever changed.
fn assert_changes(text: &str, statistics: &Statistics, network: &Network, random: &mut Generator) -> bool {
    let afresh = |ties: &[Tie]| statistics.values(&Graph::new(network, ties.to_vec(), &statistics.tracking));
    let mut graph = Graph::new(network, network.ties.clone(), &statistics.tracking);
    let (mut nearby, mut changes, mut before) =
        (graph.blank_nearby(), statistics.blank_changes(), afresh(graph.ties()));
    let (partitions, independent) =
        (statistics.node_partitions(network), statistics.dyad_independent_terms());
    let (mut by_class, mut has_changed) = (BTreeMap::new(), false);
    for _ in 0..40 {
        let tie @ [from, to] = random_dyad(network.kind, random);
        let (toggle, returned) = (Toggle { tie, slot: graph.slot(from, to) }, graph.has(to, from));
        let theta: Vec<f64> = before.iter().map(|_| random.random_range(-1.0..1.0)).collect();
        let most_shared = graph.row(from).len().min(graph.row(to).len()) as u32;
        let ceiling = toggle.sign() * statistics.quick_changes(&graph, toggle, &theta, &mut changes)
            + statistics.triangle_ceiling(&graph, toggle, most_shared, &theta)
            + statistics.path_ceiling(&graph, toggle, &theta);
        let score = toggle.sign() * statistics.all_changes(&graph, toggle, &theta, &mut nearby, &mut changes);
        let (mut summed, mut dyadic) = (vec![0.0; before.len()], vec![0.0; before.len()]);
        changes.iter().for_each(|&(index, change)| summed[index] += change);
        statistics.add_dyadic_change(tie, returned, &mut dyadic);
        match toggle.slot {
            Some(slot) => graph.remove(toggle.tie, slot, &nearby),
            None => graph.add(tie, &nearby),
        }
        let after = afresh(graph.ties());
        let context = format!("{text} on {:?} at {toggle:?}", network.kind);
        for (index, statistic) in statistics.list.iter().enumerate() {
            let difference = toggle.sign() * (after[index] - before[index]);
            assert!(
                (summed[index] - difference).abs() < 1e-9,
                "{context}: {} is {}, not {difference}",
                statistic.name,
                summed[index]
            );
            assert!(statistic.signed || after[index] > -1e-9, "{context}: {} is negative", statistic.name);
            assert!(
                !independent[index] || (dyadic[index] - difference).abs() < 1e-9,
                "{context} is dyad-dependent"
            );
            has_changed |= difference != 0.0;
        }
        let weighed: f64 =
            theta.iter().zip(&summed).map(|(theta, change)| toggle.sign() * theta * change).sum();
        assert!(
            (score - weighed).abs() < 1e-9 && score <= ceiling + 1e-9,
            "{context}: {score}, {weighed}, {ceiling}"
        );
        if let Some(partitions) = &partitions {
            let mut classes =
                tie.map(|node| partitions.iter().map(|codes| codes[node as usize]).collect::<Vec<_>>());
            if network.kind == Kind::Undirected {
                classes.sort();
            }
            let alike = by_class.entry((classes, returned)).or_insert(dyadic.clone());
            assert!(
                alike.iter().zip(&dyadic).all(|(a, b)| (a - b).abs() < 1e-9),
                "{context} tells like dyads apart"
            );
        }
        before = after;
    }
    has_changed
}

#[test]
fn every_statnet_terms_change_statistic_is_the_difference_of_its_values() {
    let mut random = stream(5, 0);
    let networks = KINDS.map(|kind| network(kind, &mut random));
    let mut operators_used = [0; OPERATORS.len()];
    for definition in REGISTRY.iter().filter(|term| term.is_statnet) {
        let mut has_changed = false;
        for arguments in ARGUMENTS.split(';') {
            let call = format!("{}({arguments})", definition.names[0]);
            for network in &networks {
                let mut check = |text: &str, random: &mut Generator| {
                    let built = statistics(Specification::of_formula(text), network);
                    has_changed |=
                        built.as_ref().is_some_and(|built| assert_changes(text, built, network, random));
                    built.is_some()
                };
                check(&call, &mut random);
                let operator = random.random_range(0..OPERATORS.len());
                // After another term, so that no index is right by being 0.
                let within = OPERATORS[operator].replace("{}", &format!("(edges + {call})"));
                operators_used[operator] += usize::from(check(&format!("meandeg + {within}"), &mut random));
            }
        }
        assert!(has_changed, "no call of {} was tried", definition.names[0]);
    }
    assert!(operators_used.iter().all(|&calls| calls >= 5), "{operators_used:?}");
}

#[test]
fn the_terms_for_fixed_degrees_have_their_change_statistics() {
    let mut random = stream(6, 0);
    for kind in KINDS {
        let network = network(kind, &mut random);
        let closing = ["LocalClustering", "AltLocalClustering(3)", "AltKTrianglesByDegree(2, 0.5)"];
        let closing = closing.into_iter().filter(|_| kind.first_mode().is_none());
        let mutual = kind.is_directed().then_some("ReciprocityByDegree(0.5)");
        for text in closing.chain(mutual).chain(["Assortativity", "LogAssortativity", "LogDegreeDiff"]) {
            let built = statistics(Specification::of_terms(text), &network).unwrap();
            assert!(assert_changes(text, &built, &network, &mut random), "{text}");
            assert_eq!(built.usage.need_fixed_degrees.len(), 1);
        }
    }
}

#[test]
fn assortativity_and_local_clustering_are_the_usual_measures() {
    for kind in [Kind::Undirected, Kind::Directed] {
        let network = network(kind, &mut stream(7, 0));
        let mut arcs = network.ties.clone();
        arcs.extend(network.ties.iter().filter(|_| !kind.is_directed()).map(|&[from, to]| [to, from]));
        let degree = |node: u32, end: usize| arcs.iter().filter(|arc| arc[end] == node).count() as f64;
        let mean = |of: fn(f64, f64) -> f64| {
            arcs.iter().map(|&[i, j]| of(degree(i, 0), degree(j, 1))).sum::<f64>() / arcs.len() as f64
        };
        let (x, y) = (mean(|x, _| x), mean(|_, y| y));
        let pearson = (mean(|x, y| x * y) - x * y)
            / ((mean(|x, _| x * x) - x * x) * (mean(|_, y| y * y) - y * y)).sqrt();
        let clustering = |node: u32| {
            let closed =
                arcs.iter().filter(|arc| arc.iter().all(|&other| arcs.contains(&[node, other]))).count();
            closed as f64 / (degree(node, 0) * (degree(node, 0) - 1.0)).max(1.0)
        };
        let built = statistics(Specification::of_terms("Assortativity + LocalClustering"), &network).unwrap();
        let values = built.values(&Graph::new(&network, network.ties.clone(), &built.tracking));
        assert!((values[0] / network.tie_count() as f64 - pearson).abs() < 1e-12, "{values:?}, {pearson}");
        assert!(kind.is_directed() || (values[1] - (0..NODES).map(clustering).sum::<f64>()).abs() < 1e-12);
    }
}

#[test]
fn reciprocity_by_degree_weighs_each_mutual_pair_by_its_ends() {
    // The degrees are 5, 2, 2 and 1.
    let network = Network::from_ties(Kind::Directed, 4, [(0, 1), (1, 0), (0, 2), (2, 0), (0, 3)]).unwrap();
    let built = statistics(Specification::of_terms("ReciprocityByDegree"), &network).unwrap();
    let values = built.values(&Graph::new(&network, network.ties.clone(), &built.tracking));
    assert!((values[0] - (1.0 / 5.0 + 1.0 / 2.0)).abs() < 1e-12, "{values:?}");
}
