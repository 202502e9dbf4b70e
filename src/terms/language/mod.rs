//! The part of R in which models are written: vectors, arithmetic, comparison and common functions.
//!
//! An expression means what it means in R, or is refused by name. Nothing here has an effect: there is no
//! assignment, loop or file, and both nesting and the length of vectors are limited.

mod call;
mod evaluate;
mod functions;
mod numeric;
mod parse;
mod signature;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod value;

pub(crate) use evaluate::{LEVEL_SIZES, comparison, evaluate, no_variables};
pub(crate) use parse::{parse, summands};
pub(crate) use signature::{Parameter, Signature};
pub(crate) use syntax::{Argument, Expr, quoted};
pub(crate) use text::number_text;
pub(crate) use value::{Type, Value};
