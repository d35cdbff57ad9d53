#!/usr/bin/env bash
#SBATCH --job-name=copymove
#SBATCH --output=copymove-%A-%a.log
#SBATCH --cpus-per-task=2
#SBATCH --mem-per-cpu=2G
#SBATCH --time=12:00:00
#SBATCH --requeue
# Takes the number of shards, then the arguments of copymove batch. A task that is requeued goes on
# from where it stopped.
exec "$COPYMOVE" batch "${@:2}" --shard "$SLURM_ARRAY_TASK_ID/$1" --threads "$SLURM_CPUS_PER_TASK"
