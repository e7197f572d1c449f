# What ./run and .ci/run share.

build_packages=(g++ cmake ninja-build libdeal.ii-dev libopenblas-dev zlib1g-dev libpugixml-dev
  libboost-program-options-dev libjemalloc-dev openmpi-bin)
# Since Debian 13 the quick linker no longer comes with the compiler.
command -v ld.gold >/dev/null || build_packages+=(binutils-gold)
test_packages=(libgtest-dev libgmock-dev libpng-dev)

# Installs those of the given Debian packages that are missing, unless DEAL_II_DIR is set.
install_missing() {
  [[ -n ${DEAL_II_DIR-} ]] && return
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here. Install the equivalents of $*, and set DEAL_II_DIR." >&2
    return 1
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# One compiler for each core, as far as each can have 1.5 GB.
build_jobs() {
  local cores by_memory
  cores=$(getconf _NPROCESSORS_ONLN)
  by_memory=$(awk '/^MemAvailable/ { print int($2 / 1500000) }' /proc/meminfo 2>/dev/null || true)
  by_memory=${by_memory:-$cores}
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((by_memory < 1 ? 1 : by_memory < cores ? by_memory : cores))}"
}
