#!/usr/bin/env bash
# The failure tests that `mvn verify` skips: real processes that are killed, and a long run.
set -euo pipefail
source .ci/env.sh
mvn -B -q -Dquick -Pslow -pl spark-job -am test -Dsurefire.failIfNoSpecifiedTests=false \
  -Dtest='gems.io.store.*ProcessTest,gems.io.store.LongRunTest'
for class in SaveProcessTest TrainingProcessTest LongRunTest; do
  grep -E '^Tests run: [1-9][0-9]*, Failures: 0, Errors: 0, Skipped: 0' \
    "spark-job/target/surefire-reports/gems.io.store.$class.txt" || fail "$class did not run"
done
