//! What this machine and job allow: threads and memory, and the caller's leave to go on.

mod launcher;
mod memory;
mod monitor;
mod threads;

pub(crate) use launcher::Assignment;
pub(crate) use memory::{chains_at_once, give_back_free_memory};
pub use monitor::{Monitor, Progress};
pub use threads::supervise;
pub(crate) use threads::{in_parallel, with_threads};
