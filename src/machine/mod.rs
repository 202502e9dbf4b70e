//! What this machine and job allow: threads and memory, and the caller's leave to go on.

mod memory;
mod monitor;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(crate) use memory::chains_at_once;
pub use monitor::{Monitor, Progress};

/// `work` for each number, in order, with at most `at_once` under way: memory holds only those.
pub(crate) fn in_parallel<T: Send>(
    numbers: &[usize],
    at_once: usize,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let by_thread = rayon::broadcast(|thread| {
        let places =
            std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&place| place < numbers.len());
        if thread.index() < at_once {
            places.map(|place| (place, work(numbers[place]))).collect()
        } else {
            vec![]
        }
    });
    let mut done: Vec<(usize, T)> = by_thread.into_iter().flatten().collect();
    done.sort_by_key(|&(place, _)| place);
    done.into_iter().map(|(_, outcome)| outcome).collect()
}
