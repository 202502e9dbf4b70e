//! How much memory this process may still take, where the system says.

use std::fs::read_to_string;
use std::path::Path;

use crate::error::{Result, refuse};

/// How many chains fit in memory at a time. Refuses if not even one does.
pub(crate) fn chains_at_once(bytes_per_chain: u64) -> Result<usize> {
    let Some(available) = available() else { return Ok(usize::MAX) };
    if bytes_per_chain > available {
        let (needed, available) = (bytes_per_chain >> 20, available >> 20);
        refuse!("a chain needs about {needed} MB of memory, and only {available} MB are available");
    }
    Ok((available / bytes_per_chain.max(1)).try_into().unwrap_or(usize::MAX))
}

/// The least of the machine's free memory, the job's allowance and the address-space limit.
fn available() -> Option<u64> {
    let own = |key| number_after("/proc/self/status", key).unwrap_or(0) * 1024;
    let machine = number_after("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024);
    let address_space = number_after("/proc/self/limits", "Max address space")
        .map(|limit| limit.saturating_sub(own("VmData:")));
    let job = control_group_limit().map(|limit| limit.saturating_sub(own("RssAnon:")));
    [machine, address_space, job].into_iter().flatten().min()
}

/// Slurm and containers limit a control group, which may be an ancestor of this process's.
fn control_group_limit() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let limits = groups.lines().filter_map(|line| {
        let (root, file, group) = match line.split_once(':')?.1.split_once(':')? {
            ("", group) => ("/sys/fs/cgroup", "memory.max", group),
            ("memory", group) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        let ancestors = Path::new(group.trim_start_matches('/')).ancestors();
        ancestors.filter_map(|group| number_after(Path::new(root).join(group).join(file), "")).min()
    });
    limits.min()
}

fn number_after(path: impl AsRef<Path>, key: &str) -> Option<u64> {
    read_to_string(path)
        .ok()?
        .lines()
        .find_map(|line| line.strip_prefix(key))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}
