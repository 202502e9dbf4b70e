//! All that comes from listing the triangles once: the triad census, clustering, and each tie's partners.
//!
//! Only triangles are listed. The open triads follow from each node's numbers of neighbours, and
//! those with one tied pair from the degrees of its ends.

use super::measure::{Histogram, Measure, Scale};
use crate::graph::{BOTH, IN, Network, OUT};

/// Davis and Leinhardt's types: the numbers of mutual, asymmetric and null pairs, and a letter.
const TYPES: [&str; 16] = [
    "003", "012", "102", "021D", "021U", "021C", "111D", "111U", "030T", "030C", "201", "120D", "120U",
    "120C", "210", "300",
];

/// A tied pair, kept by its end with fewer neighbours, which bounds every list by √(2·ties).
#[derive(Clone, Copy, Default)]
struct Link {
    to: u32,
    /// As that end sees it. An edge is `BOTH`.
    direction: u32,
    /// The two-paths along `OUT`, and along `IN`.
    partners: [u32; 2],
}

pub(super) struct Triads {
    /// By [`TYPES`].
    census: [i128; 16],
    /// Ties by their number of two-paths.
    pub partners: Histogram,
    /// With direction ignored: triangles, and two-paths whether closed or not.
    pub triangles: f64,
    pub two_paths: f64,
    /// Each node's number of neighbours, and its clustering coefficient.
    pub nodes: Vec<(u32, f64)>,
    pub returned_arcs: f64,
}

impl Triads {
    pub fn of(network: &Network) -> Self {
        let pairs = tied_pairs(network);
        // For each node, its neighbours by direction; index 0 holds their sum.
        let mut around = vec![[0u32; 4]; network.node_count()];
        for &(a, b, direction) in &pairs {
            for (node, direction) in [(a, direction), (b, reversed(direction))] {
                around[node as usize][direction as usize] += 1;
                around[node as usize][0] += 1;
            }
        }
        let (starts, mut links) = orient(&pairs, &around);
        let (shapes, at_node) = list_triangles(&starts, &mut links);

        let ways = if network.kind.is_directed() { &[OUT, IN][..] } else { &[OUT] };
        let partners = links.iter().flat_map(|link| {
            ways.iter()
                .filter(|&way| link.direction & way != 0)
                .map(|&way| link.partners[usize::from(way == IN)])
        });
        let wedges = || around.iter().map(|counts| choose_two(counts[0]) as f64);
        Self {
            census: census(&pairs, &around, &shapes),
            partners: partners.collect(),
            triangles: shapes.iter().sum::<u64>() as f64,
            two_paths: wedges().sum(),
            nodes: (around.iter().zip(wedges()).zip(at_node))
                .map(|((counts, wedges), closed)| (counts[0], closed as f64 / wedges.max(1.0)))
                .collect(),
            returned_arcs: around.iter().map(|counts| f64::from(counts[BOTH as usize])).sum(),
        }
    }

    /// Only the connected triads count in the distance: the others swamp them more as a network grows.
    pub fn census(&self, directed: bool) -> Measure {
        let by_edges = [("no edge", "003"), ("one edge", "102"), ("two-path", "201"), ("triangle", "300")];
        let named = if directed { TYPES.map(|name| (name, name)).to_vec() } else { by_edges.to_vec() };
        Measure {
            wording: "{} triads",
            labels: named.iter().map(|&(label, _)| label.into()).collect(),
            values: named.iter().map(|(_, name)| self.census[type_index(name)] as f64).collect(),
            weights: named.iter().map(|(_, name)| f64::from(type_index(name) > type_index("102"))).collect(),
            ..Measure::new("triad census", Scale::Census, "triads")
        }
    }
}

/// As the other end sees it; a mutual pair stays mutual.
fn reversed(direction: u32) -> u32 {
    (direction & OUT) << 1 | direction >> 1
}

fn type_index(name: &str) -> usize {
    TYPES.iter().position(|&known| known == name).unwrap_or(0)
}

fn choose_two(count: u32) -> i128 {
    i128::from(count) * (i128::from(count) - 1) / 2
}

/// Each tied pair once, with its direction from the first node.
fn tied_pairs(network: &Network) -> Vec<(u32, u32, u32)> {
    let forward = if network.kind.is_directed() { OUT } else { BOTH };
    let pair = |(from, to)| if from < to { (from, to, forward) } else { (to, from, IN) };
    let mut pairs: Vec<_> = network.ties().filter(|(from, to)| from != to).map(pair).collect();
    pairs.sort_unstable_by_key(|&(a, b, _)| u64::from(a) << 32 | u64::from(b));
    pairs.dedup_by(|later, kept| {
        let same = (later.0, later.1) == (kept.0, kept.1);
        kept.2 |= if same { later.2 } else { 0 };
        same
    });
    pairs
}

