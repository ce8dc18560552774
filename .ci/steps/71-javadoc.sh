#!/usr/bin/env bash
# Builds the Javadoc of the public packages into target/javadoc. Any remark of doclint fails it.
set -euo pipefail
./gems --help >/dev/null
jars=$(printf '%s:' target/launcher/gems-*.jar target/launcher/spark-*/*.jar)
rm -rf target/javadoc
javadoc -quiet -Xdoclint:all -Werror -encoding UTF-8 -notimestamp -doctitle GEMS -windowtitle GEMS \
  -classpath "${jars%:}" -d target/javadoc \
  core/src/main/java/gems/api/*.java spark-job/src/main/java/gems/ml/*.java
echo "Wrote target/javadoc/index.html"
