#!/usr/bin/env bash
# Checks the manual's links, and runs its examples as a reader would: each block that is fenced as
# `sh run`, page by page, in a folder that looks like a checkout. Then compiles and runs the library
# example without Spark.
set -euo pipefail
source "$(dirname "$0")/../env.sh"

# blocks FENCE PAGE
blocks() {
  awk -v fence="\`\`\`$1" '$0 == fence { inside = 1; next } /^```/ { inside = 0 } inside' "$2"
}

(cd "$GEMS_ROOT" && python3 .ci/links.py) || fail "the links"

work=$(scratch_folder)
ln -s "$GEMS_ROOT"/{gems,datasets,conf} "$work"
cd "$work"
pages=$(grep -l '^```sh run$' "$GEMS_ROOT"/README.md "$GEMS_ROOT"/docs/*/*.md)
while read -r page; do
  echo "Examples of ${page#"$GEMS_ROOT"/}"
  bash -euo pipefail -c "$(blocks 'sh run' "$page")" </dev/null >log 2>&1 || { cat log && fail "$page"; }
done <<<"$pages"

blocks java "$GEMS_ROOT/docs/guide/library.md" >Example.java
(cd "$GEMS_ROOT" && mvn -B -q -Dquick -pl core compile)
libraries=$(printf '%s:' "$GEMS_ROOT"/target/launcher/spark-*/{breeze_2.13,scala-library,blas,lapack,arpack_combined_all}-*.jar)
java -cp "$libraries$GEMS_ROOT/core/target/classes" Example.java | grep 'filled in' || fail "the library example"
