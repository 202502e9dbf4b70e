//! Runs as the library offers them, the commands that they suggest, and file systems that misbehave.

#[cfg(target_os = "linux")]
mod file_systems;
mod kept_data;
mod library;
mod next;
mod own_files;
