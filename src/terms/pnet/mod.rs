//! The terms of PNet and EstimNetDirected, and those for fixed degrees, which are in their manner.

mod attributes;
mod directed;
mod fixed_degrees;
mod two_mode;
mod undirected;

pub(super) const TERMS: [&[super::declaration::Family]; 5] =
    [directed::TERMS, undirected::TERMS, two_mode::TERMS, attributes::TERMS, fixed_degrees::TERMS];
