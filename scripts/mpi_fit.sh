#!/usr/bin/env bash
# Fits a model under an MPI launcher, with one chain for each rank, and then pools the chains.
#
#     scripts/mpi_fit.sh RUN CHAINS ARGUMENTS OF EERGM FIT
#     MPIRUN="mpirun --hostfile hosts" scripts/mpi_fit.sh runs/pokec 16 pokec.toml --max-time 4h
#
# All hosts must see RUN and the data under the same paths. Repeat the command to go on after a stop.
# EERGM names the program if it is not on the PATH.
set -euo pipefail
if [[ $# -lt 3 ]]; then
    echo "usage: $0 RUN CHAINS ARGUMENTS OF EERGM FIT" >&2
    exit 2
fi
run=$1 chains=$2 program=${EERGM:-eergm}
shift 2
read -ra launcher <<<"${MPIRUN:-mpirun}"
# Within a task of an array, this run is the task's own, and the ranks alone number its chains.
unset "${!SLURM_ARRAY_TASK_@}"

# A launcher kills every rank once one exits with other than 0, perhaps before they have saved. So a
# rank that stopped with a checkpoint (exit 4) counts as a success, and the pool fails and names its chain.
# shellcheck disable=SC2016
"${launcher[@]}" -n "$chains" sh -c 'trap : TERM USR1; "$@" >/dev/null; status=$?; [ $status = 4 ] || exit $status' rank \
    "$program" fit "$@" --out "$run" --chain auto --resume
exec "$program" pool "$run"
