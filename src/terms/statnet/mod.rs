//! statnet's terms, each with the signature, the meaning and the names that it has in the R package ergm 4.

mod decay;
mod degrees;
mod dyads;
mod neighbourhoods;
mod partners;
pub(crate) mod triads;

use super::declaration::Declaration;

pub(super) fn terms() -> impl Iterator<Item = Declaration> {
    [dyads::terms(), degrees::terms(), partners::terms(), triads::terms(), neighbourhoods::terms()]
        .into_iter()
        .flatten()
}
