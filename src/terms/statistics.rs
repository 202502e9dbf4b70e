//! All the statistics of one model on one set of nodes.

use std::ops::Range;
use std::sync::Arc;

use super::built::{Built, Curved, Statistic};
use super::context::Usage;
use super::kernel::{Kernel, Quick, Several, Triangles};
use super::paths::Paths;
use super::term::Term;
use crate::graph::{Graph, Network, Tie, Tracking, View};

/// Kernels by cost, each after the index of its first statistic.
#[derive(Default)]
pub(crate) struct Statistics {
    pub list: Vec<Statistic>,
    pub curved: Vec<Curved>,
    pub tracking: Tracking,
    pub usage: Usage,
    pub(super) quick: Vec<(usize, Quick)>,
    pub(super) triangles: Vec<(usize, Triangles)>,
    pub(super) others: Vec<(usize, Arc<dyn Term>)>,
    pub(super) paths: Vec<(usize, Paths)>,
    pub(super) several: Vec<(usize, Box<dyn Several>)>,
    /// The kernels of each of the graph's images. They add to the statistics of this list, and have none.
    pub(super) projected: Vec<Statistics>,
    pub(super) looks_around: bool,
    pub(super) has_unbounded: bool,
}

impl Statistics {
    /// Returns the new statistics' indices.
    pub(super) fn add(&mut self, built: Built) -> Range<usize> {
        let first = self.list.len();
        self.list.extend(built.list);
        self.curved.extend(built.curved.into_iter().map(|curved| curved.after(first)));
        self.tracking.four_cycles |= built.needs_four_cycles;
        self.add_kernels(first, built.kernels);
        first..self.list.len()
    }

    fn add_kernels(&mut self, first: usize, kernels: Vec<(usize, Kernel)>) {
        for (offset, kernel) in kernels {
            let index = first + offset;
            match kernel {
                Kernel::Quick(kernel) => self.quick.push((index, kernel)),
                Kernel::Paths(kernel) => {
                    self.tracking.all_pairs = true;
                    self.paths.push((index, kernel));
                }
                Kernel::Other(kernel) => self.others.push((index, kernel)),
                Kernel::Triangles(mut kernel) => {
                    kernel.tracked = (!kernel.curve.is_linear()).then(|| self.tracking.track(kernel.shape));
                    self.looks_around = true;
                    self.triangles.push((index, kernel));
                }
                Kernel::Several(mut kernel) => {
                    self.looks_around |= kernel.track(&mut self.tracking);
                    self.several.push((index, kernel));
                }
                Kernel::Projected { projection, kernels, needs_four_cycles } => {
                    let mut projected = Self::default();
                    projected.tracking.four_cycles = needs_four_cycles;
                    projected.add_kernels(index, kernels);
                    self.tracking.images.push((projection, projected.tracking.clone()));
                    self.projected.push(projected);
                }
            }
        }
        self.has_unbounded = !self.several.is_empty() || !self.projected.is_empty();
    }

    /// The index of the Arc or Edge term.
    pub fn tie_count_term(&self) -> Option<usize> {
        self.quick.iter().find(|(_, kernel)| matches!(kernel, Quick::Ties)).map(|&(index, _)| index)
    }

    pub fn triangle_terms(&self) -> impl Iterator<Item = usize> + '_ {
        self.triangles.iter().map(|&(index, _)| index)
    }

    /// Whether some term may favour ties that close two-paths.
    pub fn rewards_closure(&self) -> bool {
        self.looks_around || !self.others.is_empty() || self.projected.iter().any(Self::rewards_closure)
    }

    pub fn has_mutual_terms(&self) -> bool {
        self.quick.iter().any(|(_, kernel)| kernel.is_mutual())
            || self.tracking.images.iter().any(|(projection, _)| projection.sees_reverse)
            || self.projected.iter().any(Self::has_mutual_terms)
    }

    /// For each statistic, whether it is a sum over dyads of something that depends on the dyad alone.
    pub fn dyad_independent_terms(&self) -> Vec<bool> {
        self.list.iter().map(|statistic| statistic.dyad_independent).collect()
    }

    /// Adds to `sums` what the tie adds to the dyad-independent statistics.
    pub fn add_dyadic_change(&self, tie: Tie, returned: bool, sums: &mut [f64]) {
        for (first, kernel) in &self.quick {
            let (level, change) = kernel.dyadic_change(tie, || returned);
            sums[first + level] += change;
        }
    }

    /// A code for each node, for each way in which the terms tell nodes apart. Two dyads whose ends agree in
    /// all of them are alike to every term. `None` if there is no such rule.
    pub fn node_partitions(&self, network: &Network) -> Option<Vec<Vec<u32>>> {
        let columns = self.usage.columns.iter().filter_map(|name| network.column(name).ok());
        let all =
            columns.map(|column| column.categories().codes).chain(self.usage.partitions.iter().cloned());
        (!self.usage.tells_dyads_apart).then(|| all.collect())
    }

    /// The whole-graph value of each statistic.
    pub fn values(&self, graph: &Graph) -> Vec<f64> {
        let mut values: Vec<f64> = self.list.iter().map(|statistic| statistic.constant).collect();
        self.add_values(graph, &mut values);
        // Thirds of triangles should add up to a whole number.
        let tidy = |value: f64| {
            if (value - value.round()).abs() < 1e-11 * value.abs() { value.round() } else { value }
        };
        values.into_iter().map(|value| tidy(value) + 0.0).collect()
    }

    fn add_values(&self, graph: &Graph, values: &mut [f64]) {
        self.quick.iter().for_each(|(first, kernel)| kernel.add_value(graph, &mut values[*first..]));
        self.triangles.iter().for_each(|(index, kernel)| values[*index] += kernel.value(graph));
        self.others.iter().for_each(|(index, term)| values[*index] += term.value(&View::of(graph)));
        self.paths.iter().for_each(|(index, kernel)| values[*index] += kernel.value(graph));
        self.several.iter().for_each(|(first, kernel)| kernel.add_values(graph, &mut values[*first..]));
        for (image, statistics) in graph.images().iter().zip(&self.projected) {
            statistics.add_values(&image.graph, values);
        }
    }
}
