#!/bin/bash
#SBATCH --job-name=copymove
#SBATCH --output=copymove-%A-%a.log
#SBATCH --cpus-per-task=2
#SBATCH --mem-per-cpu=2G
#SBATCH --time=12:00:00
#SBATCH --requeue
# Takes the program, the number of shards, and then the program's arguments. A task that is requeued
# goes on from where it stopped.
exec "$1" "${@:3}" --shard "$SLURM_ARRAY_TASK_ID/$2" --threads "${SLURM_CPUS_PER_TASK:-1}"
