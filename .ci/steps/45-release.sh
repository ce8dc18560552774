#!/usr/bin/env bash
# A fresh clone and the release archive both train from paths with spaces, to the same model.
set -euo pipefail
source .ci/env.sh
work="$(scratch_folder)/with spaces"
mkdir -p "$work/bin" "$work/elsewhere"
git clone --quiet "file://$GEMS_ROOT" "$work/a clone"
ln -s "../a clone/gems" "$work/bin/gems"
cp -r datasets/sample "$work/elsewhere/my data"
cd "$work/elsewhere"
train=(train --signals "my data/signals.csv" --nodes "my data/nodes.csv" --basis haar
  --iterations 2 --holdout 0 --no-calibrate)

GEMS_CDS=off ../bin/gems "${train[@]}" --model "from clone" >clone.out
[ "$(head -n 1 clone.out)" = "model: from clone" ] || fail "the build wrote to standard output"

(cd "$work/a clone" && mvn -B -q -Dquick -Dmaven.test.skip -Prelease -pl spark-job -am package)
tar -xzf "$work/a clone"/target/gems-*.tar.gz -C "$work"
rm -rf "$work/a clone"
release=("$work"/gems-*)
TMPDIR=$work "${release[0]}/gems" "${train[@]}" --model "from release" --master 'local-cluster[2,1,2048]'
[ -s "$(echo "${release[0]}"/.cache/classes-*.jsa)" ] || fail "there is no class-data archive"
diff -r "from clone"/save-* "from release"/save-* || fail "the two models differ"

cp -r "from release" model
"${release[0]}/gems" evaluate --model model --signals "my data/signals.csv" --json | grep '"rmse"'

# The manual's way to read a model with pandas.
{
  sed -n '/^```python$/,/^```$/{/^```/!p}' "${release[0]}/docs/reference/model-format.md"
  cat <<'PYTHON'
import numpy
lengths = numpy.add.reduceat(arrays["atoms.values"] ** 2, arrays["atoms.starts"][:-1])
numpy.testing.assert_allclose(lengths, 1, rtol=1e-4)
print(f"pandas reads {len(arrays)} arrays, and {len(lengths)} atoms of unit length")
PYTHON
} | "$(python_env peers)/bin/python" -
