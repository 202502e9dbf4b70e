//! The arguments of a call, matched to a signature and evaluated as the term needs them.

mod attribute;
mod call;
mod column;
mod mixing;

pub(crate) use attribute::Factor;
pub(crate) use call::Arguments;
pub(crate) use mixing::Mixing;
