//! Results as text, tables and pages. Users' text stays text in all of them.

mod escape;
mod estimates;
mod gof;
mod page;
mod suggestions;
mod table;
mod terms;
mod text;
mod verdicts;

pub(crate) use escape::{command_line, csv_cell, plain};
pub use page::Report;
pub(crate) use page::{Provenance, TracePoint};
pub use table::{Table, TableFormat};
pub use terms::TermList;
pub(crate) use text::{aligned, wrapped};
