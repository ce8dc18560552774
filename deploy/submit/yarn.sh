#!/usr/bin/env bash
# Submits a command to YARN. Given --checkpoint, YARN's second attempt resumes a failed driver.
#
#   HADOOP_CONF_DIR=/etc/hadoop/conf deploy/submit/yarn.sh gems.jar train …
set -euo pipefail
source "$(dirname "$0")/common.sh"
: "${HADOOP_CONF_DIR:?Set HADOOP_CONF_DIR to the folder of the configuration of the cluster}"

exec spark-submit --master yarn "${common[@]}" \
  --num-executors "$EXECUTORS" \
  --queue "${QUEUE:-default}" \
  --conf spark.yarn.appMasterEnv.OPENBLAS_NUM_THREADS=1 \
  --conf "spark.yarn.appMasterEnv.JDK_JAVA_OPTIONS=$vector" \
  "$@"
