//! statnet's terms, each with the signature, the meaning and the names that it has in the R package ergm 4.

mod decay;
mod degrees;
mod dyads;
mod neighbourhoods;
mod partners;
pub(crate) mod triads;

pub(super) const TERMS: [&[super::declaration::Family]; 5] =
    [dyads::TERMS, degrees::TERMS, partners::TERMS, triads::TERMS, neighbourhoods::TERMS];
