#!/usr/bin/env bash
# Runs a command with a private one-node Slurm, on loopback, which lives only as long as the command.
#
#   tools/with_slurm.sh build/fourway batch area_c --seeds 1..20 --slurm --out results
#
# Its arrays hold at most MAX_ARRAY_SIZE tasks (1001).
set -euo pipefail
source "$(dirname "$0")/packages.sh"

(($# > 0)) || { echo "usage: tools/with_slurm.sh COMMAND..." >&2; exit 2; }
install_missing "${SLURM_PACKAGES[@]}"
PATH=$PATH:/usr/sbin

work=$(mktemp -d)
daemons=()
stop() {
  ((${#daemons[@]} == 0)) || { timeout 5 scancel --me 2>/dev/null || true; kill "${daemons[@]}" 2>/dev/null || true; }
  wait
  rm -rf "$work"
}
trap stop EXIT
chmod 755 "$work"
mkdir "$work/state" "$work/spool"

free_port() { python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'; }

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=private
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=${MAX_ARRAY_SIZE:-1001}
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=all Nodes=localhost Default=YES State=UP
EOF

# Later versions want cgroups unless they are told not to, and those are root's.
[[ $(slurmd -V) == *" 22."* ]] || echo CgroupPlugin=disabled >"$work/cgroup.conf"

start() {
  "$@" >"$work/$1.log" 2>&1 &
  daemons+=($!)
}

await() {
  for _ in {1..300}; do
    ! "$@" 2>/dev/null || return 0
    sleep 0.1
  done
  echo "Slurm did not start:" >&2
  tail -n 5 "$work"/*.log >&2
  exit 3
}

is_idle() { [[ $(sinfo --noheader --format=%T) == idle ]]; }

(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
start munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
  --pid-file="$work/munged.pid" --seed-file="$work/munged.seed"
await test -S "$work/munge.socket"
start slurmctld -D
start slurmd -D -N localhost
await is_idle
"$@"
