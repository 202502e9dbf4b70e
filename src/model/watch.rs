//! Whether a chain has forgotten the observed network.
//!
//! Statistics can match long before that, because dense clusters of observed ties stay frozen. So a
//! sample of the observed ties is watched, and apart from it the most deeply embedded of them.
//!
//! Some would be present by chance. The model cannot tell nodes with the same attributes apart, so at
//! equilibrium a watched tie is present as often as a pair of such twins. Where nodes have no twins,
//! as with a continuous attribute, the model's pairwise terms give the chance.

use hashbrown::HashMap;
use rand::RngExt;

use super::{DyadIndependent, Model};
use crate::family::{Generator, Overlap, stream};
use crate::graph::{Graph, Tie};
use crate::numeric::mean;

const MOST_WATCHED: usize = 4096;
const TWINS_PER_TIE: usize = 3;

pub(crate) struct Watch {
    /// The whole sample, then its core.
    groups: Vec<Group>,
    observed_ties: usize,
}

struct Group {
    ties: Vec<Tie>,
    twins: Vec<Tie>,
    independent_chance: f64,
}

impl Watch {
    pub fn new(model: &Model) -> Self {
        let stride = model.free_ties().div_ceil(MOST_WATCHED).max(1);
        let free = model.network.ties.iter().copied().filter(|&tie| model.space.is_free(tie));
        let sample: Vec<Tie> = free.step_by(stride).collect();
        let embeddedness = embeddedness(model, &sample);
        let mut deepest: Vec<usize> = (0..sample.len()).filter(|&index| embeddedness[index] > 0).collect();
        deepest.sort_by_key(|&index| std::cmp::Reverse(embeddedness[index]));
        let core = deepest.into_iter().take((sample.len() / 20).max(20)).map(|index| sample[index]).collect();

        let (pairwise, classes, mut generator) =
            (DyadIndependent::new(model), Classes::new(model), stream(0, 0));
        let chance = |&tie: &Tie| pairwise.chance(model.dyad_independent().theta.as_slice(), tie);
        let group = |ties: Vec<Tie>| Group {
            twins: ties
                .repeat(TWINS_PER_TIE)
                .into_iter()
                .filter_map(|tie| classes.twin(tie, &mut generator))
                .collect(),
            independent_chance: mean(&ties.iter().map(chance).collect::<Vec<_>>()),
            ties,
        };
        let groups = [sample, core].into_iter().filter(|ties| !ties.is_empty()).map(group).collect();
        Self { groups, observed_ties: model.network.tie_count() }
    }

    /// A look for each group. Excesses are noisy, so they are averaged before the worst is taken.
    pub fn look(&self, graph: &Graph) -> Vec<Overlap> {
        // A denser network has more of any given ties by chance.
        let density = graph.ties().len() as f64 / self.observed_ties as f64;
        let present = |ties: &[Tie]| ties.iter().filter(|&&[from, to]| graph.has(from, to)).count() as f64;
        let look = |Group { ties, twins, independent_chance }: &Group| {
            let of_twins = present(twins) / (TWINS_PER_TIE * ties.len()) as f64;
            Overlap {
                share: present(ties) / ties.len() as f64,
                by_chance: (independent_chance * density).clamp(of_twins, 1.0),
            }
        };
        self.groups.iter().map(look).collect()
    }
}

/// For each tie, how many neighbours its ends have in common; in a two-mode network, their degrees' product.
fn embeddedness(model: &Model, sample: &[Tie]) -> Vec<usize> {
    let mut neighbours: HashMap<u32, Vec<u32>> =
        sample.as_flattened().iter().map(|&node| (node, vec![])).collect();
    for &[from, to] in &model.network.ties {
        for (node, other) in [(from, to), (to, from)] {
            neighbours.get_mut(&node).into_iter().for_each(|list| list.push(other));
        }
    }
    neighbours.values_mut().for_each(|list| list.sort_unstable());
    let depth = |[from, to]: &Tie| {
        let mut lists = [&neighbours[from], &neighbours[to]];
        lists.sort_by_key(|list| list.len());
        match model.space.kind.first_mode() {
            Some(_) => lists[0].len() * lists[1].len(),
            None => lists[0].iter().filter(|other| lists[1].binary_search(other).is_ok()).count(),
        }
    };
    sample.iter().map(depth).collect()
}

/// Nodes that are alike in mode, wave, period, and every column with few values that a term uses.
struct Classes {
    of_node: Vec<u32>,
    members: Vec<Vec<u32>>,
}

impl Classes {
    fn new(model: &Model) -> Self {
        let (network, space) = (&model.network, &model.space);
        let used = model.statistics.usage.columns.iter().filter_map(|name| network.column(name).ok());
        let coarse = used.filter(|column| column.distinct().len() <= (network.node_count() / 8).max(4));
        let modes = (0..network.nodes).map(|node| u32::from(node < space.kind.first_mode().unwrap_or(0)));
        let fixed =
            [modes.collect(), space.waves.clone(), space.latest.iter().map(|&is| u32::from(is)).collect()];
        let mut of_node = vec![0; network.node_count()];
        for codes in coarse.map(|column| column.categories().codes).chain(fixed) {
            let mut numbers = HashMap::new();
            for (class, code) in of_node.iter_mut().zip(codes) {
                let next = numbers.len() as u32;
                *class = *numbers.entry((*class, code)).or_insert(next);
            }
        }
        let mut members = vec![vec![]; of_node.iter().max().map_or(0, |&last| last as usize + 1)];
        (0..).zip(&of_node).for_each(|(node, &class)| members[class as usize].push(node));
        Self { of_node, members }
    }

    /// Another pair with ends of the same classes, if a few draws find one.
    fn twin(&self, tie: Tie, generator: &mut Generator) -> Option<Tie> {
        let classes = tie.map(|node| &self.members[self.of_node[node as usize] as usize]);
        let mut variates = (0..8).map(|_| classes.map(|class| class[generator.random_range(0..class.len())]));
        variates.find(|&[from, to]| from != to && [from, to] != tie && [to, from] != tie)
    }
}
