//! Every structural measure of one network.

use rand::seq::SliceRandom;

use super::degrees::{assortativity, clustering_by_degree};
use super::measure::Measure;
use super::mixing::Groups;
use super::pairs::{Arcs, arcs, component_sizes, distances, shared_partners, two_paths};
use super::triads::Triads;
use crate::family::Generator;
use crate::graph::{Kind, Network};

/// Sources are sampled where all of them would take more than this: in nodes and arcs passed by the
/// searches for distances, and in two-paths followed.
const SEARCH_WORK: usize = 120_000_000;
const PARTNER_WORK: usize = 10_000_000;
const LEAST_SOURCES: usize = 128;

/// Nodes to measure from, the same in every network.
struct Sources {
    nodes: Vec<u32>,
    sampled: Option<usize>,
}

impl Sources {
    /// As many of the shuffled nodes as were asked for, or else this share of them.
    fn new(mut nodes: Vec<u32>, asked: Option<usize>, share: f64) -> Self {
        let affordable = (share.min(1.0) * nodes.len() as f64) as usize;
        let count = asked.unwrap_or(affordable.max(LEAST_SOURCES).next_multiple_of(64));
        let sampled = (count < nodes.len()).then_some(count);
        nodes.truncate(count);
        nodes.sort_unstable();
        Self { nodes, sampled }
    }
}

/// Measures networks on the observed one's nodes, all in the same way.
pub(super) struct Summariser<'a> {
    groups: &'a [Groups],
    /// How many doublings of the degree the observed network spans.
    degree_classes: usize,
    for_distances: Sources,
    /// For each mode.
    for_partners: Vec<Sources>,
}

impl<'a> Summariser<'a> {
    pub fn new(
        observed: &Network,
        sources: Option<usize>,
        groups: &'a [Groups],
        mut generator: Generator,
    ) -> Self {
        let arcs = arcs(observed);
        let mut shuffled: Vec<u32> = (0..observed.nodes).collect();
        shuffled.shuffle(&mut generator);
        let modes = match observed.kind.first_mode() {
            Some(first) => vec![0..first, first..observed.nodes],
            None => std::iter::once(0..observed.nodes).collect(),
        };
        let in_mode = |mode: std::ops::Range<u32>| {
            let nodes: Vec<u32> = shuffled.iter().copied().filter(|node| mode.contains(node)).collect();
            let share = PARTNER_WORK as f64 / two_paths(&arcs, &nodes) as f64;
            Sources::new(nodes, sources, share)
        };
        let for_partners = modes.into_iter().map(in_mode).collect();
        let searches = arcs.node_count() as f64 * (arcs.node_count() + arcs.edge_count()) as f64;
        let for_distances = Sources::new(shuffled, sources, SEARCH_WORK as f64 / searches);
        let most_neighbours = match observed.kind {
            Kind::TwoMode(_) => None,
            _ => Triads::of(observed).nodes.iter().map(|node| node.0).max(),
        };
        let degree_classes = most_neighbours.and_then(u32::checked_ilog2).map_or(0, |last| last as usize + 1);
        Self { groups, degree_classes, for_partners, for_distances }
    }

    pub fn measure(&self, network: &Network) -> Vec<Measure> {
        let arcs = arcs(network);
        let mut measures = match network.kind {
            Kind::TwoMode(first) => self.two_mode(&arcs, first),
            _ => self.one_mode(network, &arcs),
        };
        let sizes = component_sizes(network);
        let largest = f64::from(sizes.iter().copied().max().unwrap_or(0));
        let nodes = f64::from(network.nodes);

        let Sources { nodes: sources, sampled } = &self.for_distances;
        let mut found = distances(&arcs, sources);
        if sampled.is_none() && !network.kind.is_directed() {
            found.histogram.halve();
        }
        let (connected, searches) = (found.connected as f64, sources.len() as f64);
        let reach = [
            ("share of pairs with a path", connected, searches * (nodes - 1.0), 2.0),
            ("mean distance", found.total, connected, 2.0),
        ];
        let by_distance =
            Measure::distribution("geodesic distance", "pairs", "pairs at distance {}", 1, found.histogram);
        measures.extend([
            Measure::components(&sizes, network.nodes),
            Measure {
                wording: "the share of nodes in the largest component",
                ..Measure::figures("largest component", &[("share of nodes in it", largest, nodes, 1.0)])
            },
            Measure { sources: *sampled, ..by_distance },
            Measure { sources: *sampled, ..Measure::figures("reach", &reach) },
            assortativity(network),
        ]);
        measures.extend(self.groups.iter().map(|groups| groups.mixing(network)));
        measures
    }

