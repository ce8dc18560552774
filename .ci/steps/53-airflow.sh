#!/usr/bin/env bash
# Runs both DAGs with `airflow dags test`, on Spark 4.0 in local mode. Meanwhile the oldest Airflow
# takes all tests but the long one.
set -euo pipefail
source .ci/env.sh
work=$(scratch_folder)

SPARK_HOME=$(spark_home 4.0)
GEMS_JAR=$(gems_jar 4.0)
export SPARK_HOME GEMS_JAR

# check ENVIRONMENT PYTEST-OPTION…
check() {
  local environment
  environment=$(python_env "$1")
  AIRFLOW_HOME=$work/home-$1 PYTHONPATH=deploy/airflow JAVA_TOOL_OPTIONS=$QUICK_JVM \
    "$environment/bin/python" -m pytest -q --tb=short -p no:cacheprovider \
    --basetemp "$work/tests-$1" deploy/airflow/tests "${@:2}"
}

check airflow-3.0 -k 'not three_days' >"$work/oldest.log" 2>&1 &
status=0
check airflow "$@" || status=$?
wait $! || status=$?
echo "Airflow 3.0"
cat "$work/oldest.log"
exit $status
