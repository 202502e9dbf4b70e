//! The arguments of a call in statnet's language, matched to a signature and evaluated as the term needs them.

mod attribute;
mod call;
mod mixing;

pub(crate) use attribute::Factor;
pub(crate) use call::Given;
pub(crate) use mixing::Mixing;
