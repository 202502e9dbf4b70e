//! What is measured over pairs of nodes: distances, shared partners and components.

use petgraph::unionfind::UnionFind;

use super::measure::Histogram;
use crate::graph::{Kind, Lists, Network, Tie};

/// A network without its loops, in the forms that the measures read.
pub(super) struct Loopless {
    pub kind: Kind,
    pub ties: Vec<Tie>,
    /// Each node's successors. An edge is an arc in each direction.
    arcs: Lists,
    /// Each node's arcs, out and in.
    pub degrees: Vec<[u32; 2]>,
}

impl Loopless {
    pub fn new(network: &Network) -> Self {
        let ties: Vec<Tie> = network.ties.iter().copied().filter(|[from, to]| from != to).collect();
        let returned = ties.iter().filter(|_| !network.kind.is_directed()).map(|&[from, to]| [to, from]);
        let arcs = Lists::new(ties.iter().copied().chain(returned));
        let mut degrees: Vec<_> = (0..network.nodes).map(|node| [arcs.get(node).len() as u32, 0]).collect();
        arcs.nodes().iter().for_each(|&to| degrees[to as usize][1] += 1);
        Self { kind: network.kind, ties, arcs, degrees }
    }
}

/// A bit for each source of one search.
type Marks = [u64; 4];
const UNMARKED: Marks = [0; 4];

/// The pairs at each distance, and the sum of their distances, by breadth-first search from 256 sources at once.
pub(super) fn distances(network: &Loopless, sources: &[u32]) -> (Histogram, f64) {
    let (mut pairs, mut total, nodes) = (Histogram::default(), 0.0, network.degrees.len());
    let (mut seen, mut arriving) = (vec![UNMARKED; nodes], vec![UNMARKED; nodes]);
    let (mut is_touched, mut touched) = (vec![false; nodes], vec![0; nodes + 1]);
    for batch in sources.chunks(8 * size_of::<Marks>()) {
        seen.fill(UNMARKED);
        batch.iter().enumerate().for_each(|(bit, &node)| seen[node as usize][bit / 64] = 1 << (bit % 64));
        let mut frontier: Vec<(u32, Marks)> = batch.iter().map(|&node| (node, seen[node as usize])).collect();
        for distance in 1u64.. {
            let (mut count, mut reached) = (0, 0);
            for (node, marks) in frontier.drain(..) {
                // No processor could predict which nodes are touched for the first time, so nothing branches on it.
                for &next in network.arcs.get(node) {
                    touched[count] = next;
                    count += usize::from(!std::mem::replace(&mut is_touched[next as usize], true));
                    arriving[next as usize].iter_mut().zip(marks).for_each(|(word, marks)| *word |= marks);
                }
            }
            for &node in &touched[..count] {
                let (seen, arrived) = (&mut seen[node as usize], arriving[node as usize]);
                let new: Marks = std::array::from_fn(|word| arrived[word] & !seen[word]);
                (arriving[node as usize], is_touched[node as usize]) = (UNMARKED, false);
                if new != UNMARKED {
                    seen.iter_mut().zip(new).for_each(|(word, new)| *word |= new);
                    reached += new.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
                    frontier.push((node, new));
                }
            }
            if reached == 0 {
                break;
            }
            pairs.add(distance, reached);
            total += (distance * reached) as f64;
        }
    }
    (pairs, total)
}

#[derive(Default)]
pub(super) struct Partners {
    /// Pairs by their number of two-paths.
    pub histogram: Histogram,
    /// In a two-mode network: the three-paths from the sources, and those that a tie closes.
    pub three_paths: f64,
    pub closed: f64,
}

pub(super) fn shared_partners(Loopless { arcs, degrees, .. }: &Loopless, sources: &[u32]) -> Partners {
    let mut found = Partners::default();
    let (mut paths, mut ends) = (vec![0u32; degrees.len()], vec![]);
    for &source in sources {
        for &end in arcs.get(source).iter().flat_map(|&middle| arcs.get(middle)) {
            if paths[end as usize] == 0 {
                ends.push(end);
            }
            paths[end as usize] += 1;
        }
        for end in ends.drain(..) {
            let shared = std::mem::take(&mut paths[end as usize]);
            if end != source {
                found.histogram.add(shared.into(), 1);
                found.three_paths += f64::from(shared) * (f64::from(degrees[end as usize][0]) - 1.0);
                found.closed += f64::from(shared) * f64::from(shared - 1);
            }
        }
    }
    found
}

/// The work that [`shared_partners`] would do from all these nodes.
pub(super) fn two_paths(Loopless { arcs, .. }: &Loopless, sources: &[u32]) -> usize {
    sources.iter().flat_map(|&node| arcs.get(node)).map(|&middle| arcs.get(middle).len()).sum()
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
