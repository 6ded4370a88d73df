#!/bin/sh
# Starts Slurm with two nodes in the current folder, and runs the arguments. It is meant for network, mount and
# PID namespaces of its own, whose end stops the daemons.
set -eu
lab=$PWD

mount -t tmpfs tmpfs /run
mkdir /run/munge state
ip link set lo up
# Slurm resolves names only for address families that the host has more than a loopback address in.
ip address add 10.78.0.1/24 dev lo
ip address add 10.78.0.2/24 dev lo
hostname localhost
# The tests may change the nodes' addresses here.
printf '127.0.0.1 localhost\n10.78.0.1 n1\n10.78.0.2 n2\n' >hosts
mount --bind hosts /etc/hosts

mungekey --create --keyfile "$lab/munge.key"
munged --force --key-file "$lab/munge.key" --log-file "$lab/munged.log" --seed-file "$lab/munge.seed"

export SLURM_CONF="$lab/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=lab
SlurmctldHost=localhost(10.78.0.1)
SlurmUser=root
StateSaveLocation=$lab/state
SlurmdSpoolDir=$lab/spool-%n
SlurmdPidFile=/run/slurmd-%n.pid
SlurmdLogFile=$lab/slurmd-%n.log
SlurmctldLogFile=$lab/slurmctld.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=n1 NodeHostname=localhost NodeAddr=n1 Port=17001 CPUs=4 RealMemory=2000
NodeName=n2 NodeHostname=localhost NodeAddr=n2 Port=17002 CPUs=4 RealMemory=2000
PartitionName=all Nodes=n1,n2 Default=YES State=UP
END
slurmctld
slurmd -N n1
slurmd -N n2
until [ "$(sinfo --noheader --states=idle --format=%D)" = 2 ]; do sleep 0.2; done
"$@"
