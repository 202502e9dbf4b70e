//! How much memory this process may still take, where the system says.

use std::fs::read_to_string;
use std::path::Path;

use super::launcher::local_ranks;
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

/// glibc keeps what a thread has freed for that thread alone. So the loader's scratch, or a finished chain's network,
/// would stay beside the running chains and be of no use to them.
pub(crate) fn give_back_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn malloc_trim(keep: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// The least of the machine's free memory, the job's allowance and the address-space limit.
fn available() -> Option<u64> {
    let own = |key| number_after("/proc/self/status", key).unwrap_or(0) * 1024;
    let machine = number_after("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024);
    let address_space = number_after("/proc/self/limits", "Max address space")
        .map(|limit| limit.saturating_sub(own("VmData:")));
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let share = control_group_share(&groups, Path::new("/sys/fs/cgroup"), local_ranks() as u64);
    let job = share.map(|share| share.saturating_sub(own("RssAnon:")));
    [machine, address_space, job].into_iter().flatten().min()
}

/// Slurm and containers limit a control group, which may be an ancestor of this process's. The ranks on a
/// machine share each limit equally, except one on Slurm's group for a single task.
fn control_group_share(groups: &str, mount: &Path, ranks: u64) -> Option<u64> {
    let shares = groups.lines().filter_map(|line| {
        let (root, file, group) = match line.split_once(':')?.1.split_once(':')? {
            ("", group) => (mount.into(), "memory.max", group),
            ("memory", group) => (mount.join("memory"), "memory.limit_in_bytes", group),
            _ => return None,
        };
        let share = |group: &Path| {
            let is_own = group.file_name().is_some_and(|name| name.to_string_lossy().starts_with("task_"));
            Some(number_after(root.join(group).join(file), "")? / if is_own { 1 } else { ranks })
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(share).min()
    });
    shares.min()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_share_the_limit_of_their_job_but_not_that_of_a_task() {
        let mount = tempfile::tempdir().unwrap();
        let limit = |file: &str, text: &str| {
            let path = mount.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        };
        let share = |groups, ranks| control_group_share(groups, mount.path(), ranks);
        let task = "0::/job_7/step_0/task_3\n";
        limit("job_7/step_0/task_3/memory.max", "max\n");
        assert_eq!(share(task, 4), None);
        limit("job_7/memory.max", "8000\n");
        assert_eq!([share(task, 1), share(task, 4)], [Some(8000), Some(2000)]);
        limit("job_7/step_0/task_3/memory.max", "1500\n");
        assert_eq!(share(task, 4), Some(1500));
        limit("memory/job_7/memory.limit_in_bytes", "6000\n");
        assert_eq!(share("5:cpu:/other\n4:memory:/job_7/step_0\n", 3), Some(2000));
    }
}
