#!/usr/bin/env bash
# check_installed.sh BUILD
# Installs a release build, and checks all that release 1.0 offered against the installed package.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=source/cmake/packages.sh
source "$here/../../source/cmake/packages.sh"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

(cd "$here/release_1.0" && sha256sum --check --quiet ../SHA256SUMS)
cmake --install "$1" --prefix "$scratch/prefix" >/dev/null
cmake -S "$here" -B "$scratch/build" -G Ninja --log-level=WARNING \
  -DCMAKE_PREFIX_PATH="$scratch/prefix" -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_CXX_FLAGS_RELEASE="-O1 -DNDEBUG" -DCMAKE_EXE_LINKER_FLAGS=-fuse-ld=gold
cmake --build "$scratch/build" --parallel "$(build_jobs)"
"$here/check_programs.sh" "$scratch/build"
"$here/check_parameters.sh" "$scratch/prefix/bin/ieti"
