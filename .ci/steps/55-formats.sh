#!/usr/bin/env bash
# Files that netCDF4, xarray, NumPy and Delta Lake wrote, through the launcher under a small heap and
# through the jar on executor processes of Spark 3.5 and 4. Polars must read what GEMS writes.
set -euo pipefail
source .ci/env.sh
work=$(scratch_folder)
python=$(python_env formats)/bin/python
source .ci/clusters/servers.sh
declare -A delta=([3.5]=2.12:3.3.2 [4.0]=2.13:4.0.1)
fixtures=spark-job/src/test/resources/formats

mkdir "$work/fixtures"
"$python" -W ignore $fixtures/make.py "$work/fixtures"
cmp $fixtures/answers.json "$work/fixtures/answers.json" || fail "the tools read the fixtures otherwise"
"$python" -W ignore .ci/formats/files.py write "$work"

export GEMS_MEMORY=500m
./gems train --signals "$work/same/chunks.nc" --model "$work/model" --atoms 64 --sparsity 3 \
  --iterations 1 --time none --no-calibrate --no-report

# refused FILE TEXT
refused() {
  local status=0
  ./gems encode --model "$work/model" --signals "$work/$1" --output "$work/codes.csv" 2>"$work/err" || status=$?
  [ $status = 2 ] && grep -q "$2" "$work/err" || fail "$1 gave status $status: $(cat "$work/err")"
}
refused bomb.npz '500 times its size'
refused bomb.nc 'wrong size'
refused delta 'Delta Lake.*--format delta'

for version in ${SPARK_VERSIONS:-3.5 4.0}; do
  echo "Spark $version"
  home=$(spark_home "$version")
  jar=$(gems_jar "$version")
  results=$work/$version
  javac -proc:none -cp "$jar:$home/jars/*" -d "$work/classes" .ci/clusters/Commands.java
  jar --create --file "$work/commands.jar" -C "$work/classes" .
  fit=(reconstruct --model "$work/model" --signals)
  words=("${fit[@]}" "$work/signals.npy" --output "$results/signals.npy")
  for file in "$work"/same/*; do
    words+=(+ "${fit[@]}" "$file" --channel 0 --output "$results/${file##*/}.npy")
  done
  for _ in 1 2; do
    words+=(+ "${fit[@]}" "$work/same/records.nc" --output "$results/twice.parquet")
  done
  words+=(+ "${fit[@]}" "$work/delta" --output "$results/delta.npy"
    + "${fit[@]}" "$work/delta" --format delta --where "month = 2" --output table:february
    + "${fit[@]}" table:february --output "$results/february.npy")
  lake=$(maven_jars "io.delta:delta-spark_${delta[$version]}")
  # The executor's logs go under SPARK_HOME, so it gets one of its own.
  mkdir -p "$work/home-$version" && ln -s "$home"/{bin,jars} "$work/home-$version" && : >"$work/home-$version/RELEASE"
  SPARK_HOME=$work/home-$version "$home/bin/spark-submit" \
    --master 'local-cluster[1,1,1024]' --driver-memory 1g --executor-memory 800m --jars "$jar,$lake" \
    --driver-java-options "-Dderby.system.home=$results" --conf "spark.sql.warehouse.dir=$results/warehouse" \
    --conf spark.databricks.delta.snapshotPartitions=1 \
    --class Commands "$work/commands.jar" "${words[@]}" >"$work/log" 2>&1 ||
    { grep -v ' INFO ' "$work/log" | tail -n 30 >&2 && fail "Spark $version"; }
  "$python" .ci/formats/files.py check "$work" "$results"
done
echo "Every format gave the same signals."
