//! The change statistics of a toggle, in three stages of rising cost, with bounds on the later stages.
//!
//! A list of changes has an entry for each kernel, and then one for each statistic that [`Several`] and
//! projected kernels change. It is whole once the last stage has run.
//!
//! [`Several`]: super::kernel::Several

use super::statistics::Statistics;
use super::toggle::Toggle;
use crate::graph::{Graph, Nearby};

/// The index of a statistic, and what adding the tie adds to it.
pub(crate) type ChangeStatistic = (usize, f64);

impl Statistics {
    /// Room for every kernel's change, which the methods below fill in turn.
    pub fn blank_changes(&self) -> Vec<ChangeStatistic> {
        vec![(0, 0.0); self.quick.len() + self.triangles.len() + self.others.len() + self.paths.len()]
    }

    /// Whether some term reads the common neighbours.
    #[inline(always)]
    pub fn has_triangles(&self) -> bool {
        self.looks_around
    }

    /// Whether the last stage has anything to do.
    #[inline(always)]
    pub fn has_paths(&self) -> bool {
        !self.paths.is_empty() || self.has_unbounded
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
        changes: &mut Vec<ChangeStatistic>,
    ) -> f64 {
        let first = self.quick.len() + self.others.len() + self.triangles.len();
        let score = fill(
            &self.paths,
            &mut changes[first..],
            theta,
            #[inline(always)]
            |kernel| (0, kernel.change(graph, toggle, nearby)),
        );
        if !self.has_unbounded {
            return score;
        }
        changes.truncate(first + self.paths.len());
        score + self.append_unbounded(graph, toggle, nearby, theta, changes)
    }

    #[inline(never)]
    fn append_unbounded(
        &self,
        graph: &Graph,
        toggle: Toggle,
        nearby: &mut Nearby,
        theta: &[f64],
        changes: &mut Vec<ChangeStatistic>,
    ) -> f64 {
        // A position left from an earlier toggle is told by what stands there, so none need be cleared.
        let (first, mut positions) = (changes.len(), std::mem::take(&mut nearby.positions));
        positions.resize(self.list.len(), 0);
        self.report_unbounded(graph, toggle, nearby, &mut |index, change| match changes[first..]
            .get_mut(positions[index])
        {
            Some((known, sum)) if *known == index => *sum += change,
            _ if change == 0.0 => {}
            _ => {
                positions[index] = changes.len() - first;
                changes.push((index, change));
            }
        });
        nearby.positions = positions;
        changes[first..]
            .iter()
            .filter(|(_, change)| *change != 0.0)
            .map(|&(index, change)| theta[index] * change)
            .sum()
    }

    fn report_unbounded(
        &self,
        graph: &Graph,
        toggle: Toggle,
        nearby: &mut Nearby,
        report: &mut dyn FnMut(usize, f64),
    ) {
        for (first, kernel) in &self.several {
            kernel.changes(graph, toggle, nearby, &mut |index, change| report(first + index, change));
        }
        for ((image, statistics), nearby) in
            graph.images().iter().zip(&self.projected).zip(&mut nearby.images)
        {
            if let Some(tie) = image.of(graph, toggle.tie) {
                let slot = toggle.slot.and_then(|_| image.graph.slot(tie[0], tie[1]));
                statistics.report_all(&image.graph, Toggle { tie, slot }, nearby, report);
            }
        }
    }

    fn report_all(
        &self,
        graph: &Graph,
        toggle: Toggle,
        nearby: &mut Nearby,
        report: &mut dyn FnMut(usize, f64),
    ) {
        if self.looks_around {
            graph.look_around(toggle.tie, nearby);
        }
        for (first, kernel) in &self.quick {
            let (level, change) = kernel.change(graph, toggle);
            report(first + level, change);
        }
        let [from, to] = toggle.tie;
        self.others
            .iter()
            .for_each(|(index, term)| report(*index, term.change(&toggle.view(graph), from, to)));
        self.triangles
            .iter()
            .for_each(|(index, kernel)| report(*index, kernel.change(graph, toggle, nearby)));
        self.paths.iter().for_each(|(index, kernel)| report(*index, kernel.change(graph, toggle, nearby)));
        self.report_unbounded(graph, toggle, nearby, report);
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

    /// The most that the last stage can add to it.
    #[inline(always)]
    pub fn path_ceiling(&self, graph: &Graph, toggle: Toggle, theta: &[f64]) -> f64 {
        if self.has_unbounded {
            return f64::INFINITY;
        }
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
        changes: &mut Vec<ChangeStatistic>,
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
    for ((index, kernel), filled) in kernels.iter().zip(changes) {
        let (level, value) = change(kernel);
        *filled = (index + level, value);
        score += theta[index + level] * value;
    }
    score
}

#[inline(always)]
fn ceiling<K>(kernels: &[(usize, K)], toggle: Toggle, theta: &[f64], range: impl Fn(&K) -> [f64; 2]) -> f64 {
    let mut most = 0.0;
    for (index, kernel) in kernels {
        let weight = toggle.sign() * theta[*index];
        most += weight * range(kernel)[usize::from(weight > 0.0)];
    }
    most
}
