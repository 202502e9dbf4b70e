//! Settings files, flags and the packages' arguments, all to one value.

mod estimnet;
mod file;
mod keys;
mod settings;
#[cfg(test)]
mod tests;
mod toml_file;

#[cfg(fuzzing)]
pub use file::fuzz_settings;
pub(crate) use keys::{changes, flags_of, to_flags};
pub use settings::Settings;
pub(crate) use settings::{EstimnetFiles, absolute};
