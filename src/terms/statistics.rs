//! All the statistics of one model on one set of nodes.

use std::cell::RefCell;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::Term;
use super::arguments::{Arguments, Usage};
use super::catalogue::{self, Built};
use super::formula::Call;
use super::kernel::{Kernel, Quick, Toggle, Triangles};
use super::paths::Paths;
use crate::error::Result;
use crate::graph::{Graph, Nearby, Network, Tie, Tracking, View};

/// What a statistic is called, and what is known about it without data.
#[derive(Debug, Clone)]
pub(crate) struct Statistic {
    pub name: String,
    /// The value of its parameter, if it is an offset.
    pub fixed: Option<f64>,
    /// Whether it can be below 0.
    pub signed: bool,
}

/// One kernel's change: the number of a statistic, and what adding the tie adds to it.
pub(crate) type ChangeStatistic = (usize, f64);

/// Kernels by cost, each after the number of its first statistic.
#[derive(Default)]
pub(crate) struct Statistics {
    pub list: Vec<Statistic>,
    pub tracking: Tracking,
    pub usage: Usage,
    quick: Vec<(usize, Quick)>,
    triangles: Vec<(usize, Triangles)>,
    others: Vec<(usize, Arc<dyn Term>)>,
    paths: Vec<(usize, Paths)>,
}

impl Statistics {
    /// Adds a catalogue term, and returns its statistics' numbers. Files that it names are relative to `folder`.
    pub fn add_call(&mut self, call: &Call, network: &Network, folder: &Path) -> Result<Range<usize>> {
        let (entry, name) = catalogue::find(&call.name, network.kind)?;
        let usage = RefCell::new(std::mem::take(&mut self.usage));
        let built = Arguments::new(call, &entry.parameters, network, folder, &usage)
            .and_then(|arguments| Ok(((entry.build)(&arguments)?, arguments.shown())));
        self.usage = usage.into_inner();
        let (built, arguments) = built.map_err(|error| error.within(format!("term {name}")))?;
        Ok(self.add(&format!("{name}{arguments}"), built, call.fixed))
    }

    pub fn add_term(&mut self, name: &str, term: Arc<dyn Term>) -> Range<usize> {
        self.add(name, Built { signed: true, ..Kernel::Other(term).into() }, None)
    }

    fn add(&mut self, name: &str, built: Built, fixed: Option<f64>) -> Range<usize> {
        let first = self.list.len();
        let names: Vec<String> = match built.suffixes.len() {
            0 => vec![name.into()],
            _ => built.suffixes.iter().map(|suffix| format!("{name}.{suffix}")).collect(),
        };
        self.list.extend(names.into_iter().map(|name| Statistic { name, fixed, signed: built.signed }));
        self.tracking.four_cycles |= built.needs_four_cycles;
        for (offset, kernel) in built.kernels {
            let number = first + offset;
            match kernel {
                Kernel::Quick(kernel) => self.quick.push((number, kernel)),
                Kernel::Paths(kernel) => {
                    self.tracking.all_pairs = true;
                    self.paths.push((number, kernel));
                }
                Kernel::Other(kernel) => self.others.push((number, kernel)),
                Kernel::Triangles(mut kernel) => {
                    kernel.tracked = (!kernel.curve.is_linear()).then(|| self.tracking.track(kernel.shape));
                    self.triangles.push((number, kernel));
                }
            }
        }
        first..self.list.len()
    }

    /// The number of the Arc or Edge term.
    pub fn tie_count_term(&self) -> Option<usize> {
        self.quick.iter().find(|(_, kernel)| matches!(kernel, Quick::Ties)).map(|&(number, _)| number)
    }

