#!/usr/bin/env bash
# Submits a batch, a screening or an add to an archive as a Slurm array, and a merge that runs once
# every shard has ended.
#
#   submit.sh [--screen | --archive] FOLDER DIR SHARDS [OPTIONS FOR copymove...]
#
# COPYMOVE names the program if it is not on the PATH. Memory is requested for PICTURES_PER_FILE
# pictures in each file: 8 unless it is set. Prints the merge's job id.
set -euo pipefail

refuse() {
  echo "$1" >&2
  exit 2
}

kind='batch'
if [[ ${1-} == --screen || ${1-} == --archive ]]; then
  kind=${1#--}
  shift
fi
if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
  refuse "Usage: $0 [--screen | --archive] FOLDER DIR SHARDS [OPTIONS...]"
fi
here=$(dirname "$0") folder=$1 results=$2 shards=$3
shift 3

command=("$kind" "$folder" -o "$results") marked=$results rounds=1
# A screening's shards run twice: to describe, and then to verify.
[[ $kind != screen ]] || rounds=2
[[ $kind != archive ]] || command=(archive add "$results" "$folder") marked=$results/incoming/shards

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
"$program" "${command[@]}" "${options[@]}" --threads "${threads#*=}" \
  --shard "0/$shards" --dry-run >/dev/null
[[ $kind != archive ]] || ((shards > 1)) || refuse "One shard needs no merge: run copymove archive add"

# In megabytes. A merge holds 4 KB for each picture that it adds, and a screening 200 KB.
files=$(find -L "$folder" -type f 2>/dev/null | wc -l || true)
pictures=$((files * ${PICTURES_PER_FILE:-8}))
memory=2000
[[ $kind != archive ]] || memory=$((memory + pictures / 250))
if [[ $kind == screen ]]; then
  memory=$((memory + pictures / 5))
  threads=${resources[0]-=2}
  resources+=("--mem-per-cpu=$((2000 + pictures / 5 / ${threads#*=}))")
fi

# Shards store this mark, so that merge can tell those which did not run this time.
mkdir -p -- "$marked"
date '+%s.%N' >"$marked/.submission"

# After any end, not only a good one: one bad file fails its shard, and merge names what is missing.
after=()
for ((round = 0; round < rounds; ++round)); do
  array=$(sbatch --parsable --array="0-$((shards - 1))" "${resources[@]}" "${after[@]}" \
    "$here/shard.sbatch" "$program" "$shards" "${command[@]}" "${options[@]}")
  after=(--dependency="afterany:${array%%;*}")
done
sbatch --parsable "--mem=$memory" "${after[@]}" "$here/merge.sbatch" "$program" "$results"
