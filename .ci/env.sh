# What CI steps share. Source it from bash; sourcing installs nothing, and may be repeated.
#
#   python_env NAME        prints the folder of the environment pinned in .ci/python/NAME.txt
#   spark_home VERSION     prints the folder of a whole Spark distribution: 3.5, 4.0 or 4.3
#   gems_jar VERSION       prints the jar for that Spark, built if it is older than the sources
#   debian_packages NAME…  installs those that are missing
#   scratch_folder         prints a new empty folder, which goes when the first sourcing shell ends
#   data_folder            prints the folder of the real data sets, or fails
#   fail MESSAGE           ends the step

GEMS_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
GEMS_CACHE=${GEMS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gems-ci}
GEMS_DATA=$(realpath -m "${GEMS_DATA:-$GEMS_ROOT/../shared/data}")
export GEMS_ROOT GEMS_CACHE GEMS_DATA
export SPARK_LOCAL_IP=127.0.0.1 PYTHONDONTWRITEBYTECODE=1
# For JVMs that start often and compute little.
export QUICK_JVM="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"

if [ ! -d "${GEMS_SCRATCH:-}" ]; then
  GEMS_SCRATCH=$(mktemp -d "${TMPDIR:-/tmp}/gems-ci.XXXXXX")
  export GEMS_SCRATCH
  trap 'rm -rf "$GEMS_SCRATCH"' EXIT
fi

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

scratch_folder() {
  mktemp -d "$GEMS_SCRATCH/step.XXXXXX"
}

data_folder() {
  [ -d "$GEMS_DATA" ] || fail "$GEMS_DATA is missing. Set GEMS_DATA to a folder, and fill it with datasets/build.py."
  echo "$GEMS_DATA"
}

debian_packages() {
  local name missing=() sudo=()
  for name in "$@"; do
    dpkg-query -W -f '${db:Status-Status}' "$name" 2>/dev/null | grep -qx installed || missing+=("$name")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get -qq update >&2 &&
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get -qq install -y --no-install-recommends "${missing[@]}" >&2
}

# cached NAME KEY MAKER… prints a folder outside the checkout, which `MAKER… FOLDER` fills on first
# use. A new key gives a new folder, and one that a killed run left half made is made again.
cached() {
  local folder
  folder=$GEMS_CACHE/$1-$(sha256sum <<<"$2" | cut -c1-12)
  mkdir -p "$GEMS_CACHE"
  (
    flock 9
    [ ! -e "$folder/.complete" ] || exit 0
    echo "Making $folder" >&2
    rm -rf "$folder" && "${@:3}" "$folder" >&2 && touch "$folder/.complete"
  ) 9>"$folder.lock" || fail "could not make $1"
  echo "$folder"
}

make_python_env() {
  python3 -m venv "$2" && "$2/bin/pip" install --quiet --no-deps --requirement "$1"
}

python_env() {
  local pins=$GEMS_ROOT/.ci/python/$1.txt
  [ -f "$pins" ] || fail "$pins does not exist"
  cached "$1" "$(python3 -V && grep -v '^#' "$pins")" make_python_env "$pins"
}

spark_home() {
  local environment
  environment=$(python_env "spark-$1") || return
  echo "$environment"/lib/python3*/site-packages/pyspark
}

gems_jar() {
  local jar=$GEMS_ROOT/spark-job/target/gems.jar profile=()
  if [ "$1" = 3.5 ]; then
    jar=${jar%.jar}-spark-3.5.jar profile=(-Pspark-3.5)
  fi
  if [ ! -f "$jar" ] || [ -n "$(find "$GEMS_ROOT"/{core,spark-job}/src/main -newer "$jar" -print -quit)" ]; then
    (cd "$GEMS_ROOT" && mvn -B -q -Dquick -Dmaven.test.skip "${profile[@]}" -pl spark-job -am package) >&2 &&
      touch "$jar" || fail "could not build $jar"
  fi
  echo "$jar"
}

export -f gems_jar fail scratch_folder data_folder debian_packages cached make_python_env python_env spark_home