    pub fn triangle_terms(&self) -> impl Iterator<Item = usize> + '_ {
        self.triangles.iter().map(|&(number, _)| number)
    }

    /// Whether some term may favour ties that close two-paths.
    pub fn rewards_closure(&self) -> bool {
        self.has_triangles() || !self.others.is_empty()
    }

    pub fn has_mutual_terms(&self) -> bool {
        self.quick.iter().any(|(_, kernel)| matches!(kernel, Quick::Mutual(_)))
    }

    /// For each statistic, whether it is a sum over pairs of something that depends on the pair alone.
    pub fn pairwise_terms(&self) -> Vec<bool> {
        let mut pairwise = vec![true; self.list.len()];
        let degrees =
            self.quick.iter().filter(|(_, kernel)| !kernel.is_pairwise()).map(|&(number, _)| number);
        let others = self.others.iter().map(|&(number, _)| number);
        let paths = self.paths.iter().map(|&(number, _)| number);
        for number in degrees.chain(others).chain(paths).chain(self.triangle_terms()) {
            pairwise[number] = false;
        }
        pairwise
    }

    /// Adds to `sums` what the tie adds to the pairwise statistics.
    pub fn add_pairwise_change(&self, tie: Tie, returned: bool, sums: &mut [f64]) {
        for (number, kernel) in &self.quick {
            let (level, change) = kernel.pairwise_change(tie, || returned);
            sums[number + level] += change;
        }
    }

    /// The whole-graph value of each statistic.
    pub fn values(&self, graph: &Graph) -> Vec<f64> {
        let mut values = vec![0.0; self.list.len()];
        self.quick.iter().for_each(|(number, kernel)| kernel.add_value(graph, &mut values[*number..]));
        self.triangles.iter().for_each(|(number, kernel)| values[*number] += kernel.value(graph));
        self.others.iter().for_each(|(number, term)| values[*number] += term.value(&View::of(graph)));
        self.paths.iter().for_each(|(number, kernel)| values[*number] += kernel.value(graph));
        // Thirds of triangles should add up to a whole number.
        let tidy = |value: f64| {
            if (value - value.round()).abs() < 1e-11 * value.abs() { value.round() } else { value }
        };
        values.into_iter().map(|value| tidy(value) + 0.0).collect()
    }

    /// Room for every kernel's change, which the methods below fill in turn.
    pub fn blank_changes(&self) -> Vec<ChangeStatistic> {
        vec![(0, 0.0); self.quick.len() + self.triangles.len() + self.others.len() + self.paths.len()]
    }

    #[inline(always)]
    pub fn has_triangles(&self) -> bool {
        !self.triangles.is_empty()
    }

    #[inline(always)]
    pub fn has_paths(&self) -> bool {
        !self.paths.is_empty()
    }

    /// Fills the changes that need no intersection, and returns θ times them.
    #[inline(always)]
    pub fn quick_changes(
        &self,
        graph: &Graph,
        toggle: Toggle,
        theta: &[f64],
        changes: &mut [ChangeStatistic],
    ) -> f64 {
        let mut score = fill(
            &self.quick,
            changes,
            theta,
            #[inline(always)]
            |kernel| kernel.change(graph, toggle),
        );
        if !self.others.is_empty() {
            let [from, to] = toggle.tie;
            let changes = &mut changes[self.quick.len()..];
            score +=
                fill(&self.others, changes, theta, |term| (0, term.change(&toggle.view(graph), from, to)));
        }
        score
    }

    #[inline(always)]
    pub fn triangle_changes(
        &self,
        graph: &Graph,
        toggle: Toggle,
        nearby: &Nearby,
        theta: &[f64],
        changes: &mut [ChangeStatistic],
    ) -> f64 {
        let changes = &mut changes[self.quick.len() + self.others.len()..];
        fill(
            &self.triangles,
            changes,
            theta,
            #[inline(always)]
            |kernel| (0, kernel.change(graph, toggle, nearby)),
        )
    }

    #[inline(always)]
    pub fn path_changes(
        &self,
        graph: &Graph,
        toggle: Toggle,
        nearby: &mut Nearby,
        theta: &[f64],
        changes: &mut [ChangeStatistic],
    ) -> f64 {
        let first = changes.len() - self.paths.len();
        fill(
            &self.paths,
            &mut changes[first..],
            theta,
            #[inline(always)]
            |kernel| (0, kernel.change(graph, toggle, nearby)),
        )
    }

    /// The most that the triangle terms can add to the toggle's log probability ratio.
    #[inline(always)]
    pub fn triangle_ceiling(&self, graph: &Graph, toggle: Toggle, most_shared: u32, theta: &[f64]) -> f64 {
        ceiling(
            &self.triangles,
            toggle,
            theta,
            #[inline(always)]
            |kernel| kernel.change_range(graph, toggle, most_shared),
        )
    }

    /// The most that the two-path terms can add to it.
    #[inline(always)]
    pub fn path_ceiling(&self, graph: &Graph, toggle: Toggle, theta: &[f64]) -> f64 {
        ceiling(
            &self.paths,
            toggle,
            theta,
            #[inline(always)]
            |kernel| kernel.change_range(graph, toggle),
        )
    }

    /// Fills every change and `nearby`, with no short cut, and returns θ times the changes.
    pub fn all_changes(
        &self,
        graph: &Graph,
        toggle: Toggle,
        theta: &[f64],
        nearby: &mut Nearby,
        changes: &mut [ChangeStatistic],
    ) -> f64 {
        graph.look_around(toggle.tie, nearby);
        self.quick_changes(graph, toggle, theta, changes)
            + self.triangle_changes(graph, toggle, nearby, theta, changes)
            + self.path_changes(graph, toggle, nearby, theta, changes)
    }
}

#[inline(always)]
fn fill<K>(
    kernels: &[(usize, K)],
    changes: &mut [ChangeStatistic],
    theta: &[f64],
    mut change: impl FnMut(&K) -> (usize, f64),
) -> f64 {
    let mut score = 0.0;
    for ((number, kernel), filled) in kernels.iter().zip(changes) {
        let (level, value) = change(kernel);
        *filled = (number + level, value);
        score += theta[number + level] * value;
    }
    score
}

#[inline(always)]
fn ceiling<K>(kernels: &[(usize, K)], toggle: Toggle, theta: &[f64], range: impl Fn(&K) -> [f64; 2]) -> f64 {
    let mut most = 0.0;
    for (number, kernel) in kernels {
        let weight = toggle.sign() * theta[*number];
        most += weight * range(kernel)[usize::from(weight > 0.0)];
    }
    most
}
