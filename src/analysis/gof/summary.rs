//! Every structural measure of one network.

use std::ops::Range;

use rand::seq::SliceRandom;

use super::degrees::{assortativity, clustering};
use super::measure::{Histogram, Measure};
use super::mixing::Groups;
use super::pairs::{Loopless, component_sizes, distances, shared_partners, two_paths};
use super::triads::Triads;
use crate::family::Generator;
use crate::graph::{BOTH, Kind, Network};

/// Sources are sampled where all of them would take more than this: in nodes and arcs passed by the
/// searches for distances, and in two-paths followed.
const SEARCH_WORK: usize = 120_000_000;
const PARTNER_WORK: usize = 10_000_000;
const LEAST_SOURCES: usize = 128;

/// Nodes to measure from, the same in every network.
struct Sources {
    nodes: Vec<u32>,
    sampled: Option<usize>,
    /// From how many of its ends each pair is met.
    ends: u64,
}

impl Sources {
    /// As many of the shuffled nodes as were asked for, or else this share of them.
    fn new(mut nodes: Vec<u32>, asked: Option<usize>, share: f64, kind: Kind) -> Self {
        let affordable = (share.min(1.0) * nodes.len() as f64) as usize;
        let count = asked.unwrap_or(affordable.max(LEAST_SOURCES).next_multiple_of(64));
        let sampled = (count < nodes.len()).then_some(count);
        nodes.truncate(count);
        nodes.sort_unstable();
        Self { nodes, sampled, ends: if sampled.is_some() || kind.is_directed() { 1 } else { 2 } }
    }

    fn pairs(&self, name: &str, wording: &'static str, mut met: Histogram) -> Measure {
        met.0.iter_mut().for_each(|count| *count /= self.ends);
        Measure { first: 1, sources: self.sampled, ..Measure::distribution(name, "pairs", wording, met) }
    }

    fn figures(&self, name: &str, figures: &[(&str, f64, f64, f64)]) -> Measure {
        Measure { sources: self.sampled, ..Measure::figures(name, figures) }
    }
}

/// Measures networks on the observed one's nodes, all in the same way.
pub(super) struct Summariser<'a> {
    groups: &'a [Groups],
    /// How many doublings of the degree the observed network spans.
    degree_classes: usize,
    for_distances: Sources,
    /// For each mode. A one-mode network has only the first.
    for_partners: [Sources; 2],
}

impl<'a> Summariser<'a> {
    pub fn new(
        observed: &Network,
        asked: Option<usize>,
        groups: &'a [Groups],
        mut random: Generator,
    ) -> Self {
        let (graph, kind, nodes) = (Loopless::new(observed), observed.kind, observed.nodes);
        let mut shuffled: Vec<u32> = (0..nodes).collect();
        shuffled.shuffle(&mut random);
        let first = kind.first_mode().unwrap_or(nodes);
        let for_partners = [0..first, first..nodes].map(|mode| {
            let nodes: Vec<u32> = shuffled.iter().copied().filter(|node| mode.contains(node)).collect();
            let share = PARTNER_WORK as f64 / two_paths(&graph, &nodes) as f64;
            Sources::new(nodes, asked, share, kind)
        });
        let searches =
            f64::from(nodes) * graph.degrees.iter().map(|arcs| f64::from(1 + arcs[0])).sum::<f64>();
        let for_distances = Sources::new(shuffled, asked, SEARCH_WORK as f64 / searches, kind);
        let doublings = Triads::of(&graph).around.iter().filter_map(|counts| counts[0].checked_ilog2()).max();
        let degree_classes = doublings.map_or(0, |last| last as usize + 1);
        Self { groups, degree_classes, for_partners, for_distances }
    }

