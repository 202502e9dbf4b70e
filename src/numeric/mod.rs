//! Numerical tools that know nothing of networks.

mod linear;
mod logit;
mod series;

pub(crate) use linear::{
    Matrix, Vector, add_outer, dot, greatest_eigenvalue, inverse, null_directions, pseudo_inverse,
};
pub(crate) use logit::{Link, Logit, Optimum, to_chances};
pub(crate) use series::{Series, mean, variance};

/// A quick hash that is the same in every build. Each bit of the word bears on all of the result's.
#[inline(always)]
pub(crate) fn scramble(word: u64) -> u64 {
    let fold = |word: u64| {
        let product = u128::from(word) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    };
    fold(fold(word.wrapping_add(1)))
}
