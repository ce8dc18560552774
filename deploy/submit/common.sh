# What the spark-submit examples share. docs/guide/cluster.md says how to choose the sizes.
# Anything else, such as the S3 settings, belongs in Spark's own spark-defaults.conf.

# Spark 4 adds this module itself. On Spark 3.5, GEMS would use its slower plain kernels without it.
# It travels in the environment, since extraJavaOptions given here would replace the site's.
vector=--add-modules=jdk.incubator.vector
export JDK_JAVA_OPTIONS="${JDK_JAVA_OPTIONS:+$JDK_JAVA_OPTIONS }$vector"

common=(
  --class gems.cli.Main
  --deploy-mode "${DEPLOY_MODE:-cluster}"
  --driver-memory "${DRIVER_MEMORY:-4g}"
  --executor-memory "${EXECUTOR_MEMORY:-8g}"
  --executor-cores "${EXECUTOR_CORES:=4}"
  --conf "spark.executorEnv.JDK_JAVA_OPTIONS=$vector"
  # Spark runs a task on each core, so native BLAS must not start threads of its own.
  --conf spark.executorEnv.OPENBLAS_NUM_THREADS=1
  # The signals stay cached on the executors for the whole run: keep them, and wait for all of
  # them, or the first to start would get every partition.
  --conf spark.dynamicAllocation.enabled=false
  --conf spark.scheduler.minRegisteredResourcesRatio=1
)
: "${EXECUTORS:=4}"
