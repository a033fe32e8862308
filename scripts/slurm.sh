#!/usr/bin/env bash
# `scripts/slurm.sh COMMAND...` runs a command beside a one-node Slurm cluster of its own, which
# listens on loopback only and is stopped afterwards. It needs root, and installs Debian's packages.
set -euo pipefail
PATH=$PATH:/usr/sbin

if [ $# -eq 0 ] || [ "$(id -u)" -ne 0 ]; then
  echo "Usage, as root: $0 COMMAND..." >&2
  exit 2
fi

for program in munged slurmctld slurmd sbatch; do
  command -v $program >/dev/null && continue
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    munge slurmctld slurmd slurm-client
done >&2

home=$(mktemp -d /tmp/chirpwave-slurm.XXXXXX)
daemons=()
export SLURM_CONF=$home/slurm.conf

# within SECONDS COMMAND...: whether the command succeeds in that time.
within() {
  local end=$((SECONDS + $1))
  shift
  until "$@"; do
    [ $SECONDS -lt $end ] || return 1
    sleep 0.2
  done
}
is_idle() { [ "$(sinfo --noheader --partition=main --format=%T 2>/dev/null)" = idle ]; }
is_empty() { [ -z "$(squeue --noheader 2>/dev/null)" ]; }

stop() {
  if [ -n "${started:-}" ]; then
    scancel --me || true
    within 20 is_empty || true
  fi
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$home"
}
trap stop EXIT

read -r controller_port node_port < <(node -e '
  const free = () => new Promise((resolve) => {
    const server = net.createServer().listen(0, "127.0.0.1", () => resolve(server));
  });
  Promise.all([free(), free()]).then((servers) => {
    console.log(servers.map((server) => server.address().port).join(" "));
    for (const server of servers) server.close();
  });')

# The node claims more cores than it has, so that tests which only wait do not hold up the others.
# The array limit is low, so that small campaigns meet it. There is no accounting.
cat >"$SLURM_CONF" <<CONF
ClusterName=chirpwave
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$home/munge.socket
SlurmUser=root
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MaxArraySize=4
MinJobAge=10
KillWait=5
NodeName=localhost NodeAddr=127.0.0.1 CPUs=16 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES
CONF

chmod 755 "$home"
mkdir "$home/state" "$home/spool"
mungekey --create --keyfile="$home/munge.key"
munged --foreground --socket="$home/munge.socket" --key-file="$home/munge.key" \
  --pid-file="$home/munged.pid" --seed-file="$home/munged.seed" >"$home/munged.log" 2>&1 &
daemons+=($!)
within 10 test -S "$home/munge.socket" || true
slurmctld -D >"$home/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$home/slurmd.log" 2>&1 &
daemons+=($!)

if ! within 60 is_idle; then
  echo "Slurm did not start:" >&2
  tail -n 20 "$home"/*.log >&2
  exit 1
fi
started=yes

# The tests use Slurm only where this is set, and so never submit to a real cluster.
CHIRPWAVE_TEST_SLURM=1 "$@"
