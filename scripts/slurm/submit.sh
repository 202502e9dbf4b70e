#!/usr/bin/env bash
# Fits a model on Slurm: an array job with one chain in each task, then a job that pools them.
#
#     scripts/slurm/submit.sh RUN CHAINS [SBATCH OPTIONS] -- ARGUMENTS OF EERGM FIT
#     scripts/slurm/submit.sh runs/pokec 16 --mem=6G --time=4:00:00 -- pokec.toml
#
# Repeat the command to go on with an unfinished run, or with a larger CHAINS to add chains.
# EERGM names the program if it is not on the PATH. Logs go to RUN/logs. Prints the two jobs' ids.
set -euo pipefail

usage() {
    echo "usage: $0 RUN CHAINS [SBATCH OPTIONS] -- ARGUMENTS OF EERGM FIT" >&2
    exit 2
}
[[ $# -ge 4 && $2 =~ ^[1-9][0-9]*$ ]] || usage
run=$1 chains=$2
shift 2
options=()
tasks="0-$((chains - 1))" own_tasks=
while [[ $# -gt 0 && $1 != -- ]]; do
    # An array, such as 0-15%4 or 3,7, is for the chains alone. sbatch also takes an option's first letters.
    case $1 in
    -a | --ar | --arr | --arra | --array) tasks=${2:-} own_tasks=yes && shift ;;
    --ar*=*) tasks=${1#*=} own_tasks=yes ;;
    -a*) tasks=${1#-a} own_tasks=yes ;;
    *) options+=("$1") ;;
    esac
    shift || usage
done
[[ $# -ge 2 ]] || usage
shift
# Such an array need not show how many chains there are.
if [[ $own_tasks && " $*" != *" --chains"* ]]; then
    set -- "$@" --chains "$chains"
fi

program=$(command -v "${EERGM:-eergm}") || {
    echo "cannot find ${EERGM:-eergm}; put it on the PATH or set EERGM" >&2
    exit 2
}
here=$(dirname "$0")
mkdir -p -- "$run/logs"
logs=${run//%/%%}/logs

# Slurm sets this only in a job that it has restarted, so another job would inherit it.
unset SLURM_RESTART_COUNT
array=$(sbatch --parsable --array="$tasks" --output="$logs/chain-%a.log" \
    ${options[@]+"${options[@]}"} "$here/chain.sbatch" "$program" "$run" "$@")
# On a federation the id is followed by the cluster's name.
array=${array%%;*}
# After any ending, because the pool's log is where a failed chain gets named.
unset SBATCH_ARRAY_INX
pool=$(sbatch --parsable ${options[@]+"${options[@]}"} --dependency="afterany:$array" \
    --output="$logs/pool.log" "$here/pool.sbatch" "$program" "$run")
echo "$array ${pool%%;*}"
