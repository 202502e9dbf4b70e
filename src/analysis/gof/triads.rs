//! All that comes from listing the triangles once: the triad census, clustering, and each tie's partners.
//!
//! Only triangles are listed. The other triads of a tied pair follow from its ends' numbers of neighbours.

use super::measure::{Histogram, Measure, Scale};
use super::pairs::Loopless;
use crate::graph::{BOTH, IN, OUT, node_of};
use crate::terms::{TRIAD_TYPES, triad_type};

/// The types of triad that an undirected network has, by their places in [`TRIAD_TYPES`].
const BY_EDGES: [(usize, &str); 4] = [(0, "no edge"), (2, "one edge"), (10, "two-path"), (15, "triangle")];
/// The types before this one leave a node alone.
const FIRST_CONNECTED: usize = 3;

/// A tied pair: its end of lower degree, and that end's entry for the other. So no node has many links.
type Link = [u32; 2];

pub(super) struct Triads {
    links: Vec<Link>,
    /// For each link, the two-paths along `OUT` and along `IN`.
    partners: Vec<[u32; 2]>,
    /// Triangles by the directions of their links ab, bc and ac.
    shapes: [i64; 64],
    /// For each node, its neighbours by direction; index 0 holds their sum.
    pub around: Vec<[u32; 4]>,
    /// For each node, its triangles.
    pub closed: Vec<u64>,
}

impl Triads {
    pub fn of(network: &Loopless) -> Self {
        let (links, nodes) = (links(network), network.degrees.len());
        let (mut around, mut starts) = (vec![[0; 4]; nodes], vec![0; nodes + 1]);
        for &[a, entry] in &links {
            starts[a as usize + 1] += 1;
            for (end, direction) in [(a, entry & BOTH), (node_of(entry), back(entry))] {
                around[end as usize][direction as usize] += 1;
                around[end as usize][0] += 1;
            }
        }
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);

        let (mut partners, mut shapes, mut closed) = (vec![[0; 2]; links.len()], [0; 64], vec![0; nodes]);
        let end = |link: usize| node_of(links[link][1]) as usize;
        // For each node that `a` links to, one more than that link's index in `a`'s list.
        let mut marks = vec![0u32; nodes];
        for (a, own) in starts.windows(2).map(|own| own[0]..own[1]).enumerate() {
            own.clone().zip(1..).for_each(|(link, mark)| marks[end(link)] = mark);
            for (ab, b) in own.clone().map(|ab| (ab, end(ab))) {
                for bc in (starts[b]..starts[b + 1]).filter(|&bc| marks[end(bc)] != 0) {
                    let ac = own.start + marks[end(bc)] as usize - 1;
                    let [x, y, z] = [ab, bc, ac].map(|link| links[link][1] & BOTH);
                    shapes[(x | y << 2 | z << 4) as usize] += 1;
                    [a, b, end(bc)].into_iter().for_each(|node| closed[node] += 1);
                    for (link, detour) in [(ab, z & back(y)), (bc, back(x) & z), (ac, x & y)] {
                        partners[link][0] += u32::from(detour & OUT != 0);
                        partners[link][1] += u32::from(detour & IN != 0);
                    }
                }
            }
            own.for_each(|link| marks[end(link)] = 0);
        }
        Self { links, partners, shapes, around, closed }
    }

    /// Ties by their number of two-paths.
    pub fn partners(&self, directed: bool) -> Histogram {
        let links = || self.links.iter().zip(&self.partners);
        let along = links().filter(|(link, _)| link[1] & OUT != 0).map(|(_, paths)| paths[0]);
        let against = links().filter(|(link, _)| directed && link[1] & IN != 0).map(|(_, paths)| paths[1]);
        along.chain(against).collect()
    }

    /// Only the connected triads count in the distance: the others swamp them more as a network grows.
    pub fn census(&self, directed: bool) -> Measure {
        // A triad is seen from each of its tied pairs, so each sighting is a whole, a half or a third of one.
        let (mut sixths, nodes) = ([0i128; 16], self.around.len() as i128);
        for (arcs, sightings) in self.sightings().into_iter().enumerate().skip(1) {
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

    /// How often a tied pair has a third node, by the arcs of the three as [`triad_type`] takes them.
    fn sightings(&self) -> [i64; 64] {
        let mut sightings = [0; 64];
        let mut see = |pair: u32, [from_a, from_b]: [u32; 2], times: i64| {
            sightings[(pair & BOTH | from_a << 2 | from_b << 4) as usize] += times;
        };
        // First as if no pair had a neighbour in common.
        for &[a, pair] in &self.links {
            let [of_a, of_b] = [a, node_of(pair)].map(|end| self.around[end as usize].map(i64::from));
            see(pair, [0, 0], self.around.len() as i64 - of_a[0] - of_b[0]);
            for way in [OUT, IN, BOTH] {
                see(pair, [way, 0], of_a[way as usize] - i64::from(way == pair & BOTH));
                see(pair, [0, way], of_b[way as usize] - i64::from(way == back(pair)));
            }
        }
        for (shape, count) in (0..).zip(self.shapes) {
            let [x, y, z] = [0, 2, 4].map(|shift| shape >> shift & BOTH);
            for (pair, a, b) in [(x, z, y), (y, back(x), back(z)), (z, x, back(y))] {
                [[a, b], [0, 0]].into_iter().for_each(|third| see(pair, third, count));
                [[a, 0], [0, b]].into_iter().for_each(|third| see(pair, third, -count));
            }
        }
        sightings
    }
}

/// An entry's direction as the other end sees it; a mutual pair stays mutual.
fn back(entry: u32) -> u32 {
    (entry & OUT) << 1 | (entry & IN) >> 1
}

/// In order.
fn links(network: &Loopless) -> Vec<Link> {
    let rank = |node: u32| (network.degrees[node as usize].iter().sum::<u32>(), node);
    let way = if network.kind.is_directed() { OUT } else { BOTH };
    let link =
        |&[a, b]: &[u32; 2]| if rank(a) < rank(b) { [a, b << 2 | way] } else { [b, a << 2 | back(way)] };
    let mut links: Vec<Link> = network.ties.iter().map(link).collect();
    links.sort_unstable_by_key(|&[a, entry]| u64::from(a) << 32 | u64::from(entry));
    links.dedup_by(|later, kept| {
        let is_same_pair = (later[0], node_of(later[1])) == (kept[0], node_of(kept[1]));
        kept[1] |= if is_same_pair { later[1] } else { 0 };
        is_same_pair
    });
    links
}
