//! Where a run is kept, and in what formats. `docs/run-folder.md` is the contract.

mod chains;
pub(crate) mod checkpoint;
mod files;
mod folder;
mod json;
mod manifest;
mod opening;
mod outputs;
mod sealed;
mod snapshot;

pub(crate) use chains::Store;
pub(crate) use files::{checksum, fresh_folder, make_folder, names_in};
pub(crate) use folder::{RESULTS, RunFolder};
pub(crate) use json::{from_json, to_json};
pub(crate) use manifest::Manifest;
pub(crate) use opening::{NewRun, Opening};
pub(crate) use outputs::Outputs;
pub(crate) use snapshot::{Archive, Origin, Snapshot};
