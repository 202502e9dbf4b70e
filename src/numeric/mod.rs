//! Numerical tools that know nothing of networks.

mod linear;
mod logit;
mod series;

pub(crate) use linear::{
    Matrix, Vector, add_outer, dot, greatest_eigenvalue, inverse, null_directions, pseudo_inverse,
};
pub(crate) use logit::{Link, Logit, Optimum, to_chances};
pub(crate) use series::{Series, mean, variance};
