//! Every tie's number of partners, counted afresh.
//!
//! A node's neighbours are marked once, and each of its ties to a node with a shorter row is then a scan of that
//! row alone. Intersecting the two rows of every tie would walk along a hub's again and again.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::entry::{BOTH, IN, OUT, node_of};
use super::lanes::room;
use super::{Graph, Shape, Shared};

/// Each job has marks of its own, so it gets at least so many nodes.
const NODES_PER_JOB: usize = 4096;

/// Each node's mark, and room for a pair's common neighbours.
type Scratch = (Vec<u8>, Vec<Shared>);

impl Graph {
    /// Calls `visit(position, entry, common neighbours)` for each neighbour of `x` whose row is the shorter. Over all
    /// nodes, that is each tied pair once.
    pub fn for_each_shorter_neighbour(
        &self,
        x: u32,
        (marks, shared): &mut Scratch,
        mut visit: impl FnMut(usize, u32, &[Shared]),
    ) {
        let (row, marks) = (self.row(x), room(marks, self.nodes().len()));
        row.entries().iter().for_each(|&entry| marks[node_of(entry) as usize] = (entry & BOTH) as u8);
        for (position, &tie) in row.entries().iter().enumerate() {
            let other = self.row(node_of(tie));
            if (other.len(), node_of(tie)) < (row.len(), x) {
                visit(position, tie, marked(other.entries(), marks, shared));
            }
        }
        row.entries().iter().for_each(|&entry| marks[node_of(entry) as usize] = 0);
    }

    /// By shape, then by slot.
    pub(super) fn partners_of_all_ties(&self, shapes: &[Shape]) -> Vec<Vec<u32>> {
        let zeros = |_| self.ties().iter().map(|_| AtomicU32::new(0)).collect();
        let counts: Vec<Vec<AtomicU32>> = shapes.iter().map(zeros).collect();
        let count_at = |scratch: &mut Scratch, x: u32| {
            self.for_each_shorter_neighbour(x, scratch, |position, tie, shared| {
                for (&shape, counts) in shapes.iter().zip(&counts) {
                    for (direction, shape) in [(OUT, shape), (IN, shape.mirrored())] {
                        if tie & direction != 0 {
                            counts[self.row(x).slot_at(position, direction) as usize]
                                .store(shape.count(shared), Relaxed);
                        }
                    }
                }
            });
        };
        if !shapes.is_empty() {
            self.nodes()
                .into_par_iter()
                .with_min_len(NODES_PER_JOB)
                .for_each_init(Scratch::default, count_at);
        }
        counts.into_iter().map(|counts| counts.into_iter().map(AtomicU32::into_inner).collect()).collect()
    }
}

/// For each of these entries whose node is marked: the marked row's entry for it, and this one.
fn marked<'a>(entries: &[u32], marks: &[u8], list: &'a mut Vec<Shared>) -> &'a [Shared] {
    let (list, mut count) = (room(list, entries.len()), 0);
    for &entry in entries {
        let directions = u32::from(marks[node_of(entry) as usize]);
        list[count] = [entry & !BOTH | directions, entry];
        count += usize::from(directions != 0);
    }
    &list[..count]
}
