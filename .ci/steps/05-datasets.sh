#!/usr/bin/env bash
# The recipes convert files of their sources' layouts, and the real sets are the expected ones.
set -euo pipefail
source .ci/env.sh
python=$(python_env datasets)/bin/python

PYTHONPATH=datasets "$python" -m pytest -q -p no:cacheprovider --basetemp "$(scratch_folder)/tests" datasets/tests
"$python" datasets/build.py --check
