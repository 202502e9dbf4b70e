//! What Slurm and MPI launchers say through the environment. No MPI library is linked.

use crate::error::{Result, refuse};

/// Each launcher's variables for this process's rank and for the number of ranks. An MPI launcher
/// comes first, because inside a Slurm job it also passes on the batch step's `SLURM_PROCID` of 0.
/// PMIx has no variable for the number of ranks, but `srun --mpi=pmix` sets Slurm's.
const RANKS: [(&str, &str); 5] = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    ("PMIX_RANK", "SLURM_STEP_NUM_TASKS"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
];

/// The number of ranks on this machine, from Open MPI, from MPICH and Intel MPI, and from MVAPICH.
const LOCAL_RANKS: [&str; 3] = ["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "MV2_COMM_WORLD_LOCAL_SIZE"];

fn number(variable: &str) -> Option<usize> {
    text(variable)?.trim().parse().ok()
}

/// `sbatch` hands a job the whole environment that it was called in, and so the variables of any step there. Slurm
/// sets the job's own number of tasks anew, and a step that has more than that is another job's.
fn text(variable: &str) -> Option<String> {
    let tasks = |variable| std::env::var(variable).ok()?.parse::<usize>().ok();
    let is_inherited =
        tasks("SLURM_STEP_NUM_TASKS").zip(tasks("SLURM_NTASKS")).is_some_and(|(step, job)| step > job);
    std::env::var(variable).ok().filter(|_| !(is_inherited && variable.starts_with("SLURM_STEP_")))
}

pub(super) fn allotted_cpus() -> usize {
    let usable = std::thread::available_parallelism().map_or(1, usize::from);
    number("SLURM_CPUS_PER_TASK").or(number("SLURM_CPUS_ON_NODE")).unwrap_or(usable).clamp(1, usable)
}

/// How many ranks the launcher started on this machine, this one included.
pub(super) fn local_ranks() -> usize {
    let of_step = || tasks_on_node(&text("SLURM_STEP_TASKS_PER_NODE")?, number("SLURM_NODEID")?);
    LOCAL_RANKS.into_iter().find_map(number).or_else(of_step).unwrap_or(1).max(1)
}

/// One entry of a list such as `2(x3),1`, which means 2, 2, 2 and 1.
fn tasks_on_node(list: &str, mut node: usize) -> Option<usize> {
    for entry in list.split(',') {
        let (tasks, repeats) = entry.trim_end_matches(')').split_once("(x").unwrap_or((entry, "1"));
        match node.checked_sub(repeats.parse().ok()?) {
            Some(further) => node = further,
            None => return tasks.parse().ok(),
        }
    }
    None
}

/// What a launcher has given this process to do.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Assignment {
    pub chain: usize,
    /// The number of chains, if the launcher knows it.
    pub chains: Option<usize>,
    /// The task of a Slurm array that runs chain 0.
    pub first_task: usize,
}

impl Assignment {
    /// An array task that starts several ranks gives each its own chain.
    ///
    /// An array from 1 runs chains from 0. A run that has begun states its `first_task`, so that
    /// submitting some of its tasks again runs the same chains again.
    pub fn from_environment(first_task: Option<usize>) -> Result<Self> {
        let launched = RANKS.iter().find_map(|&(rank, size)| Some((number(rank)?, number(size))));
        let Some(task) = number("SLURM_ARRAY_TASK_ID") else {
            let Some((rank, size)) = launched else {
                refuse!(
                    "--chain auto needs a Slurm array, srun or mpirun, but neither SLURM_ARRAY_TASK_ID nor {} is set",
                    RANKS.map(|(rank, _)| rank).join(", ")
                );
            };
            let chains = size.or(number("SLURM_NTASKS")).filter(|&chains| rank < chains);
            return Ok(Self { chain: rank, chains, first_task: 0 });
        };

        let (rank, size) = launched.map_or((0, 1), |(rank, size)| (rank, size.unwrap_or(1)));
        if rank >= size {
            refuse!(
                "--chain auto cannot number rank {rank} of an array task, as the launcher does not say how many \
                 ranks each task has; give --chain a number"
            );
        }
        let [last, count] = ["SLURM_ARRAY_TASK_MAX", "SLURM_ARRAY_TASK_COUNT"].map(number);
        let lowest = number("SLURM_ARRAY_TASK_MIN").or_else(|| last?.saturating_add(1).checked_sub(count?));
        let first_task = if lowest == Some(0) { 0 } else { first_task.unwrap_or((lowest == Some(1)).into()) };
        let span = last.map(|last| last.saturating_add(1).saturating_sub(first_task));
        Ok(Self {
            chain: task.saturating_sub(first_task).saturating_mul(size).saturating_add(rank),
            chains: count.filter(|_| count == span).map(|tasks| tasks.saturating_mul(size)),
            first_task,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slurm_lists_the_tasks_on_each_node() {
        let tasks: Vec<_> = (0..6).map(|node| tasks_on_node("2(x3),1,16", node)).collect();
        assert_eq!(tasks, [Some(2), Some(2), Some(2), Some(1), Some(16), None]);
    }
}
