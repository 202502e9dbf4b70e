//! The terms of PNet and EstimNetDirected, and those for fixed degrees, which are in their manner.

mod attributes;
mod directed;
mod fixed_degrees;
mod two_mode;
mod undirected;

use super::declaration::Declaration;

pub(super) fn terms() -> impl Iterator<Item = Declaration> {
    [directed::terms(), undirected::terms(), two_mode::terms(), attributes::terms(), fixed_degrees::terms()]
        .into_iter()
        .flatten()
}
