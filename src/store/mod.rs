//! Where a run is kept, and in what formats. `docs/run-folder.md` is the contract.

mod chains;
pub(crate) mod checkpoint;
mod files;
mod folder;
mod json;
mod manifest;
mod schema;
mod sealed;
mod snapshot;

pub(crate) use chains::{ChainStore, MemoryStore, RESULTS};
pub(crate) use files::write_atomically;
pub(crate) use folder::{Opening, RunFolder};
pub(crate) use json::{from_json, to_json};
pub(crate) use manifest::Manifest;
pub(crate) use snapshot::{Archive, Origin, Snapshot};
