#!/usr/bin/env bash
# The learned Laplacian is the optimum that a general solver (cvxpy) finds.
set -euo pipefail
source .ci/env.sh
peers=$(python_env peers)
OPENBLAS_NUM_THREADS=1 "$peers/bin/python" bench/peers/laplacian.py
