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

impl Graph {
    /// By shape, then by slot.
    pub(super) fn partners_of_all_ties(&self, shapes: &[Shape]) -> Vec<Vec<u32>> {
        let zeros = |_| self.ties().iter().map(|_| AtomicU32::new(0)).collect();
        let counts: Vec<Vec<AtomicU32>> = shapes.iter().map(zeros).collect();
        let count_at = |(marks, shared): &mut (Vec<u8>, Vec<Shared>), x: u32| {
            let row = self.row(x);
            row.entries().iter().for_each(|&entry| marks[node_of(entry) as usize] = (entry & BOTH) as u8);
            for (position, &tie) in row.entries().iter().enumerate() {
                let other = self.row(node_of(tie));
                if (other.len(), node_of(tie)) > (row.len(), x) {
                    continue;
                }
                let shared = marked(other.entries(), marks, shared);
                for (&shape, counts) in shapes.iter().zip(&counts) {
                    for (direction, shape) in [(OUT, shape), (IN, shape.mirrored())] {
                        if tie & direction != 0 {
                            counts[row.slot_at(position, direction) as usize]
                                .store(shape.count(shared), Relaxed);
                        }
                    }
                }
            }
            row.entries().iter().for_each(|&entry| marks[node_of(entry) as usize] = 0);
        };
        if !shapes.is_empty() {
            let blank = || (vec![0; self.nodes().len()], vec![]);
            self.nodes().into_par_iter().with_min_len(NODES_PER_JOB).for_each_init(blank, count_at);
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
