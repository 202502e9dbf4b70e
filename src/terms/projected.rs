//! Statistics of a network that is made from the model's: of some of its ties, or without their directions.

use std::sync::Arc;

use super::arguments::Factor;
use super::built::Built;
use super::kernel::{Kernel, Quick};
use super::sums::matches;
use crate::graph::{Kind, Network, Projection};

impl Built {
    /// The same statistics of the projected network.
    pub(super) fn projected(mut self, projection: Projection) -> Self {
        let (projection, mut kernels) = (Arc::new(projection), vec![]);
        for (index, kernel) in std::mem::take(&mut self.kernels) {
            match kernel {
                // These need no graph of their own, and so stay dyad-independent.
                Kernel::Quick(kernel) if kernel.is_dyad_independent() && !projection.sees_reverse => {
                    self.kernels.push((index, through(kernel, projection.clone()).into()))
                }
                _ => kernels.push((index, kernel)),
            }
        }
        self.list.iter_mut().for_each(|statistic| statistic.dyad_independent &= !projection.sees_reverse);
        if !kernels.is_empty() {
            let needs_four_cycles = std::mem::take(&mut self.needs_four_cycles);
            self.kernels.push((0, Kernel::Projected { projection, kernels, needs_four_cycles }));
        }
        self
    }

    /// The same statistics of the ties that pass a test.
    pub(super) fn filtered(
        self,
        network: &Network,
        passes: impl Fn(u32, u32) -> bool + Send + Sync + 'static,
    ) -> Self {
        let image = Box::new(move |[from, to]: [u32; 2], _| passes(from, to).then_some([from, to]));
        self.projected(Projection { nodes: network.with_ties(vec![]), image, sees_reverse: false })
    }

    /// The same statistics of the ties within a level.
    pub(super) fn within(self, network: &Network, factor: &Factor) -> Self {
        let codes = factor.codes.clone();
        self.filtered(network, move |i, j| matches(codes[i as usize], codes[j as usize]))
    }
}

fn through(kernel: Quick, projection: Arc<Projection>) -> Quick {
    let is_mutual = kernel.is_mutual();
    let cell = Box::new(move |from, to| {
        let is_returned = || (projection.image)([to, from], false).is_some();
        (projection.image)([from, to], false).map_or((0, 0.0), |tie| kernel.dyadic_change(tie, is_returned))
    });
    if is_mutual { Quick::MutualCell(cell) } else { Quick::Cell(cell) }
}

/// An edge for each dyad with an arc (`weak`), with both (`strong`), or with the one in the matrix's `upper` or
/// `lower` triangle.
pub(super) fn symmetrized(network: &Network, rule: &str) -> Projection {
    let (sees_reverse, wanted) = (["weak", "strong"].contains(&rule), ["strong", "upper"].contains(&rule));
    let image = Box::new(move |[from, to]: [u32; 2], returned: bool| {
        let counts = if sees_reverse { wanted == returned } else { from == to || wanted == (from < to) };
        counts.then(|| Kind::Undirected.tie(from, to))
    });
    Projection { nodes: Network { kind: Kind::Undirected, ..network.with_ties(vec![]) }, image, sees_reverse }
}
