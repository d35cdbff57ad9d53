#!/usr/bin/env bash
# Submits a batch as a Slurm array, and a merge that runs once every shard has ended.
#
#   submit.sh FOLDER DIR SHARDS [OPTIONS FOR copymove batch...]
#
# COPYMOVE names the program if it is not on the PATH. Prints the merge's job id.
set -euo pipefail

if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
  echo "Usage: $0 FOLDER DIR SHARDS [OPTIONS...]" >&2
  exit 2
fi
here=$(dirname "$0") folder=$1 results=$2 shards=$3
shift 3
export COPYMOVE=${COPYMOVE:-copymove}

array=$(sbatch --parsable --array="0-$((shards - 1))" "$here/shard.sbatch" "$shards" "$folder" -o "$results" "$@")
# After any end, not only a good one: one bad file fails its shard, and merge names what is missing.
sbatch --parsable --dependency="afterany:${array%%;*}" "$here/merge.sbatch" "$results"
