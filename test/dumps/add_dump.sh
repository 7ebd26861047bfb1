#!/usr/bin/env bash
# Records the small dump that is kept for this format version, with what it should give. Once a
# version is released its folder never changes: every later release must open it.
set -euo pipefail
cd "$(dirname "$0")"
kelpie=${1:-../../build/kelpie}
trial=$(mktemp -d)
trap 'rm -r "$trial"' EXIT

# Pictures without noise pack well.
"$kelpie" trial arena.yaml --out "$trial" --set mission.minutes=10 \
  --set devices.thermal_camera.noise_c=0 --set devices.color_camera.noise_levels=0 >/dev/null
"$kelpie" dump info "$trial" >"$trial/info.json"
folder=format-$(sed -n 's/.*"format_version": \([0-9]*\).*/\1/p' "$trial/info.json")
if [[ -e $folder ]]; then
  echo "$folder exists. Remove it first, and only if that version has never been released." >&2
  exit 2
fi
mkdir "$folder"
cp "$trial"/{mission.mcap,info.json,map.pgm,trajectory.tum} "$folder"
