//! The few computations from which every term is made.
//!
//! Each kernel knows its value on a whole graph and its *change statistic*: the value with a tie less the
//! value without it, whether or not the graph has that tie now.

use std::ops::Range;
use std::sync::Arc;

use super::curve::Curve;
use super::paths::Paths;
use super::term::Term;
use super::toggle::Toggle;
use crate::graph::{Graph, IN, Kind, MISSING, Nearby, OUT, Projection, Shape, Tie, Tracking};

/// The statistic that a dyad adds to, counted from the term's first, and how much.
pub(crate) type PairCell = Box<dyn Fn(u32, u32) -> (usize, f64) + Send + Sync>;
/// Takes a statistic's index and an amount to add to it. An index may come more than once.
pub(crate) type Report<'a> = &'a mut dyn FnMut(usize, f64);

pub(crate) enum Kernel {
    Quick(Quick),
    Triangles(Triangles),
    Paths(Paths),
    Other(Arc<dyn Term>),
    Several(Box<dyn Several>),
    /// Kernels that see only the image of the network, which the graph then keeps up to date.
    Projected {
        projection: Arc<Projection>,
        kernels: Vec<(usize, Kernel)>,
        needs_four_cycles: bool,
    },
}

impl From<Quick> for Kernel {
    fn from(kernel: Quick) -> Self {
        Self::Quick(kernel)
    }
}

/// A kernel of which one tie can change any number of statistics. No bound on its changes is known.
pub(crate) trait Several: Send + Sync {
    /// Asks for the counts that it wants kept. Returns whether it reads the common neighbours in `nearby`.
    fn track(&mut self, _: &mut Tracking) -> bool {
        false
    }

    fn add_values(&self, graph: &Graph, values: &mut [f64]);

    /// Reports change statistics by their index from the term's first.
    fn changes(&self, graph: &Graph, toggle: Toggle, nearby: &mut Nearby, report: Report);
}

/// The kernels that need no intersection.
pub(crate) enum Quick {
    Ties,
    /// A sum over ties.
    Cell(PairCell),
    /// The two commonest such sums, which so need no call: of the ties within a category, and of the nodes'
    /// values at the ends that count.
    Matching(Arc<[u32]>),
    AtEnds([bool; 2], Box<[f64]>),
    Mutual,
    /// A sum over mutual pairs. Symmetric.
    MutualCell(PairCell),
    /// A sum over nodes of a function of out-degree; in a two-mode network, over the first mode.
    OutDegree(Curve),
    /// Likewise of in-degree; over the second mode.
    InDegree(Curve),
    /// Likewise of the degree of every node in an undirected network.
    Degree(Curve),
    DegreeByLevel(Box<DegreeByLevel>),
}

/// For each level, a sum over its nodes of a function of degree. Where a node can be at either end of a tie,
/// it takes a kernel for each end. Not for undirected loops.
pub(crate) struct DegreeByLevel {
    pub end: usize,
    pub codes: Arc<[u32]>,
    pub curve: Curve,
}

impl DegreeByLevel {
    fn at(&self, graph: &Graph, node: u32, of: impl Fn(u32) -> f64) -> (usize, f64) {
        match self.codes[node as usize] {
            MISSING => (0, 0.0),
            level => (level as usize, of(graph.row(node).degree([OUT, IN][self.end]))),
        }
    }

    #[inline(never)]
    fn change(&self, graph: &Graph, toggle: Toggle) -> (usize, f64) {
        self.at(graph, toggle.tie[self.end], |degree| self.curve.step(degree - toggle.present()))
    }
}

impl Quick {
    /// Whether a dyad's change statistic depends on that dyad alone.
    pub fn is_dyad_independent(&self) -> bool {
        !matches!(self, Self::OutDegree(_) | Self::InDegree(_) | Self::Degree(_) | Self::DegreeByLevel(_))
    }

    pub fn is_mutual(&self) -> bool {
        matches!(self, Self::Mutual | Self::MutualCell(_))
    }

    /// The level that changes, counted from the term's first, and by how much.
    #[inline(always)]
    pub fn change(&self, graph: &Graph, toggle: Toggle) -> (usize, f64) {
        let [from, to] = toggle.tie;
        let present = toggle.present();
        let change = match self {
            Self::OutDegree(curve) => curve.step(graph.row(from).out_degree - present),
            Self::InDegree(curve) => curve.step(graph.row(to).in_degree - present),
            Self::Degree(curve) if from == to => {
                let degree = graph.row(from).out_degree - 2 * present;
                curve.step(degree) + curve.step(degree + 1)
            }
            Self::Degree(curve) => {
                curve.step(graph.row(from).out_degree - present)
                    + curve.step(graph.row(to).out_degree - present)
            }
            Self::DegreeByLevel(kernel) => return kernel.change(graph, toggle),
            _ => return self.dyadic_change(toggle.tie, || graph.has(to, from)),
        };
        (0, change)
    }

    /// [`Quick::change`] for the dyad-independent kernels, which need to know only if the tie is returned.
    #[inline(always)]
    pub fn dyadic_change(&self, [from, to]: Tie, returned: impl Fn() -> bool) -> (usize, f64) {
        match self {
            Self::Ties => (0, 1.0),
            Self::Matching(codes) => {
                let [own, other] = [codes[from as usize], codes[to as usize]];
                (0, f64::from((own == other) & (own != MISSING)))
            }
            Self::AtEnds(counts, values) => {
                let at = |end: usize, node: u32| if counts[end] { values[node as usize] } else { 0.0 };
                (0, at(0, from) + at(1, to))
            }
            Self::Mutual if from != to && returned() => (0, 1.0),
            Self::Cell(cell) => cell(from, to),
            Self::MutualCell(cell) if from != to && returned() => cell(from, to),
            _ => (0, 0.0),
        }
    }

