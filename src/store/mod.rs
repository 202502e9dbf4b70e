//! The run folder and its formats.

pub(crate) mod checkpoint;
mod files;
mod folder;
mod manifest;
mod schema;

pub(crate) use files::write_atomically;
pub(crate) use folder::{Opening, RunFolder};
pub(crate) use manifest::Manifest;
