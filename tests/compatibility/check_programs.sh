#!/usr/bin/env bash
# check_programs.sh BUILD [NAME...]
# Runs the programs of release 1.0, or those named, from a build of this folder, and compares what
# they print with what they printed then.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
frozen=$here/release_1.0
build=$(realpath "${1:?give the folder in which this project was built}")
names=("${@:2}")
((${#names[@]})) || mapfile -t names < <(basename -s .txt "$frozen"/printed/*.txt)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$frozen/examples/poisson/ring.xml" .

passed=0
failed=0
for name in "${names[@]}"; do
  command=("$build/examples/$name/$name")
  [[ $name != public_names ]] || command=("$build/$name" "$frozen/solution.xml")
  if timeout 300 "${command[@]}" >printed &&
    awk -f "$here/compare.awk" "$frozen/printed/$name.txt" printed; then
    ((++passed))
  else
    echo "FAILED: $name"
    ((++failed))
  fi
done
echo "$passed passed, $failed failed"
((failed == 0))
