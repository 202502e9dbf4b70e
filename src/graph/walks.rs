//! Counts of two-paths and 4-cycles, for which no table is kept: it would be quadratic in the degrees.

use super::entry::{BOTH, node_of, reversed};
use super::lanes::room;
use super::{Graph, Nearby, Shape, Tie};

/// From this many neighbours on, marking them once beats intersecting their row again and again.
const WORTH_MARKING: usize = 12;

impl Graph {
    /// Calls `visit(y, partners)` for the other pairs `(x, y)` of which `partner` is a partner once it
    /// is tied to `x`, and returns their number. A pair that has no partner but that one may be
    /// skipped. `partners` leaves that one out; `present` is 1 if the graph has the tie, and else 0.
    #[inline(always)]
    pub fn for_each_pair_through(
        &self,
        shape: Shape,
        [x, partner]: [u32; 2],
        present: u32,
        nearby: &mut Nearby,
        mut visit: impl FnMut(u32, u32),
    ) -> u32 {
        let (onward, row) = (reversed(shape.second), self.row(partner));
        let marking = self.bits.is_none() && self.row(x).len() >= WORTH_MARKING;
        if self.bits.is_some() || row.len() <= self.row(x).len() * if marking { 3 } else { 1 } {
            // Listing first spares a mispredicted branch for each neighbour in the wrong direction.
            let (ends, mut count) = (room(&mut nearby.nodes, row.len()), 0);
            for &entry in row.entries() {
                ends[count] = node_of(entry);
                count += usize::from((entry & onward != 0) & (node_of(entry) != x));
            }
            if marking && count > 2 {
                let marks = room(&mut nearby.marks, self.nodes().len());
                self.count_by_marks(shape, x, &ends[..count], marks, |y, partners| {
                    visit(y, partners - present)
                });
            } else {
                for &y in &ends[..count] {
                    visit(y, self.count_partners(shape, x, y) - present);
                }
            }
            return count as u32;
        }
        // The partner may be a hub, so the three-paths x – v – y – partner are followed from x.
        let counts = room(&mut nearby.counts, self.nodes().len());
        let (reached, mut count) = (room(&mut nearby.nodes, row.len() + 1), 0);
        for v in self.row(x).neighbours(shape.first) {
            if v != partner {
                self.row(v).intersect(
                    row,
                    #[inline(always)]
                    |a, b| {
                        let y = node_of(a);
                        let joins = (a & b & onward != 0) & (y != x);
                        reached[count] = y;
                        count += usize::from(joins & (counts[y as usize] == 0));
                        counts[y as usize] += u32::from(joins);
                    },
                );
            }
        }
        for &y in &reached[..count] {
            visit(y, std::mem::take(&mut counts[y as usize]));
        }
        let in_loop = u32::from(self.has(partner, partner)) * if self.kind().is_directed() { 1 } else { 2 };
        row.degree(onward) - in_loop - u32::from(row.directions(x) & onward != 0)
    }

    /// Calls `visit(y, partners of (x, y))` for each of `ends`. `marks` are 0 before and after.
    #[inline(always)]
    fn count_by_marks(
        &self,
        shape: Shape,
        x: u32,
        ends: &[u32],
        marks: &mut [u8],
        mut visit: impl FnMut(u32, u32),
    ) {
        let own = self.row(x).entries();
        ends.iter().for_each(|&y| self.prefetch_neighbours(y));
        for &entry in own {
            marks[node_of(entry) as usize] = u8::from(entry & shape.first != 0) * shape.second as u8;
        }
        for &y in ends {
            let entries = self.row(y).entries();
            if entries.len() > 16 * own.len() {
                visit(y, self.count_partners(shape, x, y));
                continue;
            }
            // Each partner adds the direction's bit, which spares the loop a comparison.
            let sum: u32 =
                entries.iter().map(|&entry| entry & u32::from(marks[node_of(entry) as usize])).sum();
            visit(y, sum >> shape.second.trailing_zeros());
        }
        own.iter().for_each(|&entry| marks[node_of(entry) as usize] = 0);
    }

    /// Calls `visit` with the other two nodes of each 4-cycle that the edge is, or would be, in.
    pub fn for_each_four_cycle(&self, [from, to]: Tie, mut visit: impl FnMut(u32, u32)) {
        let (near, far) = if self.row(from).len() <= self.row(to).len() { (from, to) } else { (to, from) };
        for second in self.row(near).neighbours(BOTH).filter(|&second| second != far && near != far) {
            self.row(second).intersect(self.row(far), |third, _| {
                if node_of(third) != near {
                    visit(second, node_of(third));
                }
            });
        }
    }

    /// Calls `visit(x, y, partners)` for each ordered pair of distinct nodes that has a partner.
    pub fn for_each_partnered_pair(&self, shape: Shape, mut visit: impl FnMut(u32, u32, u32)) {
        let mut counts = vec![0; self.nodes().len()];
        let mut reached = vec![];
        for x in self.nodes() {
            for partner in self.row(x).neighbours(shape.first) {
                for y in self.row(partner).neighbours(reversed(shape.second)).filter(|&y| y != x) {
                    if counts[y as usize] == 0 {
                        reached.push(y);
                    }
                    counts[y as usize] += 1;
                }
            }
            for y in reached.drain(..) {
                visit(x, y, std::mem::take(&mut counts[y as usize]));
            }
        }
    }

    /// The number of 4-cycles through each node, counted afresh.
    pub fn count_four_cycles(&self) -> Vec<u64> {
        let mut cycles = vec![0; self.nodes().len()];
        self.for_each_partnered_pair(Shape::PATH, |x, _, partners| {
            cycles[x as usize] += u64::from(partners) * u64::from(partners - 1) / 2;
        });
        cycles
    }
}
