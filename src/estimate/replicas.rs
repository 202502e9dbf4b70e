//! Running a chain's two replicas side by side.
//!
//! Each has its own random stream, and they meet only between stints. So a thread that has no chain of its own
//! can take the second replica, and the draws are the same whether or not one does.

use crate::family::Sampler;

/// The most proposals of each replica at a time. A chain can then stop or save itself soon after being asked, and
/// on one thread a replica still has the cache to itself for a while.
pub(super) const LONGEST_STINT: u64 = 50_000;
/// Waking another thread takes as long as about a hundred proposals.
const WORTH_A_THREAD: u64 = 500;

/// Gives each replica its work, which is about so many proposals.
pub(super) fn side_by_side<T: Send>(
    sampler: &mut dyn Sampler,
    proposals: u64,
    of_first: impl FnOnce(&mut dyn Sampler) -> T + Send,
    of_second: impl FnOnce(&mut dyn Sampler) -> T + Send,
) -> [T; 2] {
    let [first, second] = replicas(sampler);
    if proposals < WORTH_A_THREAD {
        return [of_first(first), of_second(second)];
    }
    rayon::join(|| of_first(first), || of_second(second)).into()
}

pub(super) fn replicas(sampler: &mut dyn Sampler) -> [&mut (dyn Sampler + Send); 2] {
    sampler.replicas().expect("only a problem with two starts comes to a stage for two")
}

/// The sampler's own state, and the second replica if that has begun.
pub(super) fn states(sampler: &dyn Sampler) -> impl Iterator<Item = &dyn Sampler> {
    std::iter::once(sampler).chain(sampler.second())
}
