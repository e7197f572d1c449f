# What the benchmark scripts share.
set -euo pipefail
export LC_ALL=C
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
ieti=${IETI:-$here/../../build/ieti}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# measure N COMMAND...: sets `seconds` and `megabytes` to the means of N whole processes.
measure() {
  local i
  for ((i = 0; i < $1; ++i)); do
    /usr/bin/time -f '%e %M' -a -o "$scratch/times" "${@:2}" >"$scratch/log" 2>&1 ||
      { cat "$scratch/log" >&2; exit 1; }
  done
  read -r seconds megabytes < <(awk '{ s += $1; m += $2 } END { printf "%.2f %d\n", s / NR, m / NR * 1.024e-3 }' "$scratch/times")
  rm "$scratch/times"
}

# A column of the last row of the last run's results.csv.
result() {
  awk -F, -v name="$1" 'NR == 1 { for (i = 1; i <= NF; ++i) if ($i == name) c = i } END { print $c }' \
    "$scratch/results.csv"
}

# The sum of the cycles' seconds in the last run, which leaves out the start-up.
solve_seconds() {
  awk -F, 'NR == 1 { for (i = 1; i <= NF; ++i) if ($i == "seconds") c = i; next }
           { sum += $c } END { printf "%.3f\n", sum }' "$scratch/results.csv"
}

ratio() {
  awk -v a="$1" -v b="$2" 'BEGIN { printf "%.2f", a / b }'
}
