#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, runs a batch and an add through docs/slurm/submit.sh, compares
# each with a single run, and stops the daemons. Needs root, slurm-wlm, munge and `./run build`.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
export COPYMOVE=$root/build/copymove

# A network of its own, so that the daemons listen on nothing but a loopback device.
if [[ ${1-} != --isolated ]]; then exec unshare --net "$0" --isolated; fi
ip link set lo up
# The resolver takes a machine with only 127.0.0.1 for one without IPv4.
ip address add 127.0.0.2/8 dev lo

scratch=$(mktemp -d)
chmod 755 "$scratch"
daemons=()
stop() {
  if (($? != 0)); then tail -n 20 "$scratch"/*.log; fi
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$scratch"
}
trap stop EXIT
cd "$scratch"

wait_until() {
  for _ in {1..120}; do
    if "$@"; then return; fi
    sleep 1
  done
  echo "Timed out: $*" >&2
  return 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

mkdir state spool
export SLURM_CONF=$scratch/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SlurmdParameters=config_overrides
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=4 RealMemory=8192
PartitionName=all Nodes=node Default=YES State=UP
CONF

mungekey --create --keyfile="$scratch/munge.key"
munged --foreground --force --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
  --pid-file="$scratch/munged.pid" --seed-file="$scratch/munged.seed" >munged.log 2>&1 &
daemons+=($!)
wait_until test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N node >slurmd.log 2>&1 &
daemons+=($!)
wait_until node_is_idle

for folder in 'case '{1..8}; do
  mkdir -p "in/$folder"
  cp "$root"/data/*.png "in/$folder"
done
echo 'not an image' >in/broken.jpg

"$root/docs/slurm/submit.sh" in 'by slurm' 3 --write mask
wait_until queue_is_empty
"$COPYMOVE" batch in -o single --write mask --quiet || (($? == 1))

without_seconds() { cut -d, -f1-9,11- "$1/results.csv"; }
diff <(without_seconds 'by slurm') <(without_seconds single)
diff 'by slurm/summary.json' single/summary.json
[[ $(grep -c ',ok,1,' 'by slurm/results.csv') == 8 ]]

"$root/docs/slurm/submit.sh" --archive in 'slurm archive' 3 --case old
wait_until queue_is_empty
"$COPYMOVE" archive add 'single archive' in --case old --quiet || (($? == 1))
"$COPYMOVE" archive check 'slurm archive'
cmp 'slurm archive'/index/* 'single archive'/index/*
for way in slurm single; do
  "$COPYMOVE" screen "$root/data/sample_copy.png" -o "$way-screen" --against "$way archive" --quiet
done
diff slurm-screen/matches.csv single-screen/matches.csv
grep -q ',old,' slurm-screen/matches.csv
echo 'Passed: three shards and a merge under Slurm gave the table, and the archive, of a single run.'
