#!/usr/bin/env bash
# beside_gismo.sh YETI_XML [IETI_EXAMPLE]
# Whole processes on G+Smo's yeti_mp2.xml: ours, and G+Smo's ieti_example if its path is given.
# CASES holds pairs of degree and refinements.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
yeti=$(realpath "$1")

echo "| P, R | Functions | L2 error | Seconds | MB | G+Smo: seconds | MB | Times as fast |"
echo "| --- | --: | --: | --: | --: | --: | --: | --: |"
for case in ${CASES:-2,6 3,6 5,5 8,4}; do
  p=${case%,*} r=${case#*,}
  ours=("$ieti" "$here/yeti.prm" --output "$scratch" --set "Geometry/File=$yeti"
    --set "Discretization/Degree=$p" --set "Discretization/Knot spans=2^($r - 1)")
  measure 1 "${ours[@]}" --set "Problem/Exact solution=sin(x) * cos(y)"
  printf '| %s, %s | %s | %.1e ' "$p" "$r" "$(result dofs)" "$(result l2_error)"
  measure 3 "${ours[@]}"
  printf '| %s | %s ' "$seconds" "$megabytes"
  if (($# > 1)); then
    our_seconds=$seconds
    # It fails unless it reaches the tolerance, which is 1e-8 like ours.
    measure 1 "$2" -g "$yeti" -p "$p" -r "$r" -t 1e-8
    echo "| $seconds | $megabytes | $(ratio "$seconds" "$our_seconds") |"
  else
    echo "| | | |"
  fi
done