    /// Adds the whole-graph value to `levels`.
    pub fn add_value(&self, graph: &Graph, levels: &mut [f64]) {
        let over = |curve: &Curve, nodes: Range<u32>, direction| -> f64 {
            accurate_sum(nodes.map(|node| curve.value(graph.row(node).degree(direction))))
        };
        match self {
            Self::OutDegree(curve) => levels[0] += over(curve, nodes_at(graph, 0), OUT),
            Self::InDegree(curve) => levels[0] += over(curve, nodes_at(graph, 1), IN),
            Self::Degree(curve) => levels[0] += over(curve, graph.nodes(), OUT),
            Self::DegreeByLevel(kernel) => {
                for node in nodes_at(graph, kernel.end) {
                    let (level, value) = kernel.at(graph, node, |degree| kernel.curve.value(degree));
                    levels[level] += value;
                }
            }
            _ => {
                for &[from, to] in graph.ties() {
                    // Only one arc of a mutual pair counts it.
                    let (level, value) = self.dyadic_change([from, to], || from < to && graph.has(to, from));
                    levels[level] += value;
                }
            }
        }
    }
}

/// The nodes that can be at this end of a tie. Those of an undirected network are all counted at the first.
pub(super) fn nodes_at(graph: &Graph, end: usize) -> Range<u32> {
    match (graph.kind(), end) {
        (Kind::TwoMode(first), 0) => 0..first,
        (Kind::TwoMode(first), _) => first..graph.nodes().end,
        (Kind::Undirected, 1) => 0..0,
        _ => graph.nodes(),
    }
}

/// A sum over ties of a function of the tie's number of partners.
pub(crate) struct Triangles {
    pub shape: Shape,
    pub curve: Curve,
    /// The shape's number among those that the graph tracks; a linear curve needs none.
    pub tracked: Option<usize>,
    /// If set, a tie's value is multiplied by the mean of its ends' weights, which are from 0 to 1.
    pub weights: Option<Box<[f64]>>,
}

impl Triangles {
    #[inline(always)]
    fn weight(&self, [from, to]: Tie) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| (weights[from as usize] + weights[to as usize]) / 2.0)
    }

    #[inline(never)]
    fn weighted_change(&self, graph: &Graph, toggle: Toggle, nearby: &Nearby) -> f64 {
        let own = self.weight(toggle.tie) * self.curve.value(self.shape.count(&nearby.shared));
        let Some(shape) = self.tracked else {
            let owed = nearby.shared.iter().flat_map(|&entries| self.shape.owed(toggle.tie, entries));
            let weight: f64 = owed.filter(|&(_, is_owed)| is_owed).map(|(tie, _)| self.weight(tie)).sum();
            return own + weight * self.curve.step(0);
        };
        let gain = |slot: usize| {
            self.weight(graph.ties()[slot]) * self.curve.step(graph.partners(shape, slot) - toggle.present())
        };
        own + nearby.owed[shape].iter().map(|&slot| gain(slot as usize)).sum::<f64>()
    }

    #[inline(always)]
    pub fn change(&self, graph: &Graph, toggle: Toggle, nearby: &Nearby) -> f64 {
        if self.weights.is_some() {
            return self.weighted_change(graph, toggle, nearby);
        }
        let mut change = self.curve.value(self.shape.count(&nearby.shared));
        if let Some(shape) = self.tracked {
            for &slot in &nearby.owed[shape] {
                change += self.curve.step(graph.partners(shape, slot as usize) - toggle.present());
            }
        } else {
            let owed = nearby.shared.iter().flat_map(|&entries| self.shape.owed(toggle.tie, entries));
            change += self.curve.step(0) * owed.filter(|&(_, is_owed)| is_owed).count() as f64;
        }
        change
    }

    /// Bounds on the change, from the tie's stored count and the most common neighbours there can be.
    #[inline(always)]
    pub fn change_range(&self, graph: &Graph, toggle: Toggle, most_shared: u32) -> [f64; 2] {
        let [least, greatest] = self.curve.step_range(u32::MAX);
        let (own, unknown) = match (self.tracked, toggle.slot) {
            (Some(shape), Some(slot)) => (graph.partners(shape, slot), 2 * most_shared),
            _ => (0, 3 * most_shared),
        };
        let known = self.curve.value(own) * self.weight(toggle.tie);
        [known + f64::from(unknown) * least.min(0.0), known + f64::from(unknown) * greatest.max(0.0)]
    }

    pub fn value(&self, graph: &Graph) -> f64 {
        let partners = |slot: usize, [x, y]: Tie| match self.tracked {
            Some(shape) => graph.partners(shape, slot),
            None => graph.count_partners(self.shape, x, y),
        };
        let value = |(slot, &tie)| self.weight(tie) * self.curve.value(partners(slot, tie));
        accurate_sum(graph.ties().iter().enumerate().map(value))
    }
}

/// Kahan's sum: millions of like terms would otherwise lose digits that users compare.
fn accurate_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let add = |(sum, lost): (f64, f64), term: f64| {
        (sum + (term + lost), (term + lost) - (sum + (term + lost) - sum))
    };
    terms.fold((0.0, 0.0), add).0
}
