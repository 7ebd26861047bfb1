#!/usr/bin/env bash
# Proves the package lists on minimal Debian 12 roots, since a developer's machine hides omissions.
#
#   sudo etc/packaging/prove.sh [--test [CTEST_ARG...]]
#
# In one root it runs a clone of HEAD; in another, which never sees the source, the packages made
# from that. It needs debootstrap, git and 6 GB in TMPDIR, and uses this computer's Debian mirrors.
set -euo pipefail

say() { printf '\n== %s\n' "$*"; }

# The functions down to `inside` run in a root.

# try_demo COMMAND... starts a demo, fetches its page, and sees that it leaves a map.
try_demo() {
  local out demo page
  out=$(mktemp -d)
  "$@" demo --listen 'tcp://127.0.0.1:*' --http 127.0.0.1:0 --out "$out/mission" >"$out/log" &
  demo=$!
  until page=$(grep -oP 'Open http://127.0.0.1:\K.+' "$out/log"); do
    kill -0 "$demo"
    sleep 1
  done
  exec 3<>"/dev/tcp/127.0.0.1/${page%%/*}"
  printf 'GET /%s HTTP/1.0\r\nHost: 127.0.0.1:%s\r\n\r\n' "${page#*/}" "${page%%/*}" >&3
  timeout 60 grep -q station.js <&3
  sleep 5
  kill "$demo"
  wait "$demo"
  test -s "$out/mission/map.pgm"
}

use_clone() {
  cd /kelpie
  say "./run demo"
  try_demo ./run
  say "./run package --hardware"
  ./run package --hardware
  if [[ ${1:-} == --test ]]; then
    say "./run test"
    ./run test "${@:2}"
  fi
}

use_packages() {
  add() { apt-get install -y -qq --no-install-recommends "$@" >/dev/null; }
  cd /tmp
  apt-get update -qq
  say "The package kelpie"
  add /packages/kelpie_*.deb
  try_demo kelpie

  say "The package kelpie-camera"
  add /packages/kelpie-camera_*.deb
  printf 'P6 8 8 255\n%0192d' 0 >picture.ppm
  kelpie probe color_camera picture.ppm --wait 60 | grep '"width":8' >/dev/null

  say "The package kelpie-dev"
  add /packages/kelpie-dev_*.deb
  local example=/usr/share/doc/kelpie/docs/example
  cmake -S $example -B example --log-level=WARNING
  cmake --build example
  example/geiger-robot trial test_course --config $example/robot.yaml --out trial >/dev/null

  say "The service"
  add systemd
  dpkg-reconfigure kelpie
  id kelpie
  systemd-analyze verify --man=no kelpie-robot.service
  apt-get purge -y -qq kelpie kelpie-camera kelpie-dev >/dev/null
}

# inside ROOT FUNCTION [ARG...]. Its mounts and processes are its own, and end with it.
inside() {
  local root=$1 cache
  shift
  # A cached object is used only where the compiler and every header are there and the same.
  cache=$(ccache --get-config cache_dir 2>/dev/null || true)
  mkdir -p "$root/root/.cache/ccache"
  # shellcheck disable=SC2016
  unshare --mount --pid --fork --kill-child --mount-proc="$root/proc" sh -ec '
    mount --rbind /dev "$0/dev"
    if [ -d "$1" ]; then mount --bind "$1" "$0/root/.cache/ccache"; fi
    exec chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 \
      DEBIAN_FRONTEND=noninteractive bash -euo pipefail -c "$2"' \
    "$root" "$cache" "$(declare -f say try_demo "$1"); ${*@Q}"
}

make_root() {
  local root=$1 sources
  # shellcheck disable=SC2016
  sources=$(apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' |
    grep -E ' bookworm(-security|-updates)? ' | sort -u) ||
    { echo "apt knows no mirror of Debian 12 here; run apt-get update" >&2 && exit 1; }
  debootstrap --variant=minbase bookworm "$root" \
    "$(awk '$3 == "bookworm" { print $2; exit }' <<<"$sources")" >/dev/null
  echo "$sources" >"$root/etc/apt/sources.list"
  echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/throwaway"
  printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d" # No daemons.
}

if ((EUID != 0)) || ! command -v debootstrap >/dev/null; then
  echo "Run this as root, with debootstrap installed." >&2
  exit 2
fi
repository=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT

say "A minimal root"
make_root "$work/clone"
cp -a "$work/clone" "$work/packages"

git -c safe.directory="$repository/.git" clone --quiet "file://$repository" "$work/clone/kelpie"
inside "$work/clone" use_clone "$@"

install -D -m 644 -t "$work/packages/packages" "$work"/clone/kelpie/build/*.deb
inside "$work/packages" use_packages
say "Proved."
