//! Rows of cells, and the node tables that are made of them.

mod attribute;
pub(crate) mod cells;
pub(super) mod headings;
pub(super) mod join;
pub(super) mod matching;
pub(super) mod node_table;
pub(super) mod profile;
pub(crate) mod sheet;
pub(super) mod spelling;
pub(super) mod titles;

pub(super) use attribute::attribute;
