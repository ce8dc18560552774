#!/usr/bin/env bash
# Installs the Python wrapper with pip, and tests it on real PySpark 3.5, 4.0 and 4.3,
# and in a session of Spark Connect.
set -euo pipefail
source .ci/env.sh
work=$(scratch_folder)

# pip builds inside the source folder, so it gets a copy.
cp -r deploy/python "$work/source"
"$(python_env spark-4.3)/bin/pip" install --quiet --no-deps --no-build-isolation \
  --target "$work/site" "$work/source"

for version in ${SPARK_VERSIONS:-3.5 4.0 4.3}; do
  echo "PySpark $version"
  python=$(python_env "spark-$version")/bin/python
  jar=$(gems_jar "$version")
  (cd "$work" && env -u SPARK_HOME GEMS_JAR="$jar" PYTHONPATH="$work/site" PYSPARK_PYTHON="$python" \
    JAVA_TOOL_OPTIONS="$QUICK_JVM" \
    "$python" -m pytest -q -p no:cacheprovider --basetemp "$work/tests" "$GEMS_ROOT/deploy/python/tests" \
    --ignore "$GEMS_ROOT/deploy/python/tests/installed")
done

echo "Spark Connect"
python=$(python_env spark-4.3)/bin/python
client=$(echo "$(python_env connect)"/lib/python3*/site-packages)
(cd "$work" && env -u SPARK_HOME PYTHONPATH="$work/site:$client" JAVA_TOOL_OPTIONS="$QUICK_JVM" \
  "$python" -m pytest -q -p no:cacheprovider --basetemp "$work/tests" "$GEMS_ROOT/deploy/python/tests/connect.py")
