#!/usr/bin/env bash
# Opens reports in headless Chromium and uses them: the one that train writes for real data, and
# the awkward ones that ReportCommandTest left in target/pages (mvn verify runs it).
set -euo pipefail
. "$(dirname "${BASH_SOURCE[0]}")/../env.sh"

command -v chromium >/dev/null || debian_packages chromium
scratch=$(scratch_folder)
data=$(data_folder)/metr_la_week
probe=$(cat spark-job/src/test/resources/gems/report/probe.js)
flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
  --disable-component-update --disable-sync --host-resolver-rules='MAP * ~NOTFOUND'
  --enable-logging=stderr --window-size=1280,900 --virtual-time-budget=60000)
[ "$(id -u)" != 0 ] || flags+=(--no-sandbox)

# The page's policy allows only its own script, so a copy is made that allows the probe as well.
# Script errors, and whatever the policy blocks, reach the console.
check_page() {
  local hash title
  hash=$(printf %s "$probe" | openssl dgst -sha256 -binary | base64)
  { sed "s|script-src 'sha256|script-src 'sha256-$hash' 'sha256|" "$1" && printf '<script>%s</script>' "$probe"; } >"$scratch/page.html"
  timeout 120 chromium "${flags[@]}" --user-data-dir="$(scratch_folder)" --dump-dom "file://$scratch/page.html" \
    >"$scratch/dom" 2>"$scratch/log" || fail "Chromium could not open $1: $(tail -5 "$scratch/log")"
  if grep CONSOLE "$scratch/log"; then fail "$1 wrote to the console"; fi
  title=$(grep -m1 -o '<title>[^<]*' "$scratch/dom" | head -1 | cut -c8-)
  [[ $title == PASSED*"$2"* ]] || fail "$1: expected '$2', but the title is '$title'"
  echo "$(basename "$1"): $title"
}

./gems train --signals "$data/signals.csv" --nodes "$data/nodes.csv" --edges "$data/edges.csv" \
  --local --iterations 2 --units mph --model "$scratch/model" >/dev/null
check_page "$scratch/model/report.html" '4 groupings, zoomed regions'
check_page target/pages/hostile.html '1 groupings'
check_page target/pages/local.html 'zoomed regions'
check_page target/pages/one-node.html '1 nodes'
check_page target/pages/large.html '65536 nodes'
