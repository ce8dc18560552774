#!/usr/bin/env bash
# The Python package and the DAG take all that they took in the release.
set -euo pipefail
python3 .ci/python_interface.py
