#!/usr/bin/env bash
# The figures of rough ground: rubble.sh OUT_DIR [arenas] [cost] [threaded]; all by default.
set -euo pipefail
kelpie=$(dirname "$(readlink -f "$0")")/../../build/kelpie
out=${1:?Usage: rubble.sh OUT_DIR [arenas] [cost] [threaded]}
shift
(($#)) || set -- arenas cost threaded
mkdir -p "$out"
TIMEFORMAT='%U %S'

# timed_trial FOLDER ARG... prints the trials' scores, and how much faster than real time they ran.
timed_trial() {
  local folder=$out/$1
  shift
  { time "$kelpie" trial "$@" --jobs 1 --out "$folder" 2>"$folder.log"; } 2>"$folder.cpu"
  find "$folder" -name score.json -not -path '*/earlier-*' -exec cat {} + |
    sed -E 's/.*"duration_s":([0-9.]+).*/\1/' |
    awk -v cpu="$(<"$folder.cpu")" '{ simulated += $1 } END {
      split(cpu, s); printf "%.0f times real time, by CPU time\n\n", simulated / (s[1] + s[2]) }'
}

arenas() {
  for arena in ramps rubble stairs; do timed_trial "$arena" "$arena" --runs 5; done
}

cost() {
  echo "A flat arena, with the default robot"
  timed_trial flat_3d house
  echo "The same without the inclined laser, the depth camera and the 3D map"
  timed_trial flat_2d house --set devices.inclined_laser.kind=none \
    --set devices.depth_camera.kind=none --set mappers.volume.kind=none
}

threaded() {
  local seconds=120 endpoint=
  "$kelpie" robot --arena rubble --listen 'tcp://127.0.0.1:*' --out "$out/threaded" \
    >"$out/threaded.log" 2>&1 &
  robot=$!
  trap 'kill -INT "$robot" 2>/dev/null || true' EXIT
  for _ in {1..100}; do
    [[ -z $endpoint ]] || break
    sleep 0.1
    endpoint=$(sed -n 's/^Listening on //p' "$out/threaded.log")
  done
  "$kelpie" send autonomy on --connect "$endpoint" >/dev/null
  sleep "$seconds"
  awk -v ticks="$(getconf CLK_TCK)" -v seconds="$seconds" \
    '{ printf "The threaded robot: %.2f of a core, ", ($14 + $15) / ticks / seconds }' \
    "/proc/$robot/stat"
  awk '/^VmHWM/ { printf "%.0f MB at most\n", $2 / 1024 }' "/proc/$robot/status"
  kill -INT "$robot"
  wait "$robot"
}

for part; do
  case $part in
    arenas) arenas ;;
    cost) cost ;;
    threaded) threaded ;;
    *)
      echo "There is no part named $part" >&2
      exit 2
      ;;
  esac
done