/// Where each node's links start, and the links.
fn orient(pairs: &[(u32, u32, u32)], around: &[[u32; 4]]) -> (Vec<usize>, Vec<Link>) {
    let upward = |&(a, b, direction): &(u32, u32, u32)| match around[a as usize][0] <= around[b as usize][0] {
        true => (a as usize, b, direction),
        false => (b as usize, a, reversed(direction)),
    };
    let mut starts = vec![0; around.len() + 1];
    pairs.iter().for_each(|pair| starts[upward(pair).0] += 1);
    (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
    let mut links = vec![Link::default(); pairs.len()];
    for (from, to, direction) in pairs.iter().map(upward) {
        starts[from] -= 1;
        links[starts[from]] = Link { to, direction, partners: [0; 2] };
    }
    (starts, links)
}

/// Fills in the links' partners. Returns the triangles by their directions, and by node.
fn list_triangles(starts: &[usize], links: &mut [Link]) -> ([u64; 64], Vec<u64>) {
    let nodes = starts.len() - 1;
    let (mut shapes, mut at_node) = ([0; 64], vec![0; nodes]);
    // For each node that `a` links to, one more than that link's index in `a`'s list.
    let mut marks = vec![0u32; nodes];
    for a in 0..nodes {
        let own = starts[a]..starts[a + 1];
        links[own.clone()].iter().zip(1..).for_each(|(link, mark)| marks[link.to as usize] = mark);
        for ab in own.clone() {
            let b = links[ab].to as usize;
            for bc in starts[b]..starts[b + 1] {
                let c = links[bc].to as usize;
                if marks[c] == 0 {
                    continue;
                }
                let ac = own.start + marks[c] as usize - 1;
                let [x, y, z] = [ab, bc, ac].map(|link| links[link].direction);
                shapes[(x | y << 2 | z << 4) as usize] += 1;
                [a, b, c].into_iter().for_each(|node| at_node[node] += 1);
                for (link, detour) in [(ab, z & reversed(y)), (bc, reversed(x) & z), (ac, x & y)] {
                    links[link].partners[0] += u32::from(detour & OUT != 0);
                    links[link].partners[1] += u32::from(detour & IN != 0);
                }
            }
        }
        links[own].iter().for_each(|link| marks[link.to as usize] = 0);
    }
    (shapes, at_node)
}

/// The type of two ties that meet at a node, by their directions from it.
fn open_type([first, second]: [u32; 2]) -> usize {
    type_index(match (first.min(second), first.max(second)) {
        (OUT, OUT) => "021D",
        (IN, IN) => "021U",
        (OUT, IN) => "021C",
        (IN, BOTH) => "111D",
        (OUT, BOTH) => "111U",
        _ => "201",
    })
}

/// The type of a triangle, by the directions from each of its corners.
fn closed_type(corners: [[u32; 2]; 3]) -> usize {
    let one_way: Vec<[u32; 2]> = corners.into_iter().filter(|corner| !corner.contains(&BOTH)).collect();
    type_index(match one_way[..] {
        [[OUT, OUT]] => "120D",
        [[IN, IN]] => "120U",
        [_] => "120C",
        [] if corners == [[BOTH; 2]; 3] => "300",
        [] => "210",
        _ if one_way.contains(&[OUT, OUT]) => "030T",
        _ => "030C",
    })
}

fn census(pairs: &[(u32, u32, u32)], around: &[[u32; 4]], shapes: &[u64; 64]) -> [i128; 16] {
    let (mut census, nodes) = ([0; 16], around.len() as i128);
    let lone = [type_index("012"), type_index("102")];
    let lone_type = |direction: u32| lone[usize::from(direction == BOTH)];
    for &(a, b, direction) in pairs {
        census[lone_type(direction)] += nodes - i128::from(around[a as usize][0] + around[b as usize][0]);
    }
    for [first, second] in [[OUT, OUT], [IN, IN], [BOTH, BOTH], [OUT, IN], [OUT, BOTH], [IN, BOTH]] {
        let wedges = |counts: &[u32; 4]| match [first, second].map(|direction| counts[direction as usize]) {
            [count, _] if first == second => choose_two(count),
            [some, others] => i128::from(some) * i128::from(others),
        };
        census[open_type([first, second])] += around.iter().map(wedges).sum::<i128>();
    }
    for (shape, &count) in (0..).zip(shapes).filter(|&(_, &count)| count > 0) {
        let ([x, y, z], count) = ([0, 2, 4].map(|shift| shape >> shift & BOTH), i128::from(count));
        let corners = [[x, z], [reversed(x), y], [reversed(y), reversed(z)]];
        census[closed_type(corners)] += count;
        // Each corner was taken for an open triad, and each side's common neighbour was left out twice.
        corners.into_iter().for_each(|corner| census[open_type(corner)] -= count);
        [x, y, z].into_iter().for_each(|direction| census[lone_type(direction)] += count);
    }
    census[0] = nodes * (nodes - 1) * (nodes - 2) / 6 - census.iter().sum::<i128>();
    census
}
