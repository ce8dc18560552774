#!/usr/bin/env bash
# The pursuits agree with scikit-learn and SPAMS on the same dictionaries, on both kinds of kernel.
set -euo pipefail
source .ci/env.sh
peers=$(python_env peers)
OPENBLAS_NUM_THREADS=1 "$peers/bin/python" bench/peers/agreement.py
