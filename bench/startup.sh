#!/usr/bin/env bash
# Wall time of short commands through the launcher, without and with its class-data archive.
#
#   bench/startup.sh [ROUNDS]   prints the median of each; 3 rounds by default
set -euo pipefail
cd "$(dirname "$0")/.."
rounds=${1:-3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
train=(train --signals datasets/sample/signals.csv --nodes datasets/sample/nodes.csv --basis haar
  --iterations 2 --holdout 0 --no-calibrate
  --model "$work/model" --overwrite)
./gems "${train[@]}" >/dev/null

TIMEFORMAT=%R
measure() {
  local round archive
  for ((round = 0; round < rounds; round++)); do
    for archive in off on; do
      { time GEMS_CDS=$archive ./gems "$@" >/dev/null 2>&1; } 2>>"$work/$archive"
    done
  done
  printf '%-10s' "$1"
  for archive in off on; do
    printf '%10s' "$(sort -n "$work/$archive" | sed -n "$((rounds / 2 + 1))p")"
    rm "$work/$archive"
  done
  echo
}

printf '%-10s%10s%10s\n' seconds without with
measure export --model "$work/model" --graph "$work/edges.csv"
measure evaluate --model "$work/model" --signals datasets/sample/signals.csv
measure "${train[@]}"
