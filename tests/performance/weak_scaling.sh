#!/usr/bin/env bash
#SBATCH --job-name=ieti-weak-scaling
#SBATCH --time=00:30:00
#SBATCH --mem-per-cpu=1500M
#
# weak_scaling.sh [RANKS]
# Solves on 1, 2, 4, ... ranks with 1,024 cubic patches of 19² functions for each, and prints a table.
#
#   sbatch --ntasks=256 tests/performance/weak_scaling.sh    # from the project's root
#   tests/performance/weak_scaling.sh 8                      # on one machine
#
# RANKS defaults to the tasks of the job, or the cores. IETI names the program, LAUNCHER the command
# that takes a number of ranks (`mpirun -n`), and SPLITS and SPANS change the share of a rank.
set -euo pipefail
export LC_ALL=C
# A batch system runs a copy of this file, so it leans on no file beside it.
cd "${SLURM_SUBMIT_DIR:-${PBS_O_WORKDIR:-.}}"
ieti=${IETI:-$([[ -x build/ieti ]] && echo "$PWD/build/ieti" || command -v ieti || true)}
if [[ ! -x $ieti ]]; then
  echo "There is no program ieti here or on the PATH. Run ./run build, or set IETI." >&2
  exit 2
fi
most=${1:-${SLURM_NTASKS:-${PBS_NP:-$(nproc)}}}
if [[ ! $most =~ ^[1-9][0-9]*$ ]]; then
  echo "The number of ranks must be a positive integer, not '$most'." >&2
  exit 2
fi
read -ra launcher <<<"${LAUNCHER:-mpirun -n}"
# All nodes must see this folder.
scratch=$(mktemp -d "$PWD/weak_scaling.XXXXXX")
trap 'rm -rf "$scratch"' EXIT

echo "| Ranks | Patches | Functions | Iterations | L2 error | Whole run, s | Solving, s | Efficiency |"
echo "| --: | --: | --: | --: | --: | --: | --: | --: |"
for ((doublings = 0; (ranks = 1 << doublings) <= most; ++doublings)); do
  cat >"$scratch/squares.prm" <<PRM
subsection Geometry
  set Shape         = rectangles
  set X coordinates = $(seq -s, 0 $((1 << (doublings + 1) / 2)))
  set Y coordinates = $(seq -s, 0 $((1 << doublings / 2)))
  set Splits        = ${SPLITS:-5}
end
subsection Discretization
  set Degree     = 3
  set Knot spans = ${SPANS:-16}
end
subsection Problem
  set Source         = 2 * sin(x) * cos(y)
  set Dirichlet      = sin(x) * cos(y)
  set Exact solution = sin(x) * cos(y)
end
subsection Output
  set Formats = none
end
PRM
  start=$(date +%s.%N)
  "${launcher[@]}" "$ranks" "$ieti" "$scratch/squares.prm" --threads 1 --output "$scratch/output" \
    >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2; exit 1; }
  tail -n 1 "$scratch/output/results.csv" | sed "s/^/$ranks,$start,$(date +%s.%N),/" >>"$scratch/rows"
  awk -F, 'NR == 1 { for (i = 1; i <= NF; ++i) column[$i] = i + 3 } NR == FNR { next }
           FNR == 1 { alone = $column["seconds"] }
           END { printf "| %d | %d | %.0f | %d | %.1e | %.2f | %.2f | %.0f%% |\n", $1, $column["patches"],
                 $column["dofs"], $column["iterations"], $column["l2_error"], $3 - $2,
                 $column["seconds"], 100 * alone / $column["seconds"] }' \
    "$scratch/output/results.csv" "$scratch/rows"
done
