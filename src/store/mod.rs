//! Where a run is kept, and in what formats. `docs/run-folder.md` is the contract.

mod checkpoint;
mod files;
mod folder;
mod formats;
mod manifest;
mod opening;
mod outputs;
mod snapshot;

pub(crate) use checkpoint::{Checkpoint, checkpoint_name, trace_name};
pub(crate) use files::{fresh_folder, is_unchanged, make_folder, make_folder_for, names_in, stem};
pub(crate) use folder::{MANIFEST, NETWORK, PAGE, RESULTS, SETTINGS, Store};
pub(crate) use formats::{ARCHIVE, SNAPSHOT, from_json, to_json};
pub(crate) use manifest::{Manifest, VERSION};
pub(crate) use opening::NewRun;
pub use opening::{ChainChoice, FolderOptions};
pub(crate) use outputs::Outputs;
pub(crate) use snapshot::{Archive, Origin, Snapshot};
