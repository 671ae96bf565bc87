#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, sends two studies through it, and compares their tables with
# those of local runs. `cargo xtask test-slurm` calls it. It must run as root, and needs Debian's
# slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
arz=$(realpath "${1:?usage: slurm-test.sh ARZ}")
for tool in munged slurmctld slurmd sbatch; do
  command -v $tool >/dev/null || { echo "$tool is missing: install slurmctld, slurmd, slurm-client and munge" >&2; exit 1; }
done

dir=$(mktemp -d)
daemons=()
finish() {
  [ ${#daemons[@]} -eq 0 ] || kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$dir"
}
trap finish EXIT
chmod 755 "$dir"
cd "$dir"
mkdir state spool

# Without a configuration of their own, Slurm's clients would look for a controller through DNS.
export SLURM_CONF=$dir/slurm.conf
host=$(hostname -s)
cat >slurm.conf <<CONF
ClusterName=local
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/munge
AuthInfo=socket=$dir/munge.sock
SlurmUser=root
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
MaxArraySize=7
NodeName=n1 NodeHostname=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=p Nodes=n1 Default=YES State=UP
CONF

# Polls a command once a second, for at most $1 seconds.
await() {
  local seconds=$1
  shift
  for _ in $(seq "$seconds"); do
    if "$@"; then return; fi
    sleep 1
  done
  echo "gave up waiting for: $*" >&2
  tail -n 20 ./*.log "on slurm"/.arz-runs/*.log >&2 || true
  exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

(umask 077 && head -c 128 /dev/urandom >key)
munged -F -f --key-file="$dir/key" --socket="$dir/munge.sock" --pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" >munge.log 2>&1 &
daemons+=($!)
await 10 test -S munge.sock
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N n1 >slurmd.log 2>&1 &
daemons+=($!)
await 60 node_is_idle

cat >study.yaml <<'STUDY'
case: example-5.3-t2a
vary:
  model.gamma: [0.5, 1, 1.5, 2, 3]
  scheme.variant: [bp-oedg, bpdg, dg, godunov]
  scheme.degree: [1, 2]
  cells: [20, 40, 60, 80, 100]
STUDY
"$arz" study study.yaml --out local --quiet >/dev/null
"$arz" study study.yaml --out "on slurm" --slurm -- --time=5 --partition=p
await 300 queue_is_empty

# The timings are the one column that may differ.
untimed() { awk -F, -v OFS=, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "solve_seconds") timed = i } { $timed = ""; print }' "$1/results.csv"; }
untimed local >local.csv
untimed "on slurm" >slurm.csv
diff local.csv slurm.csv
tasks=$(find "on slurm/.arz-runs" -name 'task-*.log' | wc -l)
[ "$tasks" -eq 7 ]
[ "$(wc -l <slurm.csv)" -eq 201 ]
echo "200 runs in $tasks Slurm tasks gave the same table as a local study."

# A built-in case with a relative file and a finer run for its reference, of which half is done already.
printf 't,rho,v\n0,0.4,0.42\n1,0.2,0.5\n' >inflow.csv
printf 'case: shock\nvary:\n  scheme.degree: [1, 2]\n  cells: [20, 40, 80]\n' >inflow.yaml
study=("$arz" study inflow.yaml --set 'roads.0.left={file: inflow.csv}')
"${study[@]}" --out local --quiet >/dev/null
"${study[@]}" --out resumed --task 0 2
SBATCH_ARRAY_INX=0 "${study[@]}" --out resumed --slurm --max-running 1 -- --quiet -vQ
await 300 queue_is_empty
diff <(untimed local) <(untimed resumed)
[ "$(find resumed/.arz-runs -name 'reference-*.log' | wc -l)" -eq 1 ]
[ "$(find resumed/.arz-runs -name 'task-*.log' | wc -l)" -eq 3 ]
echo "3 missing runs shared one reference, and gave the same table as a local study."
