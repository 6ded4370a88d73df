#!/bin/sh
# One host of the SSH tests, in network, mount and PID namespaces of its own. It has an unprivileged user,
# no ZeroMQ and no compiler.
set -eu
lab=$1
address=$2

mount -t tmpfs tmpfs /run
mkdir /run/sshd /run/noexec
mount -t tmpfs -o noexec,mode=1777 tmpfs /run/noexec
{
  grep -E '^(root|sshd):' /etc/passwd
  echo "tester:*:54321:54321::$lab/shared-home:/bin/sh"
} >/run/passwd
mount --bind /run/passwd /etc/passwd
for hidden in /usr/lib/*/libzmq.so.5 /usr/lib/*/libmetis.so.5 /usr/bin/g++; do
  mount --bind /dev/null "$hidden"
done
# Without udev only root may open the TUN device, so the host gets its own, with the mode that udev gives it.
if [ -c /dev/net/tun ]; then
  mount -t tmpfs tmpfs /dev/net
  mknod -m 666 /dev/net/tun c 10 200
fi

until ip link show eth0 >/dev/null 2>&1; do sleep 0.02; done
ip address add "$address/24" dev eth0
ip link set eth0 up
ip link set lo up

/usr/sbin/sshd -D -e -f /dev/null -h "$lab/host-key" -o "AuthorizedKeysFile=$lab/user-key.pub" -o StrictModes=no \
  -o PidFile=none -o KexAlgorithms=curve25519-sha256 &
# As the first process, this shell reaps the agents that end.
wait
