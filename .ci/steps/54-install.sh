#!/usr/bin/env bash
# Installs the Python package in three ways, each into a fresh environment with another PySpark, and
# uses it outside the checkout. The git URL gives what is committed.
set -euo pipefail
source .ci/env.sh
work=$(scratch_folder)
tools=$(python_env spark-4.3)/bin
tests=$GEMS_ROOT/deploy/python/tests/installed
unset SPARK_HOME GEMS_JAR PYTHONPATH

# install SPARK-VERSION REQUIREMENT…
install() {
  python3 -m venv --without-pip "$work/$1"
  "$tools/pip" --python "$work/$1/bin/python" install --quiet --no-compile \
    --constraint "$GEMS_ROOT/.ci/python/spark-$1.txt" pytest "${@:2}"
}

# check SPARK-VERSION TESTS
check() {
  (cd "$work" && PYSPARK_PYTHON=$work/$1/bin/python XDG_CACHE_HOME=$work/cache GEMS_MEMORY=1g \
    JAVA_TOOL_OPTIONS=$QUICK_JVM "$work/$1/bin/python" -m pytest -q --tb=short -p no:cacheprovider --noconftest \
    --basetemp "$work/tests-$1" "$2")
}

from_git() {
  install 4.0 "git+file://$GEMS_ROOT#subdirectory=deploy/python" pyspark
  GEMS_CDS=off check 4.0 "$tests/test_install.py"
}

# By way of a source distribution, as `python -m build` goes.
from_wheel() {
  (cd deploy/python && "$tools/python" -c \
    'import sys, setuptools.build_meta as b; b.build_sdist(sys.argv[1])' "$work/dist" >/dev/null)
  "$tools/pip" wheel --quiet --no-deps --no-build-isolation --no-cache-dir --wheel-dir "$work/dist" \
    "$work"/dist/*.tar.gz
  install 3.5 "$(echo "$work"/dist/*.whl)[spark]"
  GEMS_CDS=off check 3.5 "$tests/test_install.py"
}

from_folder() {
  check 4.3 "$tests"
  [ -s "$(echo "$work"/cache/gems/*/classes-*.jsa)" ] || fail "there is no class-data archive"
}

declare -A running
start() {
  "$1" >"$work/$1.log" 2>&1 &
  running[$1]=$!
}

# The folder and the wheel are both built in the checkout, and so one after the other.
start from_git
status=0
install 4.3 "./deploy/python[spark]" "$(grep ^pandas= .ci/python/formats.txt)" || status=$?
start from_folder
start from_wheel
for way in from_folder from_wheel from_git; do
  echo "$way"
  wait "${running[$way]}" || status=$?
  cat "$work/$way.log"
done
rm -rf "$work" deploy/python/{build,*.egg-info}
exit $status
