#!/usr/bin/env bash
# Trains through deploy/submit on standalone clusters and YARN, with HDFS and S3, all on loopback.
# Every run must give the model of a local run, bit for bit. KEEP_LOGS names a folder for the logs.
set -euo pipefail
source .ci/env.sh
debian_packages curl iproute2 procps
work=$(scratch_folder)
jar=$(gems_jar 4.3)
old_jar=$(gems_jar 3.5)
moto=$(python_env moto)
source .ci/clusters/servers.sh

finish() {
  local status=$?
  [ -z "${job:-}" ] || kill "$job" 2>/dev/null || true
  stop_servers
  [ $status = 0 ] || find "$work/logs" -type f -name '*err' -exec grep -H -m3 -E 'Exception|gems:' {} + || true
  [ -z "${KEEP_LOGS:-}" ] || cp -r "$work/logs" "$KEEP_LOGS"
  rm -rf "$work"
  exit $status
}
trap finish EXIT
trap 'exit 1' INT TERM

# Made-up keys, for moto alone. Nothing may look for others.
unset "${!AWS_@}" HADOOP_CONF_DIR YARN_CONF_DIR MASTER
export AWS_ACCESS_KEY_ID=MADEUPACCESSKEY42 AWS_SECRET_ACCESS_KEY=made-up-secret-for-moto
export AWS_SESSION_TOKEN=made-up-token-for-moto
export AWS_EC2_METADATA_DISABLED=true AWS_CONFIG_FILE=/dev/null AWS_SHARED_CREDENTIALS_FILE=/dev/null
export DRIVER_MEMORY=600m EXECUTOR_MEMORY=600m EXECUTORS=2 EXECUTOR_CORES=1
export SPARK_CONF_DIR=$work/conf SPARK_LOCAL_DIRS=$work/spark
settings=(--atoms 64 --sparsity 4 --atom-sparsity 8 --iterations 2 --partitions 4 --holdout 0
  --variations 0 --no-report)

