//! Ties and node attributes in memory.
//!
//! A [`Network`] is the data as read: compact, and shared by all chains. Each chain changes its own
//! `Graph`, which is built for toggling one tie at a time.

mod adjacency;
mod attributes;
mod bits;
mod entry;
mod index;
mod interop;
mod lanes;
mod lists;
mod nearby;
mod network;
mod partners;
mod prefetch;
mod projection;
mod row;
mod shape;
#[cfg(test)]
mod tests;
mod view;
mod walks;

pub(crate) use adjacency::{Counts, Graph, RowOrders, Tracking};
pub(crate) use attributes::{Categories, Column, MISSING, Typing};
pub(crate) use entry::{BOTH, IN, OUT, node_of, reversed};
pub use interop::Attribute;
pub(crate) use lists::Lists;
pub(crate) use nearby::Nearby;
pub use network::{Kind, Network};
pub(crate) use network::{Labels, Tie};
pub(crate) use prefetch::prefetch;
pub(crate) use projection::Projection;
pub(crate) use shape::{Shape, Shared};
pub use view::View;
