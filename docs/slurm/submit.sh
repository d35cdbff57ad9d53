#!/usr/bin/env bash
# Submits a batch or a screening as a Slurm array, and a merge that runs once every shard has ended.
#
#   submit.sh [--screen] FOLDER DIR SHARDS [OPTIONS FOR copymove batch OR screen...]
#
# COPYMOVE names the program if it is not on the PATH. Prints the merge's job id.
set -euo pipefail

refuse() {
  echo "$1" >&2
  exit 2
}

# A screening's shards run twice: to describe, and then to verify.
command=batch rounds=1
if [[ ${1-} == --screen ]]; then
  command=screen rounds=2
  shift
fi
if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
  refuse "Usage: $0 [--screen] FOLDER DIR SHARDS [OPTIONS...]"
fi
here=$(dirname "$0") folder=$1 results=$2 shards=$3
shift 3

# Jobs may get none of this environment, so the program goes to them by its full path.
program=$(command -v "${COPYMOVE:-copymove}") || refuse "${COPYMOVE:-copymove}: no such program"
program=$(realpath "$program")

options=() resources=()
while (($# > 0)); do
  case $1 in
    --threads) resources=("--cpus-per-task=${2-}") && shift ;;
    --threads=*) resources=("--cpus-per-task=${1#*=}") ;;
    --help | -h) refuse "$1 is for copymove itself" ;;
    *) options+=("$1") ;;
  esac
  shift || true
done
threads=${resources[0]-=1}
"$program" "$command" "$folder" -o "$results" "${options[@]}" --threads "${threads#*=}" \
  --shard "0/$shards" --dry-run >/dev/null

# Shards store this mark, so that merge can tell those which did not run this time.
mkdir -p -- "$results"
date '+%s.%N' >"$results/.submission"

# After any end, not only a good one: one bad file fails its shard, and merge names what is missing.
after=()
for ((round = 0; round < rounds; ++round)); do
  array=$(sbatch --parsable --array="0-$((shards - 1))" "${resources[@]}" "${after[@]}" \
    "$here/shard.sbatch" "$program" "$shards" "$command" "$folder" -o "$results" "${options[@]}")
  after=(--dependency="afterany:${array%%;*}")
done
sbatch --parsable "${after[@]}" "$here/merge.sbatch" "$program" "$results"
