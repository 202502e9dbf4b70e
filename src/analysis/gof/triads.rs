//! All that comes from the common neighbours of tied pairs: the triad census, clustering, and each tie's partners.
//!
//! Only triangles are listed. The other triads of a tied pair follow from its ends' numbers of neighbours.

use super::measure::{Histogram, Measure, Scale};
use crate::graph::{BOTH, Graph, IN, OUT, Shape, Shared, node_of};
use crate::terms::{TRIAD_TYPES, triad_type};

/// The types of triad that an undirected network has, by their places in [`TRIAD_TYPES`].
const BY_EDGES: [(usize, &str); 4] = [(0, "no edge"), (2, "one edge"), (10, "two-path"), (15, "triangle")];
/// The types before this one leave a node alone.
const FIRST_CONNECTED: usize = 3;

pub(super) struct Triads {
    /// By a triad's arcs, as [`triad_type`] takes them: how often it was seen from a tied pair.
    sightings: [i64; 64],
    /// Ties by their number of two-paths.
    pub partners: Histogram,
    /// For each node, the ordered pairs of its neighbours that are tied either way.
    pub closed: Vec<f64>,
    pub returned_arcs: f64,
}

impl Triads {
    pub fn of(graph: &Graph) -> Self {
        let (nodes, mut scratch) = (graph.nodes().len(), Default::default());
        let (mut sightings, mut partners, mut closed) = ([0; 64], Histogram::default(), vec![0.0; nodes]);
        let around: Vec<[i64; 4]> = graph.nodes().map(|node| by_direction(graph, node)).collect();
        let mut count = |x: usize, tie: u32, shared: &[Shared]| {
            let (y, forth) = (node_of(tie) as usize, tie & BOTH);
            let back = (forth & OUT) << 1 | forth >> 1;
            let mut see = |[from_x, from_y]: Shared, triads: i64| {
                sightings[(forth | (from_x & BOTH) << 2 | (from_y & BOTH) << 4) as usize] += triads;
            };
            // First as if the pair had no neighbour in common.
            see([0, 0], nodes as i64 - around[x][0] - around[y][0] + shared.len() as i64);
            for way in [OUT, IN, BOTH] {
                see([way, 0], around[x][way as usize] - i64::from(way == forth));
                see([0, way], around[y][way as usize] - i64::from(way == back));
            }
            for &[from_x, from_y] in shared {
                see([from_x, from_y], 1);
                see([from_x, 0], -1);
                see([0, from_y], -1);
            }
            [x, y].into_iter().for_each(|end| closed[end] += shared.len() as f64);
            if forth & OUT != 0 {
                partners.add(Shape::PATH.count(shared).into(), 1);
            }
            if forth & IN != 0 && graph.kind().is_directed() {
                partners.add(Shape::CYCLE.count(shared).into(), 1);
            }
        };
        for x in graph.nodes() {
            graph
                .for_each_shorter_neighbour(x, &mut scratch, |_, tie, shared| count(x as usize, tie, shared));
        }
        let returned_arcs = around.iter().map(|counts| counts[BOTH as usize] as f64).sum();
        Self { sightings, partners, closed, returned_arcs }
    }

    /// Only the connected triads count in the distance: the others swamp them more as a network grows.
    pub fn census(&self, directed: bool) -> Measure {
        // A triad is seen from each of its tied pairs, so each sighting is a whole, a half or a third of one.
        let (mut sixths, nodes) = ([0i128; 16], self.closed.len() as i128);
        for (arcs, &sightings) in self.sightings.iter().enumerate().skip(1) {
            let tied_pairs = (0..3).filter(|pair| arcs >> (2 * pair) & 3 != 0).count() as i128;
            sixths[triad_type(arcs)] += 6 * i128::from(sightings) / tied_pairs;
        }
        sixths[0] = nodes * (nodes - 1) * (nodes - 2) - sixths.iter().sum::<i128>();
        let types = if directed { TRIAD_TYPES.into_iter().enumerate().collect() } else { BY_EDGES.to_vec() };
        let rows = types.iter().map(|&(index, label)| (label.into(), (sixths[index] / 6) as f64));
        let weights = types.iter().map(|&(index, _)| f64::from(index >= FIRST_CONNECTED)).collect();
        let census = Measure::labelled("triad census", Scale::Census, rows);
        Measure { counts: Some("triads"), wording: "{} triads", weights, ..census }
    }
}

/// A node's neighbours in each direction; index 0 holds their sum.
fn by_direction(graph: &Graph, node: u32) -> [i64; 4] {
    let row = graph.row(node);
    let [all, sent, received] = [row.len() as i64, row.out_degree.into(), row.in_degree.into()];
    [all, all - received, all - sent, sent + received - all]
}