    fn one_mode(&self, network: &Network, arcs: &Arcs) -> Vec<Measure> {
        let (directed, triads) = (network.kind.is_directed(), Triads::of(network));
        let (mut measures, mut words) = (vec![], ["degree", "nodes of degree {}"]);
        if directed {
            let mut in_degrees = vec![0; network.node_count()];
            network.ties().filter(|(from, to)| from != to).for_each(|(_, to)| in_degrees[to as usize] += 1);
            measures.push(by_degree(["in-degree", "nodes of in-degree {}"], in_degrees.into_iter()));
            words = ["out-degree", "nodes of out-degree {}"];
        }
        measures.push(by_degree(words, degrees(arcs, 0..network.nodes)));
        let (census, wording) = (triads.census(directed), "ties with {} shared partners");
        measures.push(Measure::distribution("edgewise shared partners", "ties", wording, 0, triads.partners));
        measures.push(self.partners("dyadwise shared partners", arcs, 0, directed).0);
        if directed {
            let returned = ("share of arcs returned", triads.returned_arcs, arcs.edge_count() as f64, 2.0);
            measures.push(Measure::figures("reciprocity", &[returned]));
        }
        let centres = triads.nodes.iter().filter(|node| node.0 >= 2).count() as f64;
        let clustering = [
            ("transitivity", 3.0 * triads.triangles, triads.two_paths, 3.0),
            ("mean local clustering", triads.nodes.iter().map(|node| node.1).sum(), centres, 1.0),
        ];
        let curve = clustering_by_degree(&triads.nodes, self.degree_classes);
        measures.extend([Measure::figures("clustering", &clustering), curve, census]);
        measures
    }

    fn two_mode(&self, arcs: &Arcs, first: u32) -> Vec<Measure> {
        let (in_first, [closed, three_paths]) = self.partners("first-mode shared partners", arcs, 0, false);
        let clustering =
            Measure::figures("clustering", &[("share of three-paths closed", closed, three_paths, 4.0)]);
        let clustering = Measure { sources: in_first.sources, ..clustering };
        let modes = [0..first, first..arcs.node_count() as u32];
        let [of_first, of_second] = modes.map(|nodes| degrees(arcs, nodes));
        vec![
            by_degree(["first-mode degree", "first-mode nodes of degree {}"], of_first),
            by_degree(["second-mode degree", "second-mode nodes of degree {}"], of_second),
            in_first,
            self.partners("second-mode shared partners", arcs, 1, false).0,
            clustering,
        ]
    }

    /// Beside the measure come the closed three-paths and all three-paths.
    fn partners(&self, name: &'static str, arcs: &Arcs, mode: usize, directed: bool) -> (Measure, [f64; 2]) {
        let Sources { nodes, sampled } = &self.for_partners[mode];
        let mut found = shared_partners(arcs, nodes);
        if sampled.is_none() && !directed {
            found.histogram.halve();
        }
        let measure = Measure {
            sources: *sampled,
            ..Measure::distribution(name, "pairs", "pairs with {} shared partners", 1, found.histogram)
        };
        (measure, [found.closed, found.three_paths])
    }
}

fn degrees(arcs: &Arcs, nodes: std::ops::Range<u32>) -> impl Iterator<Item = u32> {
    nodes.map(|node| arcs.out_degree(node) as u32)
}

fn by_degree([name, wording]: [&'static str; 2], degrees: impl Iterator<Item = u32>) -> Measure {
    Measure::distribution(name, "nodes", wording, 0, degrees.collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::analysis::gof::measure::Histogram;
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
