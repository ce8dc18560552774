#!/usr/bin/env bash
# The README's first command on JDK 25, in a fresh clone: it builds there, and trains.
set -euo pipefail
source .ci/env.sh

# make_jdk FOLDER unpacks Debian 13's JDK, and points it at Debian 13's C library, unpacked beside
# it. So it runs on an older Debian too, and the machine's own packages stay as they are.
make_jdk() {
  local apt=$1/apt root=$1/root site file link
  debian_packages patchelf debian-archive-keyring
  apt-get -qq update
  # shellcheck disable=SC2016 # The field is apt's.
  site=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  [ -n "$site" ] || fail "this is not Debian. Install a JDK 25, and set GEMS_JDK_25 to its folder."
  mkdir -p "$apt/lists/partial" "$root" && cd "$apt" || return
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $site trixie main" >trixie.list
  local own=(-qq -o "Dir::Etc::SourceList=$apt/trixie.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$apt/lists" -o Dir::State::status=/dev/null -o "Dir::Cache=$apt"
    -o "APT::Sandbox::User=$(id -un)")
  apt-get "${own[@]}" update &&
    apt-get "${own[@]}" download openjdk-25-{jre,jdk}-headless libc6 libstdc++6 libgcc-s1 zlib1g || return
  for file in *.deb; do dpkg-deb --extract "$file" "$root" || return; done
  mv "$root"/usr/lib/jvm/java-25-openjdk-* "$1/jdk" || return
  while read -r link; do
    ln -sfn "$root$(readlink "$link")" "$link"
  done < <(find "$1/jdk" -lname '/etc/java-25-openjdk/*')
  local loader=("$root"/usr/lib/*/ld-linux*)
  for file in "$1"/jdk/{bin/java,lib/jspawnhelper}; do
    patchelf --set-interpreter "${loader[0]}" "$file" &&
      patchelf --force-rpath --set-rpath "$1/jdk/lib:${loader[0]%/*}" "$file" || return
  done
  cd "$1" && rm -rf "$apt"
}

find_jdk() {
  local each
  for each in /usr/lib/jvm/*; do
    if [ -x "$each/bin/javac" ] && grep -qs '^JAVA_VERSION="25' "$each/release"; then
      echo "$each"
      return
    fi
  done
  each=$(cached jdk-25 "$(declare -f make_jdk)" make_jdk) && echo "$each/jdk"
}

JAVA_HOME=${GEMS_JDK_25:-$(find_jdk)}
export JAVA_HOME
work=$(scratch_folder)
git clone --quiet "file://$GEMS_ROOT" "$work"
cd "$work"
first=$(grep -m 1 '^\./gems ' README.md)
bash -c "$first" >out.txt 2>err.txt || { cat err.txt && fail "$first"; }
cat out.txt
[ -s out/sample/report.html ] || fail "there is no report"
grep -E '"java" *: *"25' out/sample/save-*/model.json || fail "another JDK trained the model"
[ -s "$(echo target/launcher/classes-*.jsa)" ] || fail "there is no class-data archive"
! grep -E '^(WARNING|netlib)' err.txt | grep -v 'incubator modules' || fail "a library or the JVM warned"
grep -i 'kernels.*vector api' err.txt | grep -v 'plain Java' || { cat err.txt && fail "the vector kernels did not run"; }
