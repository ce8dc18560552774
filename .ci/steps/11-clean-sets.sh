#!/usr/bin/env bash
# The real sets are clean: peaks in counts, mixed units and constant nodes must give no warning.
# With one code and one spike put in, the same check must name both.
set -euo pipefail
source "$(dirname "$0")/../env.sh"
data=$(data_folder)
work=$(scratch_folder)

for signals in "$data"/*/signals.csv* "$data"/batadal_water/{normal,later}.csv.gz; do
  "$GEMS_ROOT/gems" inspect --signals "$signals" --json >"$work/found"
  grep -qF '"warnings":[]' "$work/found" || fail "$signals gives a warning"
done

awk -F, -v OFS=, 'NR % 40 == 0 { $5 = -1 } NR == 777 { $9 = 5000 } 1' "$data/uber_nyc_2014/signals.csv" >"$work/faulty.csv"
"$GEMS_ROOT/gems" inspect --signals "$work/faulty.csv" --json >"$work/found"
grep -qF '"wildCount":1,"wildCells":[{"value":5000.0' "$work/found" || fail "the spike is not named"
grep -qF '"suspectedCodes":[{"value":-1.0' "$work/found" || fail "the code is not named"
