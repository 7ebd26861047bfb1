#!/usr/bin/env bash
# fuzz.sh [SECONDS [PARSER...]] fuzzes each parser in turn. `./run fuzz` builds the program first.
set -euo pipefail
cd "$(dirname "$0")/../../build-fuzz"

seconds=${1:-60}
shift || true
parsers=("$@")
((${#parsers[@]})) || mapfile -t parsers < <(test/fuzz/kelpie_fuzz)

status=0
mkdir -p findings
for parser in "${parsers[@]}"; do
  mkdir -p "corpus/$parser"
  # The largest allocation is a little over the largest block that docs/limits.md allows.
  if FUZZ_TARGET=$parser FUZZ_CORPUS=corpus/$parser test/fuzz/kelpie_fuzz "corpus/$parser" \
    -max_total_time="$seconds" -timeout=10 -malloc_limit_mb=300 -rss_limit_mb=2000 \
    -close_fd_mask=2 -artifact_prefix="findings/$parser-" >"$parser.log" 2>&1; then
    awk -v parser="$parser" '$2 == "DONE" {
      printf "%-14s %9d inputs, %5d edges, no finding\n", parser, substr($1, 2), $4 }' "$parser.log"
  else
    printf '%-14s has a finding: see %s\n' "$parser" "$PWD/$parser.log"
    status=1
  fi
done
exit $status
