//! A chain's two runs: from the observed data, and from a [second start](crate::family::SecondStart).
//!
//! Each has its own random stream, and they meet only between stints. So a thread that has no chain of its own
//! can take the second, and the draws are the same whether or not one does.

use std::io::{self, Read, Write};

use rand::{Rng, SeedableRng};

use crate::family::{Generator, Problem, Sampler, WORTH_A_THREAD, restore_value, save_value, stream};

/// The most proposals of each run at a time. A chain can then stop or save itself soon after being asked, and
/// on one thread a run still has the cache to itself for a while.
pub(super) const LONGEST_STINT: u64 = 50_000;

pub(crate) struct Starts<'a> {
    pub(super) problem: &'a dyn Problem,
    pub first: Box<dyn Sampler + 'a>,
    /// It takes no memory until it is needed.
    pub(super) second: Option<Box<dyn Sampler + 'a>>,
    /// What tells this chain's second starts from every other's.
    key: u64,
}

impl<'a> Starts<'a> {
    /// Those of the chain of this number.
    pub fn new(problem: &'a dyn Problem, seed: u64, chain: usize) -> Self {
        let generator = stream(seed, chain);
        Self {
            problem,
            key: generator.clone().next_u64(),
            first: problem.sampler_of(chain, generator),
            second: None,
        }
    }

    /// Begins the second run, or begins it again, when the chain has made so many proposals.
    pub(super) fn begin_second(&mut self, now: u64) -> &dyn Sampler {
        self.second = None;
        let second = self.first.second_start(Generator::seed_from_u64(self.key ^ now));
        &**self.second.insert(second)
    }

    /// The first, and the second if it has begun.
    pub(super) fn each(&self) -> impl Iterator<Item = &dyn Sampler> {
        std::iter::once(&self.first).chain(&self.second).map(|sampler| &**sampler as _)
    }

    /// Gives each run its work, which is about so many proposals.
    pub(super) fn side_by_side<A: Send, B: Send>(
        &mut self,
        proposals: u64,
        of_first: impl FnOnce(&mut dyn Sampler) -> A + Send,
        of_second: impl FnOnce(&mut dyn Sampler) -> B + Send,
    ) -> (A, Option<B>) {
        let (first, second) = (&mut *self.first, self.second.as_mut());
        let (of_first, of_second) = (|| of_first(first), || second.map(|second| of_second(&mut **second)));
        if proposals < WORTH_A_THREAD { (of_first(), of_second()) } else { rayon::join(of_first, of_second) }
    }

    pub fn save(&self, out: &mut dyn Write) -> io::Result<()> {
        save_value(&self.second.is_some(), out)?;
        self.each().try_for_each(|sampler| sampler.save(out))
    }

    pub fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        let has_second: bool = restore_value(from)?;
        self.first.restore(from)?;
        if has_second {
            self.begin_second(0);
        }
        self.second.iter_mut().try_for_each(|second| second.restore(from))
    }
}