    pub fn measure(&self, network: &Network) -> Vec<Measure> {
        let (graph, nodes, directed) = (Loopless::new(network), network.nodes, network.kind.is_directed());
        let (mut all, [sent, received]) = (vec![], [0, 1]);
        let degrees = |name, wording, nodes: Range<u32>, end: usize| {
            let degrees = nodes.map(|node| graph.degrees[node as usize][end]).collect();
            Measure::distribution(name, "nodes", wording, degrees)
        };
        let pairs = self.for_partners.each_ref().map(|sources| shared_partners(&graph, &sources.nodes));
        let ([in_first, in_second], [first_sources, second_sources]) = (pairs, &self.for_partners);
        let sharing = "pairs with {} shared partners";
        if let Some(first) = network.kind.first_mode() {
            let closed = ("share of three-paths closed", in_first.closed, in_first.three_paths, 4.0);
            all.push(degrees("first-mode degree", "first-mode nodes of degree {}", 0..first, sent));
            all.push(degrees("second-mode degree", "second-mode nodes of degree {}", first..nodes, sent));
            all.push(first_sources.pairs("first-mode shared partners", sharing, in_first.histogram));
            all.push(second_sources.pairs("second-mode shared partners", sharing, in_second.histogram));
            all.push(first_sources.figures("clustering", &[closed]));
        } else {
            if directed {
                all.push(degrees("in-degree", "nodes of in-degree {}", 0..nodes, received));
                all.push(degrees("out-degree", "nodes of out-degree {}", 0..nodes, sent));
            } else {
                all.push(degrees("degree", "nodes of degree {}", 0..nodes, sent));
            }
            let triads = Triads::of(&graph);
            let (partners, wording) = (triads.partners(directed), "ties with {} shared partners");
            all.push(Measure::distribution("edgewise shared partners", "ties", wording, partners));
            all.push(first_sources.pairs("dyadwise shared partners", sharing, in_first.histogram));
            let mutual = triads.around.iter().map(|counts| f64::from(counts[BOTH as usize])).sum();
            let returned = ("share of arcs returned", mutual, graph.ties.len() as f64, 2.0);
            all.extend(directed.then(|| Measure::figures("reciprocity", &[returned])));
            all.extend(clustering(&triads, self.degree_classes));
            all.push(triads.census(directed));
        }

        let (sizes, nodes) = (component_sizes(network), f64::from(nodes));
        let largest = ("share of nodes in it", sizes.iter().copied().max().unwrap_or(0).into(), nodes, 1.0);
        let wording = "the share of nodes in the largest component";
        all.push(Measure::components(&sizes, network.nodes));
        all.push(Measure { wording, ..Measure::figures("largest component", &[largest]) });

        let sources = &self.for_distances;
        let (pairs, total) = distances(&graph, &sources.nodes);
        let (connected, searches) = (pairs.0.iter().sum::<u64>() as f64, sources.nodes.len() as f64);
        let with_path = ("share of pairs with a path", connected, searches * (nodes - 1.0), 2.0);
        all.push(sources.pairs("geodesic distance", "pairs at distance {}", pairs));
        all.push(sources.figures("reach", &[with_path, ("mean distance", total, connected, 2.0)]));
        all.push(assortativity(&graph, network.tie_count()));
        all.extend(self.groups.iter().map(|groups| groups.mixing(&graph)));
        all
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::family::stream;

    fn values(network: &Network, name: &str) -> Vec<f64> {
        let measures = Summariser::new(network, None, &[], stream(1, 0)).measure(network);
        measures.into_iter().find(|measure| measure.name == name).unwrap().values
    }

    fn tally(values: impl Iterator<Item = usize>) -> Vec<f64> {
        let mut counts = vec![];
        for value in values {
            counts.resize(counts.len().max(value + 1), 0.0);
            counts[value] += 1.0;
        }
        counts
    }

    #[test]
    fn distances_from_several_batches_of_sources_are_those_of_a_path() {
        let path = Network::from_ties(Kind::Undirected, 600, (1..600).map(|node| (node - 1, node))).unwrap();
        let pairs = (0..600).flat_map(|a| (a + 1..600).map(move |b| b - a));
        let binned = pairs.collect::<Histogram>().0.into_iter().map(|count| count as f64);
        assert_eq!(values(&path, "geodesic distance"), binned.collect::<Vec<_>>());
    }

    /// One example of each type on nodes 0, 1 and 2, in the census's order.
    const EXAMPLES: [&str; 16] = [
        "",
        "01",
        "01 10",
        "10 12",
        "01 21",
        "01 12",
        "01 10 21",
        "01 10 12",
        "01 21 02",
        "01 12 20",
        "01 10 12 21",
        "10 12 02 20",
        "01 21 02 20",
        "01 12 02 20",
        "01 12 21 02 20",
        "01 10 12 21 02 20",
    ];

    proptest! {
        #[test]
        fn measures_equal_counts_over_all_pairs_and_triples(ties in prop::collection::vec((0..9u32, 0..9u32), 0..60)) {
            let network = Network::from_ties(Kind::Directed, 9, ties.clone()).unwrap();
            let has = |from: u32, to: u32| from != to && ties.contains(&(from, to));
            let pairs = || (0..9).flat_map(|a| (0..9).map(move |b| (a, b))).filter(|(a, b)| a != b);
            let partners = |(a, b)| (0..9).filter(|&via| has(a, via) && has(via, b)).count();
            prop_assert_eq!(values(&network, "edgewise shared partners"), tally(pairs().filter(|&(a, b)| has(a, b)).map(partners)));
            prop_assert_eq!(values(&network, "dyadwise shared partners"), tally(pairs().map(partners).filter(|&count| count > 0)));

            let graph = network.to_petgraph::<petgraph::Directed>();
            let from = |source| petgraph::algo::dijkstra(&graph, source, None, |_| 1).into_values();
            prop_assert_eq!(values(&network, "geodesic distance"), tally(graph.node_indices().flat_map(from).filter(|&length| length > 0)));

            let mut census = vec![0.0; 16];
            for (a, b, c) in pairs().flat_map(|(a, b)| (b + 1..9).map(move |c| (a, b, c))).filter(|(a, b, _)| a < b) {
                let fits = |example: &&str| [[a, b, c], [a, c, b], [b, a, c], [b, c, a], [c, a, b], [c, b, a]].iter().any(|order| {
                    (0..9).all(|k| has(order[k / 3], order[k % 3]) == example.contains(&format!("{}{}", k / 3, k % 3)))
                });
                census[EXAMPLES.iter().position(fits).unwrap()] += 1.0;
            }
            prop_assert_eq!(values(&network, "triad census"), census);
        }
    }
}
