#!/usr/bin/env bash
# The raw Uber pickups must give the signals and the nodes that were made from them independently.
set -euo pipefail
. "$(dirname "${BASH_SOURCE[0]}")/../env.sh"

uber=$(data_folder)/uber_nyc_2014
out=$(scratch_folder)

./gems prepare --events "$uber/events.csv.gz" --output "$out" \
  --bbox 40.6,-74.1,40.9,-73.7 --grid 150x150 --interval 1h --min-events 415
for file in signals.csv nodes.csv; do
  cmp "$out/$file" "$uber/$file" || fail "prepare wrote another $file than the one in $uber"
done
echo "prepare reproduces both files byte for byte."
