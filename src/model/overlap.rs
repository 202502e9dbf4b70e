//! Whether a chain has forgotten the observed network.
//!
//! Statistics can match long before that, because dense clusters of observed ties stay frozen. So a
//! sample of the observed ties is watched, and apart from it the most deeply embedded of them.
//!
//! Some would be present by chance. The model cannot tell nodes with the same attributes apart, so at
//! equilibrium a watched tie is present as often as a pair of such twins. Where nodes have no twins,
//! as with a continuous attribute, the model's dyad-independent terms give the chance.

use hashbrown::HashSet;
use rand::RngExt;

use super::classes::Classes;
use super::{DyadIndependent, Model};
use crate::family::{Generator, Overlap, stream};
use crate::graph::{Graph, Lists, Tie};
use crate::numeric::mean;

const MOST_WATCHED: usize = 4096;
const TWINS_PER_TIE: usize = 3;

/// The observed ties that are watched.
pub(crate) struct TieSample {
    /// The whole sample, then its core.
    groups: Vec<Group>,
    /// With those that the unobserved dyads may be expected to hold.
    observed_ties: f64,
    /// About what share of the observed ties close a two-path; 1 if there are none to tell.
    pub closing_share: f64,
}

struct Group {
    ties: Vec<Tie>,
    twins: Vec<Tie>,
    independent_chance: f64,
}

impl TieSample {
    fn new(model: &Model) -> Self {
        let stride = model.free_ties().div_ceil(MOST_WATCHED).max(1);
        let sample: Vec<Tie> = model.free_observed_ties().step_by(stride).collect();
        let embeddedness = embeddedness(model, &sample);
        let mut deepest: Vec<usize> = (0..sample.len()).filter(|&index| embeddedness[index] > 0).collect();
        let closing_share = (deepest.len() + 1) as f64 / (sample.len() + 1) as f64;
        deepest.sort_by_key(|&index| std::cmp::Reverse(embeddedness[index]));
        let core = deepest.into_iter().take((sample.len() / 20).max(20)).map(|index| sample[index]).collect();

        let (independent, classes) = (DyadIndependent::new(model), classes(model));
        let chance = |&tie: &Tie| independent.chance(model.dyad_independent().theta.as_slice(), tie);
        let mut generator = stream(0, 0);
        let group = |ties: Vec<Tie>| {
            let repeated = ties.repeat(TWINS_PER_TIE).into_iter();
            let twins = repeated.filter_map(|tie| twin(&classes, tie, &mut generator)).collect();
            Group { twins, independent_chance: mean(&ties.iter().map(chance).collect::<Vec<_>>()), ties }
        };
        let groups = [sample, core].into_iter().filter(|ties| !ties.is_empty()).map(group).collect();
        let observed_ties = model.network.tie_count() as f64 / model.observed_share();
        Self { groups, observed_ties, closing_share }
    }

    /// One for each group. Excesses are noisy, so they are averaged before the worst is taken.
    pub fn overlap(&self, graph: &Graph) -> Vec<Overlap> {
        // A denser network has more of any given ties by chance.
        let density = graph.ties().len() as f64 / self.observed_ties;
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
    let ends: HashSet<&u32> = sample.as_flattened().iter().collect();
    let both_ways = model.network.ties.iter().flat_map(|&[from, to]| [[from, to], [to, from]]);
    let neighbours = Lists::new(both_ways.filter(|[node, _]| ends.contains(node)));
    let depth = |tie: &Tie| {
        let mut lists = tie.map(|node| neighbours.get(node));
        lists.sort_by_key(|list| list.len());
        match model.space.kind.first_mode() {
            Some(_) => lists[0].len() * lists[1].len(),
            None => lists[0].iter().filter(|other| lists[1].binary_search(other).is_ok()).count(),
        }
    };
    sample.iter().map(depth).collect()
}

/// Nodes that are alike to the constraints, and in every column with few values that a term uses.
fn classes(model: &Model) -> Classes {
    let network = &model.network;
    let used = model.statistics.usage.columns.iter().filter_map(|name| network.column(name).ok());
    let coarse = used.filter(|column| column.distinct().len() <= (network.node_count() / 8).max(4));
    let partitions = coarse.map(|column| column.categories().codes);
    Classes::new(network.nodes, partitions.chain(model.space.partitions(network.nodes)))
}

/// Another pair with ends of the same classes, if a few draws find one.
fn twin(classes: &Classes, tie: Tie, generator: &mut Generator) -> Option<Tie> {
    let mates = tie.map(|node| classes.mates(node));
    let mut pairs = (0..8).map(|_| mates.map(|class| class[generator.random_range(0..class.len())]));
    pairs.find(|&[from, to]| from != to && [from, to] != tie && [to, from] != tie)
}

impl Model {
    pub(crate) fn tie_sample(&self) -> &TieSample {
        self.derived.tie_sample.get_or_init(|| TieSample::new(self))
    }
}
