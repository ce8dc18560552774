#!/usr/bin/env bash
# The paper's GEMS-HD on the Uber data, through a real spark-submit, with executors in processes of
# their own. Its test error must meet the target and agree with local mode and with Algorithm 1.
set -euo pipefail
source "$(dirname "$0")/../env.sh"
data=$(data_folder)/uber_nyc_2014
work=$(scratch_folder)
jar=$(gems_jar 4.3)
SPARK_HOME=$(spark_home 4.3)
export SPARK_HOME SPARK_SCALA_VERSION=2.13 OPENBLAS_NUM_THREADS=1

# Every fifth signal is for the test.
awk -v train="$work/train.csv" -v test="$work/test.csv" \
  'NR == 1 { print > train; print > test; next } { print > ((NR - 2) % 5 == 4 ? test : train) }' "$data/signals.csv"

submit() {
  "$SPARK_HOME/bin/spark-submit" --master "$1" --driver-memory 2g \
    --driver-java-options "-Dlog4j2.configurationFile=$GEMS_ROOT/conf/log4j2.properties" \
    "$jar" "${@:2}" 2>"$work/log" || { cat "$work/log" >&2 && fail "gems $2 on $1"; }
}

# test_error MASTER [FLAG…]
test_error() {
  submit "$1" train --signals "$work/train.csv" --nodes "$data/nodes.csv" --model "$work/model" --overwrite \
    --method gems-hd --basis haar --no-center --atoms 1420 --sparsity 7 --atom-sparsity 30 --iterations 15 \
    --holdout 0 --no-calibrate --no-report "${@:2}" >&2
  submit 'local[2]' evaluate --model "$work/model" --signals "$work/test.csv" --json |
    sed -n 's/.*"rmse":\([0-9.E-]*\).*/\1/p'
}

alone=$(test_error 'local[2]')
apart=$(test_error 'local-cluster[2,1,2048]')
exact=$(test_error 'local[2]' --update exact)
echo "Uber test RMSE: local $alone, separate executors $apart, Algorithm 1 $exact"
awk -v a="$alone" -v b="$apart" -v e="$exact" \
  'BEGIN { exit !(a > 0 && a <= 1.165 && (a - b) ^ 2 <= (0.001 * a) ^ 2 && (a - e) ^ 2 <= (0.01 * e) ^ 2) }' ||
  fail "the error must be at most 1.165, within 0.1% on separate executors and within 1% of Algorithm 1's"
