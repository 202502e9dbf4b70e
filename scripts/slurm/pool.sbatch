#!/usr/bin/env bash
#SBATCH --job-name=eergm-pool
#SBATCH --ntasks=1
#SBATCH --open-mode=append
#
# Pools a run's chains. Arguments: the eergm program and the run folder. It fails if a chain has not finished.
exec "$1" pool "$2"
