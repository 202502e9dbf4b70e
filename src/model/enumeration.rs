//! The exact likelihood of a tiny network, from a list of all the networks in its sample space.
//!
//! It is Σ exp(η·g) over those that agree with what was observed, over the same sum for all. Tiny networks are where
//! a chain does worst, since their statistics are skewed and often near a bound; and where a list takes no time.

use hashbrown::HashMap;

use super::Model;
use crate::family::Exact;
use crate::graph::{Graph, Nearby, Tie};
use crate::numeric::{Link, Logit, Optimum, Vector, dot};
use crate::terms::{ChangeStatistic, Toggle};

/// Those of seven nodes. Their two million networks take about as long as a fit by sampling.
const MOST_DYADS: usize = 21;
/// A network that has so few free dyads and more nodes than this is no longer quick to check against constraints.
const MOST_NODES: usize = 2 * MOST_DYADS;
/// Each network's statistics are kept, if they are new; this many numbers take some 200 MB.
const MOST_CELLS: usize = 16_000_000;
/// Statistics that differ only in so many last bits were summed in another order.
const ROUNDED_BITS: u32 = 12;
/// Of a sum of statistics that have infinite weights.
const ROUNDING: f64 = 1e-9;

pub(crate) struct Enumeration {
    classes: Vec<Class>,
}

/// The networks that have the same statistics.
struct Class {
    statistics: Vec<f64>,
    /// How many they are, and how many agree with what was observed.
    counts: [f64; 2],
}

/// A walk that gives each dyad in turn both its states.
struct Walk<'a> {
    model: &'a Model,
    graph: Graph,
    observed: Graph,
    nearby: Nearby,
    changes: Vec<ChangeStatistic>,
    /// The statistics, once for each tie that has been added, so that taking one back leaves no rounding error.
    stack: Vec<f64>,
    key: Vec<u64>,
    known: HashMap<Vec<u64>, usize>,
    classes: Vec<Class>,
}

impl Walk<'_> {
    /// `None` if the classes are too many. Each dyad comes with its state, if that was observed.
    fn visit(&mut self, dyads: &[(Tie, Option<bool>)], agrees: bool) -> Option<()> {
        let Some((&(tie, seen), rest)) = dyads.split_first() else { return self.count(agrees) };
        self.visit(rest, agrees && seen != Some(true))?;
        let (statistics, depth) = (&self.model.statistics, self.stack.len());
        let (toggle, weights) = (Toggle { tie, slot: None }, &self.model.parameters.held_weights().values);
        statistics.all_changes(&self.graph, toggle, weights, &mut self.nearby, &mut self.changes);
        self.stack.extend_from_within(depth - statistics.list.len()..);
        self.changes.iter().for_each(|&(number, change)| self.stack[depth + number] += change);
        self.graph.add(tie, &self.nearby);
        self.visit(rest, agrees && seen != Some(false))?;
        self.graph.look_around(tie, &mut self.nearby);
        self.graph.remove(tie, self.graph.ties().len() - 1, &self.nearby);
        self.stack.truncate(depth);
        Some(())
    }

    fn count(&mut self, agrees: bool) -> Option<()> {
        let Self { model, graph, observed, key, known, classes, stack, .. } = self;
        if !model.space.holds(&model.network, graph, observed) {
            return Some(());
        }
        let statistics = &stack[stack.len() - model.statistics.list.len()..];
        let rounded = |value: &f64| (value.to_bits() + (1 << ROUNDED_BITS) / 2) >> ROUNDED_BITS;
        key.clear();
        key.extend(statistics.iter().map(rounded));
        let number = *known.entry_ref(&key[..]).or_insert(classes.len());
        if number == classes.len() {
            classes.push(Class { statistics: statistics.into(), counts: [0.0; 2] });
        }
        classes[number].counts[0] += 1.0;
        classes[number].counts[1] += f64::from(agrees);
        (classes.len() * statistics.len() <= MOST_CELLS).then_some(())
    }
}

impl Enumeration {
    /// `None` unless the sample space is tiny.
    pub(super) fn new(model: &Model) -> Option<Self> {
        let Model { network, space, statistics, .. } = model;
        if network.node_count() > MOST_NODES || model.parameters.is_curved() {
            return None;
        }
        let seen = |tie| (tie, (!space.unobserved.contains(tie)).then(|| model.has_tie(tie)));
        let dyads: Vec<_> =
            Some(space.free_dyads().map(seen).collect::<Vec<_>>()).filter(|d| d.len() <= MOST_DYADS)?;
        let graph = model.emptied_graph();
        let mut walk = Walk {
            model,
            observed: model.observed_graph(),
            nearby: graph.blank_nearby(),
            changes: statistics.blank_changes(),
            stack: statistics.values(&graph),
            key: vec![],
            known: HashMap::new(),
            classes: vec![],
            graph,
        };
        walk.visit(&dyads, true).map(|()| Self { classes: walk.classes })
    }

    /// Whether every network has the same value of the statistic of this number.
    pub fn is_constant(&self, number: usize) -> bool {
        let first = self.classes[0].statistics[number];
        let rounding = f64::EPSILON * f64::from(1 << ROUNDED_BITS) * first.abs().max(1.0);
        self.classes.iter().all(|class| (class.statistics[number] - first).abs() <= rounding)
    }

    /// The estimate; or the indices of the parameters that the likelihood sends to infinity. `None` if the
    /// infinite weights or the targets leave no network like the observed one.
    pub fn solve(&self, model: &Model) -> Option<Result<Exact, Vec<usize>>> {
        let held = model.parameters.held_weights();
        let (finite, signs): (Vec<f64>, Vec<f64>) = model.parameters.held_parts().unzip();
        let level = |class: &Class| dot(&signs, &class.statistics);
        let top = self.classes.iter().map(level).fold(f64::NEG_INFINITY, f64::max);
        let classes = || self.classes.iter().filter(|class| level(class) >= top - ROUNDING);

        let project = |statistics: &[f64]| {
            let mut projected = Vector::zeros(model.parameters.len());
            held.project_all(statistics, projected.as_mut_slice());
            projected
        };
        let base = classes().find(|class| class.counts[1] > 0.0 || model.has_targets)?;
        let origin = project(&base.statistics);
        let mut logit = Logit::new(origin.len());
        let mut log_likelihood = 0.0;
        // The likelihood's denominator, and then its numerator.
        for (which, weight) in [(0, 1.0), (1, -1.0)].into_iter().take(if model.has_targets { 1 } else { 2 }) {
            let log_weight = |class: &Class| class.counts[which].ln() + dot(&finite, &class.statistics);
            for class in classes().filter(|&class| class.counts[which] > 0.0 && !std::ptr::eq(class, base)) {
                let d = project(&class.statistics) - &origin;
                logit.option(d.iter().copied().enumerate(), log_weight(class) - log_weight(base));
            }
            logit.close(weight);
            log_likelihood -= weight * log_weight(base);
        }
        if model.has_targets {
            (logit.target, log_likelihood) = (project(&model.values) - origin, f64::NAN);
        }
        match logit.solve(Link::Logistic) {
            Optimum::Finite(theta) => Exact::at(&logit, theta, log_likelihood).map(Ok),
            Optimum::Unbounded(direction) => Some(Err(logit.indices_in(&direction))),
        }
    }
}

impl Model {
    /// Every network in the sample space, if they are few.
    pub(crate) fn enumeration(&self) -> Option<&Enumeration> {
        self.enumeration.get_or_init(|| Enumeration::new(self)).as_ref()
    }
}
