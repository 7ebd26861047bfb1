#!/usr/bin/env bash
# Compares the search strategies on the same robot, detectors, arenas and seeds:
#   search.sh OUT_DIR [STRATEGY...]
# The arenas are those of KELPIE_DATA, or generated mazes where that is unset.
set -euo pipefail
kelpie=$(dirname "$(readlink -f "$0")")/../../build/kelpie
out=${1:?Usage: search.sh OUT_DIR [STRATEGY...]}
shift
(($#)) || set -- coverage frontier trail

if [[ -n ${KELPIE_DATA:-} ]]; then
  arenas=("$KELPIE_DATA"/arenas/*.yaml)
else
  echo "KELPIE_DATA is not set: using generated mazes" >&2
  arenas=(maze:{1..6})
fi

for strategy; do
  printf '\n%s\n\n' "Strategy: $strategy"
  "$kelpie" trial "${arenas[@]}" --runs 3 --out "$out/$strategy" --set "mission.strategy=$strategy"
done
