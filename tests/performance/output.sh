#!/usr/bin/env bash
# output.sh [OPTION...]
# What the default formats cost beside solving, on one thread. Writing is a run's time outside
# its cycles, less that of a run without formats, each the shortest of RUNS. The options go to ieti.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
parameters=$here/../../parameters
options=("$@")

# Prints the seconds outside the cycles and in them. time's %e has too few digits for this.
time_run() {
  local start end
  rm -rf "${scratch:?}"/*
  start=$(date +%s.%N)
  "$ieti" "$@" --threads 1 --output "$scratch" "${options[@]}" >/dev/null
  end=$(date +%s.%N)
  awk -v a="$start" -v b="$end" -v s="$(solve_seconds)" 'BEGIN { printf "%.3f %.3f", b - a - s, s }'
}

row() {
  local i bare="" full="" solving writing
  for ((i = 0; i < ${RUNS:-5}; ++i)); do
    bare+=$(time_run "${@:2}" --set Output/Formats=none)$'\n'
    full+=$(time_run "${@:2}" --set "Output/Formats=vtu, html")$'\n'
  done
  least() { awk -v c="$1" 'NF && (least == "" || $c < least) { least = $c } END { print least }'; }
  solving=$(least 2 <<<"$full")
  writing=$(awk -v a="$(least 1 <<<"$full")" -v b="$(least 1 <<<"$bare")" 'BEGIN { printf "%.3f", a - b }')
  echo "| $1 | $(result dofs) | $solving | $writing | $(ratio "$writing" "$solving")" \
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
