#!/usr/bin/env bash
# check_parameters.sh IETI [NAME...]
# Runs the parameter files of release 1.0, or those named, as in `inductor table_7`, and compares
# the results with that release's.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
frozen=$here/release_1.0
ieti=$(realpath "${1:?give the path of an ieti program}")
names=("${@:2}")
((${#names[@]})) || mapfile -t names < <(ls "$frozen/results")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

run() {
  rm -rf output
  "$ieti" --threads 1 "$@" >log 2>&1 || { cat log; return 1; }
}

with_old_defaults() {
  printf 'include "%s"\n' "$frozen/defaults.prm" "$2" >explicit.prm
  run explicit.prm "${@:3}" || return 1
  local table status=0
  for table in "$frozen/results/$1"/*.csv; do
    awk -f "$here/compare.awk" "$table" "output/${table##*/}" || status=1
  done
  return $status
}

with_new_defaults() {
  run "${@:2}" && awk -f "$here/compare.awk" -v only=energy_norm -v tolerance=1e-4 \
    "$frozen/results/$1/results.csv" output/results.csv
}

passed=0
failed=0
for name in "${names[@]}"; do
  file=$(find "$frozen" -name "$name.prm")
  # Pictures of every cycle would take longer than the solves.
  options=(--set Output/Formats=none)
  [[ $file != */entries/* ]] || options=()
  for check in with_old_defaults with_new_defaults; do
    if $check "$name" "$file" "${options[@]}"; then
      ((++passed))
    else
      echo "FAILED: $name.prm ${check//_/ }"
      ((++failed))
    fi
  done
done
echo "$passed passed, $failed failed"
((failed == 0))
