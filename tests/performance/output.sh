#!/usr/bin/env bash
# output.sh [OPTION...]
# What the default formats cost beside solving, in the mean of RUNS runs. Writing is the time from a
# run's first line to its last outside its cycles, less that of a run without formats. The options go
# to ieti, and ROWS is a pattern for the names of the problems.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
parameters=$here/../../parameters
options=("$@")

# Prints the seconds between the first and the last line of its input. Start-up would drown them.
time_lines() {
  local first="" last
  while read -r; do
    last=$EPOCHREALTIME
    first=${first:-$last}
  done
  awk -v a="$first" -v b="$last" 'BEGIN { print b - a }'
}

# Prints the seconds of a run, and those of its cycles.
time_run() {
  local seconds
  rm -rf "${scratch:?}"/*
  seconds=$("$ieti" "$@" --output "$scratch" "${options[@]}" | time_lines)
  echo "$seconds $(solve_seconds)"
}

row() {
  [[ $1 =~ ${ROWS:-.} ]] || return 0
  local i times=""
  for ((i = 0; i < ${RUNS:-5}; ++i)); do
    times+="$(time_run "${@:2}" --set Output/Formats=none) "
    times+=$(time_run "${@:2}" --set "Output/Formats=vtu, html")$'\n'
  done
  echo "| $1 | $(result dofs) |" \
    "$(awk 'NF { ++n; solving += $2 + $4; writing += $3 - $4 - ($1 - $2) }
            END { printf "%.3f | %.3f | %.2f", solving / n / 2, writing / n, 2 * writing / solving }' <<<"$times")" \
    "| $(ratio "$(cat "$scratch"/* | wc -c)" 1e6) |"
}

echo "| Problem | Functions | Solving, s | Writing, s | Ratio | MB |"
echo "| --- | --: | --: | --: | --: | --: |"
row "Inductor, 8 cycles" "$parameters/inductor.prm"
row "Square, 256 patches" "$here/yeti.prm" --set Geometry/Shape=rectangles --set Geometry/Splits=4 \
  --set "Discretization/Knot spans=60"
row "Fichera corner, 6 cycles" "$parameters/fichera.prm"
row "Pipe elbow" "$parameters/pipe_elbow.prm"
row "Pipe elbow, finer" "$parameters/pipe_elbow.prm" --set "Discretization/Knot spans=16"
