//! From a path to text: files and pipes, compression, archives, workbooks and encodings.

pub(super) mod archive;
mod compression;
mod file;
mod part;
pub(crate) mod text;
mod workbook;

pub(crate) use file::{Input, name, open};
pub(super) use part::Part;
