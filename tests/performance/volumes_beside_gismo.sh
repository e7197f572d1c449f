#!/usr/bin/env bash
# volumes_beside_gismo.sh FICHERA_XML [IETI_EXAMPLE]
# Whole processes on G+Smo's fichera.xml: ours, and G+Smo's ieti_example if its path is given.
# CASES holds triples of degree, refinements and splits.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
fichera=$(realpath "$1")

echo "| P, R, S | Functions | Iterations | L2 error | Seconds | MB | G+Smo: seconds | MB | Times as fast |"
echo "| --- | --: | --: | --: | --: | --: | --: | --: | --: |"
for case in ${CASES:-2,3,2 3,3,1 3,2,2 5,2,1}; do
  IFS=, read -r p r s <<<"$case"
  ours=("$ieti" "$here/yeti.prm" --output "$scratch" --set "Geometry/File=$fichera"
    --set "Geometry/Splits=$s" --set "Discretization/Degree=$p" --set "Discretization/Knot spans=2^$r")
  measure 1 "${ours[@]}" --set "Problem/Exact solution=sin(x) * cos(y)"
  printf '| %s, %s, %s | %s | %s | %.1e ' "$p" "$r" "$s" "$(result dofs)" "$(result iterations)" \
    "$(result l2_error)"
  measure 3 "${ours[@]}"
  printf '| %s | %s ' "$seconds" "$megabytes"
  if (($# > 1)); then
    our_seconds=$seconds
    measure 1 "$2" -g "$fichera" -c ce -p "$p" -r "$r" --SplitPatches "$s" -t 1e-8
    echo "| $seconds | $megabytes | $(ratio "$seconds" "$our_seconds") |"
  else
    echo "| | | |"
  fi
done
