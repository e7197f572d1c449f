#!/usr/bin/env bash
# growth.sh
# Time, memory and iterations on many patches of degree 2, and the gain from a second core. PLANAR
# and SOLID list the numbers of splits of a square and of a cube; 10 and 5 need 15 GB.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
square=("$ieti" "$here/yeti.prm" --output "$scratch" --set "Geometry/Shape=rectangles")

# mean_seconds N COMMAND...: sets `mean` to the mean of the cycles' seconds in N runs.
mean_seconds() {
  local i all=""
  for ((i = 0; i < $1; ++i)); do
    measure 1 "${@:2}"
    all+=" $(solve_seconds)"
  done
  mean=$(awk '{ for (i = 1; i <= NF; ++i) sum += $i; printf "%.3f", sum / NF }' <<<"$all")
}

row() {
  mean_seconds "$2" "${square[@]}" --set Discretization/Degree=2 "${@:3}"
  echo "| $1 | $(result patches) | $(result dofs) | $(result iterations) | $mean | $seconds | $megabytes |"
}

echo "| Shape | Patches | Functions | Iterations | Solving, s | Last whole process, s | MB |"
echo "| --- | --: | --: | --: | --: | --: | --: |"
for splits in ${PLANAR-6 8 10}; do
  row Square $((splits > 8 ? 2 : 5)) --set "Geometry/Splits=$splits"
done
for splits in ${SOLID-4 5}; do
  row Cube $((splits > 4 ? 2 : 5)) --set "Geometry/Splits=$splits" --set "Geometry/Z coordinates=0, 1"
done

speed_up() {
  local one threads
  mean_seconds 5 "${square[@]}" --threads 1 "${@:2}"
  one=$mean
  mean_seconds 5 "${square[@]}" --threads 2 "${@:2}"
  threads=$mean
  mean_seconds 5 mpirun -n 2 "${square[@]}" --threads 1 "${@:2}"
  echo "| $1 | $one | $(ratio "$one" "$threads") | $(ratio "$one" "$mean") |"
}

echo
echo "| Mesh | Seconds on one core | Gain from two threads | From two ranks |"
echo "| --- | --: | --: | --: |"
speed_up "256 patches of 67² functions, p = 3" --set "Geometry/Splits=4" --set "Discretization/Knot spans=64"
speed_up "4 patches of 259² among 396 of 19², p = 3" --set "Geometry/Splits=0" \
  --set "Geometry/X coordinates=$(seq -s, 0 20)" --set "Geometry/Y coordinates=$(seq -s, 0 20)" \
  --set "Discretization/Knot spans=42, 47, 150, 333: 256; default: 16"
speed_up "16,384 patches of 5², p = 2" --set "Geometry/Splits=7" --set "Discretization/Degree=2"
