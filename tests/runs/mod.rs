//! Runs as the library offers them, the commands that they suggest, and file systems that misbehave.

#[cfg(target_os = "linux")]
mod file_systems;
mod library;
mod next;
