#!/usr/bin/env bash
#SBATCH --job-name=eergm-chain
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
#
# One task of an array runs one chain. Arguments: the eergm program, the run folder, and those of `fit`.
# Shortly before the time limit Slurm sends USR1; the chain saves itself and the task is requeued,
# at most EERGM_REQUEUES times (20), because a task that spends all its time on loading would never end.
set -uo pipefail
program=$1 run=$2
shift 2
# This task is one process. Ranks in its environment are those of a step or an mpirun that it was submitted from.
unset SLURM_PROCID "${!SLURM_STEP@}" "${!OMPI_COMM_WORLD_@}" "${!MV2_COMM_WORLD_@}" "${!PMI@}" MPI_LOCALNRANKS

# The shell runs traps only while it waits, so the chain goes in the background.
ending=
trap 'ending=${ending:-time}; kill -USR1 "${chain:-}" 2>/dev/null' USR1
trap 'ending=slurm; kill -TERM "${chain:-}" 2>/dev/null' TERM
"$program" fit "$@" --out "$run" --chain auto --resume &
chain=$!
# A signal ends a wait early; the last one gives the real status.
while wait "$chain"; [[ $? -gt 128 ]] && kill -0 "$chain" 2>/dev/null; do :; done
wait "$chain"
status=$?

# TERM means a cancellation, which must stand, or a pre-emption, which Slurm requeues by itself.
if [[ $ending != slurm && ($status == 4 || $ending == time && $status -gt 128) ]]; then
    if ((${SLURM_RESTART_COUNT:-0} < ${EERGM_REQUEUES:-20})); then
        # Not SLURM_JOB_ID: the last task's is also the array's, and would requeue every task.
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    else
        echo "not requeued after ${SLURM_RESTART_COUNT:-0} restarts; submit it again, with a longer --time" >&2
    fi
fi
exit "$status"
