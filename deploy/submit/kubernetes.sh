#!/usr/bin/env bash
# Submits a command to Kubernetes. This example has never been run against a cluster.
# IMAGE is a Spark image on Java 17 or later with the jar, and hadoop-aws for S3, added to it.
# The Secret S3_SECRET holds access-key and secret-key, so that no key is on a command line.
#
#   MASTER=k8s://https://api:6443 IMAGE=gems:0.1.0 S3_SECRET=gems-s3 \
#     deploy/submit/kubernetes.sh local:///opt/gems/gems.jar train …
set -euo pipefail
source "$(dirname "$0")/common.sh"

keys=()
if [ -n "${S3_SECRET:-}" ]; then
  for role in driver executor; do
    keys+=(--conf "spark.kubernetes.$role.secretKeyRef.AWS_ACCESS_KEY_ID=$S3_SECRET:access-key")
    keys+=(--conf "spark.kubernetes.$role.secretKeyRef.AWS_SECRET_ACCESS_KEY=$S3_SECRET:secret-key")
  done
fi

exec spark-submit --master "${MASTER:?Set MASTER to k8s://https://HOST:PORT}" "${common[@]}" \
  --conf "spark.executor.instances=$EXECUTORS" \
  --conf "spark.kubernetes.container.image=${IMAGE:?Set IMAGE to a Spark image that holds the jar}" \
  --conf "spark.kubernetes.namespace=${NAMESPACE:-default}" \
  --conf "spark.kubernetes.authenticate.driver.serviceAccountName=${SERVICE_ACCOUNT:-spark}" \
  --conf spark.kubernetes.driverEnv.OPENBLAS_NUM_THREADS=1 \
  --conf "spark.kubernetes.driverEnv.JDK_JAVA_OPTIONS=$vector" \
  ${keys[@]+"${keys[@]}"} \
  "$@"
