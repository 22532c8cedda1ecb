#!/bin/busybox sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The first process of the virtual machine. The launcher copies it into the run's
# directory, beside plan.sh, which defines the functions early, load, setup and after,
# the list $devices, and $terminal; and command.sh, which is the user's command.
CCD_SIM_RUN=${0%/*}
CCD_SIM=/sys/kernel/debug/ccd-sim
export CCD_SIM_RUN CCD_SIM

finish() {
	[ ! -e "$CCD_SIM/control" ] || echo flush >"$CCD_SIM/control"
	echo "$1" >"$CCD_SIM_RUN/status"
	busybox poweroff -nf
}

# Set $device to the directory of the IIO device whose node has the given label.
find_device() {
	local node

	read -r node <"/proc/device-tree/__symbols__/$1"
	for device in /sys/bus/iio/devices/iio:device*; do
		[ "$device/of_node" -ef "/proc/device-tree$node" ] && return
	done
	return 1
}

# The driver core takes waiting_for_supplier away once probe() has returned.
has_probed() {
	find_device "$1" && [ -c "/dev/${device##*/}" ] && [ ! -e "$device/../waiting_for_supplier" ]
}

# A deferred probe goes on after the modules have loaded.
wait_for() {
	local pause

	for pause in 0.001 0.01 0.03 0.1 1 10; do
		has_probed "$1" && return
		sleep "$pause"
	done
	has_probed "$1"
}

set_attribute() {
	find_device "$1" || return 0
	echo "$3" >"$device/$2" && return
	echo "ccd-sim: refused: the driver does not take '$3' for $2" >/dev/kmsg
	return 1
}

# By its path: otherwise busybox runs /proc/self/exe, which until then is the host's.
/bin/busybox mount -t proc proc /proc
busybox mount -t devtmpfs dev /dev
busybox mount -t sysfs sys /sys
busybox mount -t debugfs debug /sys/kernel/debug
busybox mount -t configfs config /sys/kernel/config
busybox mkdir /dev/pts /dev/shm
busybox mount -t devpts pts /dev/pts
busybox ln -s /proc/self/fd /dev/fd
busybox ln -s fd/0 /dev/stdin
busybox ln -s fd/1 /dev/stdout
busybox ln -s fd/2 /dev/stderr
busybox ip link set lo up
echo "ccd-sim: booted" >/dev/kmsg

devices='' terminal=''
# shellcheck source=/dev/null
. "$CCD_SIM_RUN/plan.sh"
{ early && load; } || finish setup
for label in $devices; do
	wait_for "${label%=*}" && continue
	echo "ccd-sim: the ${label#*=} did not probe. The kernel's log ends:"
	busybox dmesg | busybox sed '1,/ccd-sim: booted/d; s/^\[[^]]*\]/ /' | busybox tail -n 8
done >/dev/host-stderr
setup || finish setup

if [ "$terminal" ]; then
	busybox setsid -c /bin/sh "$CCD_SIM_RUN/command.sh" <>/dev/tty1 >&0 2>&0
else
	/bin/sh "$CCD_SIM_RUN/command.sh" </dev/host-stdin >/dev/host-stdout 2>/dev/host-stderr
fi
status=$?
after >/dev/host-stderr 2>&1 || [ "$status" != 0 ] || status=1
finish "$status"
