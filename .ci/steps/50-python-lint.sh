#!/usr/bin/env bash
# ruff on all Python, and mypy on the sources, each against the libraries that it runs with.
set -euo pipefail
source .ci/env.sh
lint=$(python_env lint)/bin

"$lint/ruff" check --no-cache .
"$lint/ruff" format --no-cache --check .

check_types() {
  local environment files
  environment=$(python_env "$1")
  mapfile -t files < <(git ls-files -co --exclude-standard -- "${@:2}" | grep '\.py$' | grep -v /tests/)
  [ ${#files[@]} -gt 0 ] || fail "no Python in ${*:2}"
  "$lint/mypy" --strict --ignore-missing-imports --python-executable "$environment/bin/python" \
    --cache-dir "$GEMS_CACHE/mypy/$1" "${files[@]}"
}
check_types spark-4.3 deploy/python
check_types airflow deploy/airflow
check_types datasets datasets
check_types peers . ':!deploy/python' ':!deploy/airflow' ':!datasets'
