//! Bytes to a network or a node table, and back.
//!
//! `bytes` turns a file into text, and `container` chooses among the parts of a workbook or an archive.
//! `detect` finds the format, and that format's parser in `formats` fills a `Draft`. The draft becomes a
//! [`Network`](crate::Network), to which `tables` joins the node tables. Wherever a file can be read in two
//! ways, `doubt` words the refusal.

pub(crate) mod bytes;
mod choice;
mod codes;
mod container;
mod detect;
mod doubt;
mod draft;
mod formats;
mod limits;
mod load;
mod pairs;
mod selection;
mod source;
mod tables;
#[cfg(test)]
mod tests;
mod ties;
mod write;

pub(crate) use bytes::{Input, text};
pub(crate) use load::{BOTH_WAYS, Loaded, column_names, load, load_nodes, read_text};
pub(crate) use pairs::load_pair_values;
pub use source::{Format, Source, Spelling};
pub(crate) use tables::{cells, sheet};
pub(crate) use text::excerpt;
pub(crate) use write::write_network;
