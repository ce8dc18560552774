#!/usr/bin/env bash
# Submits a command to a standalone cluster. In cluster mode, every worker must see the jar.
#
#   MASTER=spark://master:7077 deploy/submit/standalone.sh hdfs:///apps/gems.jar train …
set -euo pipefail
source "$(dirname "$0")/common.sh"

# Only the submission protocol that is not REST can wait for a driver in cluster mode.
exec spark-submit --master "${MASTER:?Set MASTER to spark://HOST:PORT}" "${common[@]}" \
  --total-executor-cores $((EXECUTORS * EXECUTOR_CORES)) \
  --conf spark.master.rest.enabled=false \
  --conf spark.standalone.submit.waitAppCompletion=true \
  "$@"
