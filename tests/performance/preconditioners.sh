#!/usr/bin/env bash
# Iterations and time of each preconditioner, with tolerance 1e-10.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
parameters=$here/../../parameters

compare() {
  printf '| %s ' "$1"
  for choice in Preconditioner={selection,edge,deluxe} "Condition bound="{auto,4,2}; do
    for _ in 1 2 3; do
      measure 1 "$ieti" "${@:2}" --output "$scratch" \
        --set "Solver/Condition bound=0" --set "Solver/$choice" \
        --set Solver/Tolerance=1e-10 --set Output/Formats=none
      printf '%s %s %.3g\n' "$(solve_seconds)" "$(result iterations)" "$(result condition)"
    done | sort -n | awk 'NR == 1 { printf "| %s, %s, %.2f s ", $2, $3, $1 }'
  done
  echo "|"
}

echo "| Problem | selection | edge | deluxe | auto | bound 4 | bound 2 |"
echo "| --- | --: | --: | --: | --: | --: | --: |"
inductor=("$parameters/inductor.prm" --set Adaptivity/Cycles=12)
compare "Inductor, 12 cycles" "${inductor[@]}"
compare "The same without cuts" "${inductor[@]}" --set "Geometry/Aspect ratio limit=0"
for board in good bad; do
  compare "\`checkerboard_$board\`, p = 3, row 5" "$parameters/paper/checkerboard_$board.prm" \
    --set Problem/Constants=row=5 --set Discretization/Degree=3
done
