#!/usr/bin/env bash
# installed.sh RELEASE_BUILD DEBUG_BUILD
# Installs both builds, moves the prefix, and uses it from a project outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
release=$(realpath "$1")
debug=$(realpath "$2")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cmake --install "$release" --prefix first >/dev/null
mv first prefix
if grep -rlF "$root/" prefix --include='*.cmake'; then
  echo "These installed files point into the checkout." >&2
  exit 1
fi
mkdir user
cp "$root/tests/package/CMakeLists.txt" prefix/share/doc/deal.IETI/examples/poisson/{*.cc,*.xml} user

configure() {
  rm -rf build
  cmake -S user -B build -G Ninja -DCMAKE_PREFIX_PATH="$scratch/prefix" -DSOURCE=poisson.cc "$@" 2>&1
}

expect_refusal() {
  if configure "${@:2}" >log || ! tr -s ' \n' ' ' <log | grep -q "$1"; then
    cat log
    echo "Expected a refusal that says \"$1\"." >&2
    exit 1
  fi
}

# The energy norm on the ring is sqrt(π/8 (15 - 9/ln 2)) = 0.8897082.
expect_solution() {
  configure "$@" >log || { cat log; exit 1; }
  cmake --build build
  for program in alone with_setup_target; do
    build/$program user/ring.xml >log
    grep 'energy_norm 0.889708' log
  done
}

prefix/bin/ieti prefix/share/deal.IETI/parameters/inductor.prm >log
grep '∫ν|∇u|² = 17.18' log
expect_solution -DCMAKE_BUILD_TYPE=Release
expect_refusal "cannot be mixed" -DCMAKE_BUILD_TYPE=Debug
expect_refusal DEAL_II_DEBUG_OR_RELEASE -DCMAKE_BUILD_TYPE=Release -DDEAL_II_LIBRARY=DEBUG
cmake --install "$debug" --prefix prefix >/dev/null
expect_solution -DCMAKE_BUILD_TYPE=Debug
