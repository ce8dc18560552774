#!/usr/bin/env bash
# Runs the training DAG with `airflow dags test`, on Spark 4.0 in local mode.
set -euo pipefail
source .ci/env.sh
work=$(scratch_folder)

python=$(python_env airflow)/bin/python
SPARK_HOME=$(spark_home 4.0)
GEMS_JAR=$(gems_jar 4.0)
export SPARK_HOME GEMS_JAR
AIRFLOW_HOME=$work/home PYTHONPATH=deploy/airflow JAVA_TOOL_OPTIONS=$QUICK_JVM \
  "$python" -m pytest -q --tb=short -p no:cacheprovider --basetemp "$work/tests" deploy/airflow/tests "$@"