# use_spark VERSION [HADOOP_AWS_VERSION]
use_spark() {
  SPARK_HOME=$(spark_home "$1")
  PATH=$SPARK_HOME/bin:$PATH
  SPARK_DIST_CLASSPATH=
  [ $# = 1 ] || SPARK_DIST_CLASSPATH=$(maven_jars "org.apache.hadoop:hadoop-aws:$2")
  export SPARK_HOME SPARK_DIST_CLASSPATH
}

# submit NAME COMMAND… runs a job, and meanwhile checks what listens.
submit() {
  local log=$work/logs/$1.err status=0
  echo "$SECONDS s: $1"
  timeout -k 10 400 "${@:2}" >"$log" 2>&1 &
  job=$!
  while [ -n "${MASTER:-}" ] && sleep 1 && kill -0 $job 2>/dev/null; do
    require_loopback
  done
  wait $job || status=$?
  job=
  [ $status = 0 ] || { tail -n 30 "$log" >&2 && fail "$1 exited with $status"; }
}

# train_words INPUT OUTPUT sets $words.
train_words() {
  words=(train --config "$1/cluster.conf" --signals "$1/signals.csv" --nodes "$1/nodes.csv"
    --model "$2/model" --checkpoint "$2/checkpoint" "${settings[@]}")
}

# every_command NAME JAR INPUT OUTPUT MODEL trains, and runs the other commands on MODEL.
every_command() {
  local on=(--model "$5" --signals "$3/signals.csv")
  train_words "$3" "$4"
  DEPLOY_MODE=client submit "$1" deploy/submit/standalone.sh --jars "$2" --class Commands \
    "$work/commands.jar" "${words[@]}" \
    + encode "${on[@]}" --output "$4/codes.parquet" \
    + reconstruct "${on[@]}" --output "$4/fitted.npy" \
    + denoise "${on[@]}" --output "$4/clean.parquet" \
    + inpaint --model "$5" --signals "$4/clean.parquet" --output "$4/filled.csv" \
    + score "${on[@]}" --output "$4/scores.csv" \
    + evaluate "${on[@]}" --output "$4/errors.json" \
    + export --model "$5" --dictionary "$4/atoms.csv" \
    + report "${on[@]}" --output "$4/report.html" \
    + prepare --events "$3/events.csv" --bbox 0,0,1,1 --grid 2x2 --output "$4/prepared" \
    + generate --size 16 --count 40 --output "$4/set" \
    + compare --signals "$4/set/signals.csv" --methods haar,pca --output "$4/comparison"
}

s3_keys() {
  curl -fsS "$s3/gems?list-type=2&prefix=$1" | { grep -oP '(?<=<Key>)[^<]*[^/<](?=</Key>)' || true; }
}

fetch_from_s3() {
  s3_keys "$1/" | while read -r key; do
    curl -fsS --create-dirs -o "$work/results/$key" "$s3/gems/$key"
  done
}

# The history in model.json has every digit of each iteration's error, and the rest is in the files
# of numbers, of which only the footers name a version.
digest() {
  local saved=("$work/results/$1"/model/save-*) file footer
  compgen -G "$work/results/$1/model/_COMMITTED.*" >/dev/null || fail "$1 has no commit marker"
  grep '"error"' "$saved/model.json"
  for file in "$saved"/*.parquet; do
    footer=$(tail -c 8 "$file" | od -An -N4 -tu4)
    head -c -$((footer + 8)) "$file" | sha256sum
  done
}

require_same_model() {
  diff <(digest local) <(digest "$1") || fail "$1 gave another model than the local run"
  compgen -G "$work/results/$1/checkpoint/stage-*/_COMMITTED.*" >/dev/null || fail "$1 left no checkpoint"
}

require_both_workers() {
  for worker in 1 2; do
    grep -rq 'Finished task' "$work/logs/$1-worker$worker.work" || fail "worker $worker ran no task"
  done
}

mkdir "$work/conf" "$work/input"
cp conf/cluster.conf datasets/sample/{signals,nodes}.csv "$work/input"
printf '%s\n' time,lat,lon '2026-01-01 0'{1,2,3}:00,{0,1},{0,1} >"$work/input/events.csv"

minicluster=$(hadoop_servers)

serve moto "$moto/bin/python" -u -m moto.server --host 127.0.0.1 --port 0
serve hadoop java "@$GEMS_ROOT/conf/jvm.options" -Xmx1g -cp "$minicluster" \
  "$GEMS_ROOT/.ci/clusters/MiniHadoop.java" "$work/input"

use_spark 4.0
javac -proc:none -cp "$jar:$SPARK_HOME/jars/*" -d "$work/classes" .ci/clusters/Commands.java
jar --create --file "$work/commands.jar" -C "$work/classes" .
train_words "$work/input" "$work/results/local"
submit local-4.0 spark-submit --master 'local[2]' "$jar" "${words[@]}"

use_spark 4.3 3.5.0
s3=$(await moto 'http://127\.0\.0\.1:\d+')
curl -fsS -o /dev/null -X PUT "$s3/gems"
for file in "$work"/input/*; do
  curl -fsS -o /dev/null -H 'x-amz-acl: public-read' -T "$file" "$s3/gems/input/"
done
! grep -q '^spark.*credentials.provider' deploy/submit/s3.conf || fail "s3.conf rules out roles"
sed -n "/other than AWS/,\$ { s,https://s3.example.com,$s3,; s/^# spark/spark/p; }" deploy/submit/s3.conf \
  >"$work/conf/spark-defaults.conf"
grep -q 'SimpleAWSCredentialsProvider$' "$work/conf/spark-defaults.conf" || fail "a job could look for a role"
cat >>"$work/conf/spark-defaults.conf" <<END
spark.hadoop.fs.s3a.acl.default PublicRead
spark.hadoop.fs.s3a.buffer.dir $work/spark
spark.master.rest.enabled false
spark.ui.enabled false
spark.driver.bindAddress 127.0.0.1
spark.eventLog.enabled true
spark.eventLog.compress false
spark.eventLog.dir file://$work/logs
spark.hadoop.yarn.resourcemanager.connect.max-wait.ms 5000
spark.yarn.maxAppAttempts 1
spark.yarn.jars local:$SPARK_HOME/jars/*
spark.yarn.appMasterEnv.SPARK_LOCAL_IP 127.0.0.1
spark.yarn.appMasterEnv.JAVA_TOOL_OPTIONS $JAVA_TOOL_OPTIONS
spark.executorEnv.SPARK_LOCAL_IP 127.0.0.1
spark.executorEnv.JAVA_TOOL_OPTIONS $JAVA_TOOL_OPTIONS
END
start_standalone 4.3
hdfs=$(await hadoop '(?<=Ready at )hdfs://\S+')

every_command standalone-client-hdfs "$jar" "$hdfs/input" "$hdfs/results/client" "$hdfs/results/client/model"
require_both_workers 4.3

train_words s3a://gems/input s3a://gems/cluster
submit standalone-cluster-s3 deploy/submit/standalone.sh "$jar" "${words[@]}"
fetch_from_s3 cluster
require_same_model cluster

# A driver that fails: spark-submit exits 0 all the same, and only the marker tells.
train_words s3a://gems/input s3a://gems/failed
submit standalone-cluster-failing deploy/submit/standalone.sh "$jar" "${words[@]}" --signals s3a://gems/none.csv
grep -rq 'gems: s3a://gems/none.csv' "$work"/logs/4.3-worker?.work || fail "the driver did not name the missing file"
[ -z "$(s3_keys failed/model/_COMMITTED)" ] || fail "a failed job left a marker"
stop_servers 2

train_words hdfs:///input hdfs:///results/yarn
HADOOP_CONF_DIR=$work/hadoop/conf submit yarn-cluster-hdfs deploy/submit/yarn.sh "$jar" "${words[@]}"
# YARN fails a driver that ends without having started Spark, which this command does not need.
HADOOP_CONF_DIR=$work/hadoop/conf EXECUTORS=1 submit yarn-cluster-export deploy/submit/yarn.sh "$jar" \
  export --model hdfs:///results/yarn/model --dictionary hdfs:///results/yarn/atoms.csv
submit fetch java -cp "$work/hadoop/conf:$SPARK_HOME/jars/*" org.apache.hadoop.fs.FsShell \
  -get "$hdfs/results/*" "$work/results"
require_same_model client
require_same_model yarn

# Spark 3.5 has another Scala, Hadoop and AWS library. It also reads Spark 4's model.
use_spark 3.5 3.3.4
start_standalone 3.5
every_command standalone-3.5-hdfs-s3 "$old_jar" "$hdfs/input" s3a://gems/old s3a://gems/cluster/model
require_both_workers 3.5
fetch_from_s3 old
require_same_model old
! grep 'without --add-modules' "$work/logs/standalone-3.5-hdfs-s3.err" || fail "Spark 3.5 lacked the Vector API"
for output in codes.parquet/part- scores.csv report.html prepared/signals.csv; do
  [ -n "$(s3_keys "old/$output")" ] || fail "Spark 3.5 wrote no $output to S3"
done

logs=("$work/logs" "$work/results" "$work"/hadoop/target/test/data/yarn/*/*logDir*)
grep -rq 'signals on 64 nodes' "${logs[@]:2}" || fail "YARN's logs are not where they are searched"
! grep -rlF -e "$AWS_ACCESS_KEY_ID" -e "$AWS_SECRET_ACCESS_KEY" -e "$AWS_SESSION_TOKEN" "${logs[@]}" || fail "a key reached these files"
echo "$SECONDS s: every cluster gave the local model, and no key reached a log or a model."
