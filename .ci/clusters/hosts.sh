# Separate hosts on one machine. Source this after servers.sh, in process 1 of new network, mount and
# process namespaces. That network holds only a switch, so no packet can leave, and every host ends
# with the process. Each host has a network, a name and a disk of its own.

[ $$ = 1 ] && [ "$(ip -o link | wc -l)" = "$(ip -o link | grep -cE '^[0-9]+: (lo|[^:]*@NONE):')" ] ||
  fail "hosts.sh needs namespaces of its own"
mount -t tmpfs tmpfs /run
ip link add name switch type bridge
ip link set dev switch up
echo "127.0.0.1 localhost" >"$work/hosts"

# add_hosts NAME…
add_hosts() {
  local name address number=0
  for name in "$@"; do
    address=10.0.0.$((++number))
    ip netns add "$name"
    ip link add name "$name" type veth peer name eth0 netns "$name"
    ip link set dev "$name" master switch up
    ip -n "$name" address add "$address/24" dev eth0
    ip -n "$name" link set dev eth0 up
    ip -n "$name" link set dev lo up
    echo "$address $name" >>"$work/hosts"
  done
  for name in "$@"; do
    mkdir -p "$work/disks/$name"
    cp "$work/hosts" "$work/disks/$name"
  done
}

# `"${on[@]}" HOST COMMAND…` runs a command on a host, in $work, which there is that host's disk.
# Only the master sees the checkout.
on=(env "work=$work" bash -c '
  exec ip netns exec "$0" unshare --uts bash -ec '\''
    hostname "$0"
    mount --bind "$work/disks/$0" "$work"
    mount --bind "$work/hosts" /etc/hosts
    [ "$0" = master ] || mount -t tmpfs tmpfs "$GEMS_ROOT"
    cd "$work"
    export SPARK_LOCAL_IP=$0 SPARK_LOCAL_HOSTNAME=$0 SPARK_LOCAL_DIRS=$work
    export JAVA_TOOL_OPTIONS="-Djdk.net.hosts.file=$work/hosts -Djava.io.tmpdir=$work -XX:+UseSerialGC"
    exec "$@"'\'' "$0" "$@"')
