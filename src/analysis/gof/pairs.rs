//! What is measured over pairs of nodes: distances, shared partners and components.

use petgraph::csr::Csr;
use petgraph::unionfind::UnionFind;

use super::measure::Histogram;
use crate::graph::Network;

/// Each node's successors. An edge is an arc in each direction.
pub(super) type Arcs = Csr<(), ()>;

pub(super) fn arcs(network: &Network) -> Arcs {
    let mut list: Vec<(u32, u32)> = network.ties().filter(|(from, to)| from != to).collect();
    if !network.kind.is_directed() {
        list.extend(network.ties().filter(|(from, to)| from != to).map(|(from, to)| (to, from)));
        list.sort_unstable_by_key(|&(from, to)| u64::from(from) << 32 | u64::from(to));
    }
    let mut arcs = Arcs::from_sorted_edges(&list).expect("a network's ties are sorted and distinct");
    while arcs.node_count() < network.node_count() {
        arcs.add_node(());
    }
    arcs
}

#[derive(Default)]
pub(super) struct Distances {
    pub histogram: Histogram,
    /// The number of pairs with a path, and the sum of their distances.
    pub connected: u64,
    pub total: f64,
}

/// Breadth-first search from 64 sources at once, each with its own bit.
pub(super) fn distances(arcs: &Arcs, sources: &[u32]) -> Distances {
    let mut found = Distances::default();
    let (mut seen, mut arriving) = (vec![0u64; arcs.node_count()], vec![0u64; arcs.node_count()]);
    let mut touched = vec![];
    for batch in sources.chunks(64) {
        let mut frontier: Vec<(u32, u64)> =
            batch.iter().zip(0..).map(|(&node, bit)| (node, 1 << bit)).collect();
        seen.fill(0);
        frontier.iter().for_each(|&(node, bit)| seen[node as usize] = bit);
        for distance in 1u64.. {
            for (node, bits) in frontier.drain(..) {
                for &next in arcs.neighbors_slice(node) {
                    if arriving[next as usize] == 0 {
                        touched.push(next);
                    }
                    arriving[next as usize] |= bits;
                }
            }
            let mut reached = 0;
            for node in touched.drain(..) {
                let new = std::mem::take(&mut arriving[node as usize]) & !seen[node as usize];
                if new != 0 {
                    seen[node as usize] |= new;
                    reached += u64::from(new.count_ones());
                    frontier.push((node, new));
                }
            }
            if reached == 0 {
                break;
            }
            found.histogram.add(distance, reached);
            found.connected += reached;
            found.total += (distance * reached) as f64;
        }
    }
    found
}

#[derive(Default)]
pub(super) struct Partners {
    /// Pairs by their number of two-paths.
    pub histogram: Histogram,
    /// In a two-mode network: the three-paths from the sources, and those that a tie closes.
    pub three_paths: f64,
    pub closed: f64,
}

pub(super) fn shared_partners(arcs: &Arcs, sources: &[u32]) -> Partners {
    let mut found = Partners::default();
    let (mut paths, mut ends) = (vec![0u32; arcs.node_count()], vec![]);
    for &source in sources {
        for &end in arcs.neighbors_slice(source).iter().flat_map(|&middle| arcs.neighbors_slice(middle)) {
            if paths[end as usize] == 0 {
                ends.push(end);
            }
            paths[end as usize] += 1;
        }
        for end in ends.drain(..) {
            let shared = std::mem::take(&mut paths[end as usize]);
            if end != source {
                found.histogram.add(shared.into(), 1);
                found.three_paths += f64::from(shared) * (arcs.out_degree(end) as f64 - 1.0);
                found.closed += f64::from(shared) * f64::from(shared - 1);
            }
        }
    }
    found
}

/// The work that [`shared_partners`] would do from all these nodes.
pub(super) fn two_paths(arcs: &Arcs, sources: &[u32]) -> usize {
    sources.iter().flat_map(|&node| arcs.neighbors_slice(node)).map(|&middle| arcs.out_degree(middle)).sum()
}

/// Direction is ignored.
pub(super) fn component_sizes(network: &Network) -> Vec<u32> {
    let mut components = UnionFind::<u32>::new(network.node_count());
    for (from, to) in network.ties() {
        components.union(from, to);
    }
    let mut sizes = vec![0; network.node_count()];
    components.into_labeling().into_iter().for_each(|root| sizes[root as usize] += 1);
    sizes.retain(|&size| size > 0);
    sizes
}
