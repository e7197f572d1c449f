#!/usr/bin/env bash
# growth.sh [SPLITS...]
# Time, memory and iterations on 4^SPLITS patches of degree 2, and the gain from a second core.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
square=("$ieti" "$here/yeti.prm" --output "$scratch" --set "Geometry/Shape=rectangles")

echo "| Patches | Functions | Iterations | Seconds | After start-up | MB |"
echo "| --: | --: | --: | --: | --: | --: |"
(($#)) || set -- 6 7 8
for splits; do
  measure 3 "${square[@]}" --set "Discretization/Degree=2" --set "Geometry/Splits=$splits"
  echo "| $(result patches) | $(result dofs) | $(result iterations) | $seconds | $(solve_seconds) | $megabytes |"
done

best_of_five() {
  for _ in 1 2 3 4 5; do
    measure 1 "$@"
    solve_seconds
  done | sort -n | sed -n 1p
}

speed_up() {
  local one
  one=$(best_of_five "${square[@]}" --threads 1 "${@:2}")
  echo "| $1 | $one | $(ratio "$one" "$(best_of_five "${square[@]}" --threads 2 "${@:2}")")" \
    "| $(ratio "$one" "$(best_of_five mpirun -n 2 "${square[@]}" --threads 1 "${@:2}")") |"
}

echo
echo "| Mesh | Seconds on one core | Gain from two threads | From two ranks |"
echo "| --- | --: | --: | --: |"
speed_up "256 patches of 67² functions, p = 3" --set "Geometry/Splits=4" --set "Discretization/Knot spans=64"
speed_up "4 patches of 259² among 396 of 19², p = 3" --set "Geometry/Splits=0" \
  --set "Geometry/X coordinates=$(seq -s, 0 20)" --set "Geometry/Y coordinates=$(seq -s, 0 20)" \
  --set "Discretization/Knot spans=42, 47, 150, 333: 256; default: 16"
speed_up "16,384 patches of 5², p = 2" --set "Geometry/Splits=7" --set "Discretization/Degree=2"
