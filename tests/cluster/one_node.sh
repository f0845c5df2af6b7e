#!/usr/bin/env bash
# Runs a study and a sweep on a private one-node Slurm, and compares them with the local results.
# Needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail

# Its own network, host name, mounts and processes: loopback only, and nothing outlives it.
if [ "${1:-}" != inside ]; then
    exec unshare --net --uts --mount --pid --fork --kill-child --mount-proc "$0" inside
fi

root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
mkdir -p "$work"/{etc,state,spool,project} /run/munge
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo

cat > "$work/etc/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
mount --bind "$work/etc" /etc/slurm
mount -t tmpfs -o mode=755 tmpfs /run/munge
mungekey --create --keyfile "$work/munge.key"
munged --force --key-file "$work/munge.key" --log-file "$work/munge.log" --seed-file "$work/seed"
slurmctld
slurmd

cp -r Snakefile environment.yml workflow profiles config report "$work/project"
cd "$work/project"
export PATH="$root/.venv/bin:$PATH"
timeout 900 snakemake lynx sweeps --profile profiles/slurm --slurm-status-command squeue \
    --slurm-no-account --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2

for output in claims/lynx.csv tables/lynx tables/sweeps figures/lynx; do
    diff -r "results/$output" "$root/results/$output"
done
echo "Slurm gave the local run's values."
