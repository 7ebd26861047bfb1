#!/usr/bin/env bash
# The link's figures: link.sh [freshness] [round_trip] [watchers] [degraded]; all by default.
# NML and the degraded link run in network namespaces of their own, which takes root.
set -euo pipefail
script=$(readlink -f "$0")
cd "$(dirname "$script")/../.."

program() {
  cmake --build build --target "bench_link_$1" >/dev/null
  echo "build/test/bench_link_$1"
}

# isolated FUNCTION ARG... runs it with no network but its own. What it starts ends with it.
isolated() {
  if ((EUID == 0)); then
    unshare --net --ipc --pid --mount-proc --fork --kill-child "$script" --inside "$@"
  else
    echo "  $1 is skipped: it needs root"
  fi
}

# Only unpacked, since installing LinuxCNC would bring 244 MB with it.
build_nml() {
  [[ -d build/nml/usr ]] || (
    mkdir -p build/nml && cd build/nml
    apt-get download -qq linuxcnc-uspace linuxcnc-uspace-dev 2>/dev/null
    for package in *.deb; do dpkg -x "$package" .; done
  )
  g++ -std=c++17 -O2 -isystem build/nml/usr/include/linuxcnc test/bench/nml/round_trip.cpp \
    -L build/nml/usr/lib -Wl,-rpath-link,build/nml/usr/lib -lnml -o build/nml/round_trip
}

nml() {
  export LD_LIBRARY_PATH=build/nml/usr/lib
  nice -n -15 taskset -c 0 build/nml/round_trip serve test/bench/nml/buffers.nml >/dev/null &
  sleep 1
  echo "The same for NML, on a core each"
  nice -n -15 taskset -c 1 build/nml/round_trip measure test/bench/nml/buffers.nml
}

# degraded_link PROGRAM DELAY_MS joins two hosts by 5 Mbit/s, with that delay and 10 % loss each way.
degraded_link() {
  local folder=/run/degraded
  mount -t tmpfs tmpfs /run
  ip tuntap add robot mode tap
  ip tuntap add station mode tap
  vde_switch --daemon --hub --tap robot --sock $folder </dev/null >/dev/null
  sleep infinity | wirefilter -v $folder:tap://station -b 625000 -d "$2" -l 10 >/dev/null 2>&1 &
  sleep 1
  ip netns add station
  ip link set station netns station
  ip link set robot address 02:00:00:00:00:01 up
  ip -n station link set station address 02:00:00:00:00:02 up
  ip address add 10.77.0.1/24 dev robot
  ip -n station address add 10.77.0.2/24 dev station
  ip neighbour add 10.77.0.2 lladdr 02:00:00:00:00:02 dev robot
  ip -n station neighbour add 10.77.0.1 lladdr 02:00:00:00:00:01 dev station
  echo "  TCP's congestion control is $(cat /proc/sys/net/ipv4/tcp_congestion_control)"
  "$1" serve tcp://10.77.0.1:7550 &
  ip netns exec station "$1" view tcp://10.77.0.1:7550
  wait $!
}

if [[ ${1:-} == --inside ]]; then
  ip link set lo up
  case $2 in
    nml) nml ;;
    degraded_link) degraded_link "$3" "$4" ;;
  esac
  exit
fi

(($#)) || set -- freshness round_trip watchers degraded
status=0
for part; do
  case $part in
    freshness | watchers) "$(program "$part")" || status=1 ;;
    round_trip)
      build_nml
      nice -n -15 "$(program round_trip)" || status=1
      isolated nml
      ;;
    degraded)
      for delay_ms in 50 100; do
        echo "3.7 Mbit/s offered to a link of 5 Mbit/s, with $delay_ms ms and 10 % loss each way"
        isolated degraded_link "$(program freshness)" $delay_ms
      done
      ;;
    *)
      echo "There is no part '$part'" >&2
      exit 2
      ;;
  esac
done
exit $status
