#!/usr/bin/env bash
# Trains, fills and scores on a standalone cluster of three hosts with HDFS and no shared folder, counts
# the bytes of an iteration, and cuts a worker off. KEEP_LOGS names a folder for the logs.
set -euo pipefail
source .ci/env.sh
if [ $$ != 1 ]; then
  debian_packages iproute2 procps util-linux
  work=$(scratch_folder) jar=$(gems_jar 4.3) SPARK_HOME=$(spark_home 4.3)
  source .ci/clusters/servers.sh
  hadoop=$(hadoop_servers)
  export work jar SPARK_HOME hadoop
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(--map-root-user)
  status=0
  unshare "${as_root[@]}" --net --mount-proc --pid --kill-child bash "$0" || status=$?
  [ -z "${KEEP_LOGS:-}" ] || cp -r "$work/logs" "$KEEP_LOGS"
  rm -rf "$work"
  exit $status
fi
source .ci/clusters/servers.sh
source .ci/clusters/hosts.sh
add_hosts master worker1 worker2
unset HADOOP_CONF_DIR YARN_CONF_DIR SPARK_DIST_CLASSPATH
export PATH=$SPARK_HOME/bin:$PATH SPARK_CONF_DIR=$work/conf MASTER=spark://master:7077
export DEPLOY_MODE=client DRIVER_MEMORY=1g EXECUTOR_MEMORY=1g EXECUTORS=2 EXECUTOR_CORES=1
# A silent worker is given up after 15 seconds, not 60.
export SPARK_DAEMON_JAVA_OPTS="$QUICK_JVM -Dspark.worker.timeout=15 -Dspark.master.rest.enabled=false"
disk=$work/disks/master
hdfs=hdfs://master:8020

# The sample as hourly rows, with every seventh cell missing.
mkdir "$disk/input" "$disk/conf"
cp datasets/sample/nodes.csv "$disk/input"
awk -F, -v OFS=, 'NR == 1 { print "time", $0; next }
  { for (i = 1 + NR % 7; i <= NF; i += 7) $i = ""
    print sprintf("2026-01-%02dT%02d:00", 1 + (NR - 2) / 24, (NR - 2) % 24), $0 }' \
  datasets/sample/signals.csv >"$disk/input/signals.csv"
cat >"$disk/conf/spark-defaults.conf" <<END
spark.ui.enabled false
spark.plugins Cut
spark.hadoop.dfs.replication 1
spark.shuffle.io.connectionTimeout 15s
spark.shuffle.io.maxRetries 1
spark.shuffle.io.retryWait 1s
END

serve hdfs "${on[@]}" master java "@$GEMS_ROOT/conf/jvm.options" $QUICK_JVM -Xmx1g -cp "$hadoop" \
  "$GEMS_ROOT/.ci/clusters/Hdfs.java" master input
serve master "${on[@]}" master spark-class org.apache.spark.deploy.master.Master --host master
javac -J-XX:TieredStopAtLevel=1 -proc:none -cp "$jar:$SPARK_HOME/jars/*" -d "$work/classes" .ci/clusters/{Network,Cut}.java
jar --create --file "$disk/network.jar" -C "$work/classes" .
await master 'Starting Spark master' >/dev/null
for worker in worker1 worker2; do
  ! "${on[@]}" $worker ls -d "$work/input" "$jar" 2>/dev/null | grep . || fail "$worker sees the master's files"
  serve $worker "${on[@]}" $worker spark-class org.apache.spark.deploy.worker.Worker --host $worker \
    --cores 1 --memory 1g --work-dir apps "$MASTER"
done
await worker1 'Successfully registered' >/dev/null
await worker2 'Successfully registered' >/dev/null
await hdfs 'Ready at' >/dev/null
echo "$SECONDS s: three hosts are up"

# train NAME FLAG… and use NAME FLAG… add to the commands of one driver.
commands=()
train() {
  commands+=("$1" train --signals $hdfs/input/signals.csv --nodes $hdfs/input/nodes.csv
    --model "$hdfs/results/$1/model" --iterations 4 --partitions 8 --no-report "${@:2}" +)
}
use() {
  local on=(--model "$hdfs/results/$1/model" --signals $hdfs/input/signals.csv "${@:2}")
  commands+=("$1-fill" inpaint "${on[@]}" --output "$hdfs/results/$1/filled.csv" +
    "$1-score" score "${on[@]}" --output "$hdfs/results/$1/scores.csv" +)
}
# count NAME SIGNALS FLAG… has sizes at which the atoms, and not Spark's own messages, are most of the bytes.
count() {
  commands+=("$1" train --signals "$hdfs/$2/signals.npy" --nodes "$hdfs/$2/nodes.csv" --model "$hdfs/counted/$1"
    --atoms 2048 --sparsity 8 --atom-sparsity 30 --iterations 3 --tree map --holdout 0 --variations 0
    --no-calibrate --no-report "${@:3}" +)
}
train local --master 'local[3]'
use local --master 'local[3]'
train whole
use whole
for signals in 2048 8192; do
  commands+=(generate generate --size 1024 --count $signals --format npy --output $hdfs/$signals +)
  count local-$signals $signals
done
count global-8192 8192 --no-local --basis haar
train cut
timeout -k 10 600 "${on[@]}" master "$GEMS_ROOT/deploy/submit/standalone.sh" --jars "$jar" --class Network \
  network.jar "${commands[@]:0:${#commands[@]}-1}" >"$work/logs/driver.out" 2>"$work/logs/driver.err" ||
  { grep -v ' INFO ' "$work/logs/driver.err" | tail -n 40 >&2 && fail "the job failed"; }
echo '<configuration/>' >"$disk/conf/core-site.xml"
"${on[@]}" master java $QUICK_JVM -cp "conf:$SPARK_HOME/jars/*" org.apache.hadoop.fs.FsShell -get $hdfs/results .

ran() {
  grep -qx "task $1" "$work/logs/driver.out"
}
cd "$disk/results"
grep -q '^time: ' "$work/logs/driver.err" || fail "there is no model of time"
! grep -qE ',,|,$' whole/filled.csv || fail "gaps are left"
for file in filled.csv scores.csv; do
  [ "$(wc -l <whole/$file)" = 561 ] && cmp local/$file whole/$file || fail "$file is not that of the local run"
done
for run in whole cut; do
  diff -r local/model/save-* $run/model/save-* || fail "the run '$run' gave another model than the local one"
done
for run in whole cut local-2048 local-8192 global-8192; do
  ran "$run worker1 SUCCESS" && ran "$run worker2 SUCCESS" || fail "a worker had no part in the run '$run'"
done
ran "cut worker2 FAILED" || fail "the cut cost no task"

# The least of a run's iterations, since a task that waits too long for its executor fetches blocks.
awk '$1 == "bytes" && $2 ~ /^(local|global)-/ && (!($2 in all) || $4 + $5 + $6 < all[$2]) {
    all[$2] = $4 + $5 + $6
    line[$2] = sprintf("%s signals: %.2f MB an iteration to the driver, %.2f from it, %.2f between the workers",
      $2, $4 / 1e6, $5 / 1e6, $6 / 1e6) }
  END { for (run in line) print line[run] | "sort"
    close("sort")
    exit !(all["local-2048"] > 1e6 && all["local-8192"] < 1.5 * all["local-2048"]) }' "$work/logs/driver.out" ||
  fail "four times the signals should cost about the same bytes"
echo "$SECONDS s: the hosts gave the local model and results, and the same model with a worker cut off."
