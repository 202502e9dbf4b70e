//! The change statistics of a toggle, in three stages of rising cost, with bounds on the later stages.
//!
//! A list of changes has an entry for each kernel, and then one for each statistic that [`Several`] and
//! projected kernels change. It is whole once the last stage has run.
//!
//! [`Several`]: super::kernel::Several

use super::kernel::Report;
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
        let (mut score, mut of_others) = (0.0, 0.0);
        for ((first, kernel), entry) in self.quick.iter().zip(&mut *changes) {
            let (level, change) = kernel.change(graph, toggle);
            score += fill(entry, (first + level, change), theta);
        }
        if self.others.is_empty() {
            return score;
        }
        for ((index, term), entry) in self.others.iter().zip(&mut changes[self.quick.len()..]) {
            of_others += fill(entry, (*index, toggle.change_of(&**term, graph)), theta);
        }
        score + of_others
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
        let (first, mut score) = (self.quick.len() + self.others.len(), 0.0);
        for ((index, kernel), entry) in self.triangles.iter().zip(&mut changes[first..]) {
            score += fill(entry, (*index, kernel.change(graph, toggle, nearby)), theta);
        }
        score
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
        let (first, mut score) = (self.quick.len() + self.others.len() + self.triangles.len(), 0.0);
        for ((index, kernel), entry) in self.paths.iter().zip(&mut changes[first..]) {
            score += fill(entry, (*index, kernel.change(graph, toggle, nearby)), theta);
        }
        if !self.has_unbounded {
            return score;
        }
        changes.truncate(first + self.paths.len());
        self.append(graph, toggle, nearby, changes);
        let appended = changes[first + self.paths.len()..].iter().filter(|(_, change)| *change != 0.0);
        score + appended.map(|&(index, change)| theta[index] * change).sum::<f64>()
    }

    /// Adds an entry for each statistic that the kernels without a bound change.
    #[inline(never)]
    fn append(&self, graph: &Graph, toggle: Toggle, nearby: &mut Nearby, changes: &mut Vec<ChangeStatistic>) {
        // A position left from an earlier toggle is told by what stands there, so none need be cleared.
        let (first, mut positions) = (changes.len(), std::mem::take(&mut nearby.positions));
        positions.resize(self.list.len(), 0);
        let mut add = |index: usize, change: f64| match changes[first..].get_mut(positions[index]) {
            Some((known, sum)) if *known == index => *sum += change,
            _ if change == 0.0 => {}
            _ => {
                positions[index] = changes.len() - first;
                changes.push((index, change));
            }
        };
        self.report_unbounded(graph, toggle, nearby, &mut add);
        nearby.positions = positions;
    }

    fn report_unbounded(&self, graph: &Graph, toggle: Toggle, nearby: &mut Nearby, report: Report) {
        for (first, kernel) in &self.several {
            kernel.changes(graph, toggle, nearby, &mut |index, change| report(first + index, change));
        }
        for ((image, own), nearby) in graph.images().iter().zip(&self.projected).zip(&mut nearby.images) {
            if let Some(tie) = image.of(graph, toggle.tie) {
                let slot = toggle.slot.and_then(|_| image.graph.slot(tie[0], tie[1]));
                own.report_all(&image.graph, Toggle { tie, slot }, nearby, report);
            }
        }
    }

    fn report_all(&self, graph: &Graph, toggle: Toggle, nearby: &mut Nearby, report: Report) {
        if self.looks_around {
            graph.look_around(toggle.tie, nearby);
        }
        for (first, kernel) in &self.quick {
            let (level, change) = kernel.change(graph, toggle);
            report(first + level, change);
        }
        self.others.iter().for_each(|(at, term)| report(*at, toggle.change_of(&**term, graph)));
        self.triangles.iter().for_each(|(at, kernel)| report(*at, kernel.change(graph, toggle, nearby)));
        self.paths.iter().for_each(|(at, kernel)| report(*at, kernel.change(graph, toggle, nearby)));
        self.report_unbounded(graph, toggle, nearby, report);
    }

    /// The most that the triangle terms can add to the toggle's log probability ratio.
    #[inline(always)]
    pub fn triangle_ceiling(&self, graph: &Graph, toggle: Toggle, most_shared: u32, theta: &[f64]) -> f64 {
        let mut most = 0.0;
        for (index, kernel) in &self.triangles {
            most += greatest(toggle.sign() * theta[*index], kernel.change_range(graph, toggle, most_shared));
        }
        most
    }

    /// The most that the last stage can add to it.
    #[inline(always)]
    pub fn path_ceiling(&self, graph: &Graph, toggle: Toggle, theta: &[f64]) -> f64 {
        if self.has_unbounded {
            return f64::INFINITY;
        }
        let mut most = 0.0;
        for (index, kernel) in &self.paths {
            most += greatest(toggle.sign() * theta[*index], kernel.change_range(graph, toggle));
        }
        most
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

/// Stores a change, and returns its parameter times it.
#[inline(always)]
fn fill(entry: &mut ChangeStatistic, (index, change): ChangeStatistic, theta: &[f64]) -> f64 {
    *entry = (index, change);
    theta[index] * change
}

#[inline(always)]
fn greatest(weight: f64, range: [f64; 2]) -> f64 {
    weight * range[usize::from(weight > 0.0)]
}
