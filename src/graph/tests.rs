//! A graph whose hubs swell and shrink, against a plain set of its ties.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};

use super::*;

const NODES: u32 = 2000;
const HUBS: u32 = 3;

fn assert_matches(graph: &Graph, ties: &BTreeSet<Tie>) {
    let has = |from: u32, to: u32| from != to && ties.contains(&graph.kind().tie(from, to));
    let partners = |x: u32, y: u32| (0..NODES).filter(|&v| has(x, v) && has(v, y)).count() as u32;
    assert_eq!(graph.ties().iter().copied().collect::<BTreeSet<_>>(), *ties);
    for (slot, &[from, to]) in graph.ties().iter().enumerate() {
        assert_eq!(graph.slot(from, to), Some(slot));
        if slot % 64 == 0 || from.max(to) < HUBS {
            assert_eq!(graph.partners(0, slot), partners(from, to));
        }
    }
    for hub in 0..HUBS {
        let (view, nodes) = (View::of(graph), || 0..NODES);
        assert!(view.successors(hub).eq(nodes().filter(|&node| has(hub, node))));
        assert!(view.predecessors(hub).eq(nodes().filter(|&node| has(node, hub))));
        assert!(nodes().all(|node| graph.has(hub, node) == has(hub, node)));
        for other in (0..NODES).step_by(50).chain(0..HUBS).filter(|&other| other != hub) {
            assert_eq!(graph.count_partners(Shape::PATH, hub, other), partners(hub, other));
        }
    }
}

#[test]
fn rows_stay_right_as_they_are_hashed_and_sorted_again() {
    for kind in [Kind::Directed, Kind::Undirected] {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let network = Network::from_valid_ties(kind, NODES, false, vec![]);
        let tracking = Tracking { shapes: vec![Shape::PATH], ..Tracking::default() };
        let (mut graph, mut ties) = (Graph::new(&network, vec![], &tracking), BTreeSet::new());
        let (mut nearby, mut hashed) = (graph.blank_nearby(), vec![]);
        for density in [0.7, 0.3, 0.01, 0.5] {
            for _ in 0..40_000 {
                let [hub, node] = [HUBS, NODES].map(|bound| random.random_range(0..bound));
                let tie = if random.random() { kind.tie(hub, node) } else { kind.tie(node, hub) };
                if hub != node && random.random_bool(density) != ties.contains(&tie) {
                    graph.look_around(tie, &mut nearby);
                    match ties.take(&tie) {
                        Some(_) => graph.remove(tie, graph.slot(tie[0], tie[1]).unwrap(), &nearby),
                        None => {
                            ties.insert(tie);
                            graph.add(tie, &nearby);
                        }
                    }
                }
            }
            let mut restored = Graph::new(&network, graph.ties().to_vec(), &tracking);
            restored.order_rows(&mut graph.row_orders().into_iter()).unwrap();
            assert!(graph.nodes().all(|node| graph.row(node).entries() == restored.row(node).entries()));
            [&graph, &restored].into_iter().for_each(|graph| assert_matches(graph, &ties));
            hashed.push(graph.row(0).is_hashed());
        }
        assert_eq!(hashed, [true, true, false, true]);
    }
}
