# Starts and stops the servers of the cluster checks. Each listens on a free loopback port, and
# logs to $work/logs. Source this after env.sh, with $work set to a scratch folder.

mkdir -p "$work/logs"
sessions=()

# The JVMs ask no name server, and take this machine's name for loopback.
echo "127.0.0.1 localhost $(hostname)" >"$work/hosts"
export JAVA_TOOL_OPTIONS="-Djdk.net.hosts.file=$work/hosts $QUICK_JVM"

copy_jars() {
  local group artifact version
  IFS=: read -r group artifact version <<<"$1"
  env -u JAVA_TOOL_OPTIONS mvn -B -q -f "$GEMS_ROOT/.ci/clusters/pom.xml" \
    "-Dwanted.group=$group" "-Dwanted.artifact=$artifact" "-Dwanted.version=$version" \
    org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies "-DoutputDirectory=$2"
}

# Prints a class path entry for GROUP:ARTIFACT:VERSION and what it depends on.
maven_jars() {
  local folder
  folder=$(cached jars "$1" copy_jars "$1") && echo "$folder/*"
}

# Prints a class path with the servers of HDFS and YARN.
hadoop_servers() {
  local path artifact
  path=$(spark_home 4.3)/jars/* || return
  for artifact in org.apache.hadoop:hadoop-client-minicluster:3.5.0 \
    org.junit.jupiter:junit-jupiter-api:5.14.5 org.bouncycastle:bcpkix-jdk18on:1.82; do
    path+=:$(maven_jars $artifact) || return
  done
  echo "$path"
}

# serve NAME COMMAND… runs a server in a folder and a session of its own.
serve() {
  mkdir -p "$work/$1"
  (cd "$work/$1" && exec setsid "${@:2}") >"$work/logs/$1" 2>&1 </dev/null &
  sessions+=($!)
  disown
}

# await NAME PATTERN waits for a match in a server's log, and prints it.
await() {
  for _ in $(seq 600); do
    grep -m1 -oP "$2" "$work/logs/$1" 2>/dev/null && return
    ! grep -qs '^Exception in thread "main"' "$work/logs/$1" || break
    sleep 0.2
  done
  tail -n 40 "$work/logs/$1" >&2
  fail "$1 did not start"
}

# The servers and all that they started. YARN gives each container a session of its own.
server_processes() {
  local found more
  found=$(IFS=, && pgrep -d, -s "${sessions[*]}") || return 0
  more=$found
  while more=$(pgrep -d, -P "$more"); do
    found+=,$more
  done
  tr , '\n' <<<"$found" | sort -u
}

# Fails if a server, or a driver or executor that it runs, listens beyond loopback.
require_loopback() {
  local listening
  listening=$(ss -Hltnp | grep -E "pid=($(server_processes | paste -sd'|')),") || fail "no server is listening"
  if awk '{print $4}' <<<"$listening" | grep -vE '^(127\.0\.0\.1|\[::ffff:127\.0\.0\.1\]|\[::1\]):'; then
    fail "a server listens beyond loopback"
  fi
}

# stop_servers [COUNT] stops all servers but the first COUNT.
stop_servers() {
  local kept=("${sessions[@]:0:${1:-0}}")
  sessions=("${sessions[@]:${1:-0}}")
  [ ${#sessions[@]} = 0 ] || server_processes | xargs -r kill -KILL 2>/dev/null || true
  sessions=("${kept[@]}")
}

# Starts a master and two workers of the Spark in $SPARK_HOME, and sets $MASTER.
start_standalone() {
  local class=("$SPARK_HOME/bin/spark-class") free=(--host 127.0.0.1 --port 0 --webui-port 0) worker
  serve "$1-master" "${class[@]}" org.apache.spark.deploy.master.Master "${free[@]}"
  MASTER=$(await "$1-master" '(?<=Starting Spark master at )spark://\S+')
  export MASTER
  for worker in "$1"-worker{1,2}; do
    serve "$worker" "${class[@]}" org.apache.spark.deploy.worker.Worker "${free[@]}" \
      --cores 2 --memory 3g --work-dir "$work/logs/$worker.work" "$MASTER"
  done
  for worker in "$1"-worker{1,2}; do
    await "$worker" 'Successfully registered' >/dev/null
  done
}
