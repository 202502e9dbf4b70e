//! Random streams. A chain's stream depends on the seed and the chain's number alone.

use std::hash::{BuildHasher, RandomState};

use rand::SeedableRng;

pub(crate) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// A random stream that depends on the seed and its number alone, and overlaps no other.
pub(crate) fn stream(seed: u64, number: usize) -> Generator {
    let mut generator = Generator::seed_from_u64(seed);
    (0..number).for_each(|_| generator.jump());
    generator
}

/// A seed for a run that was given none; short enough to type.
pub(crate) fn fresh_seed() -> u64 {
    RandomState::new().hash_one(std::process::id()) % 1_000_000_000
}

/// A word as a number below `bound`. The bias is under `bound / 2⁶⁴`.
#[inline(always)]
pub(crate) fn scaled(word: u64, bound: usize) -> usize {
    ((u128::from(word) * bound as u128) >> 64) as usize
}
