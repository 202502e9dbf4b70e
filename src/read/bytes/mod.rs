//! From a path to text: files and pipes, compression, archives, workbooks and encodings.

pub(super) mod archive;
mod compression;
mod encoding;
mod file;
mod foreign;
pub(crate) mod text;
mod workbook;

pub(super) use file::Part;
pub(crate) use file::{Input, name, open};
pub(super) use workbook::UNCALCULATED;
