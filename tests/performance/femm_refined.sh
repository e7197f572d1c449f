#!/usr/bin/env bash
# femm_refined.sh FOLDER XFEMM_BINARIES MODEL...
# Refines xfemm's mesh of each model in FOLDER/files until its coenergy is within 0.1% of
# FOLDER/reference.tsv, and gives the processor time of fmesher and fsolver on the last mesh alone.
# Refining by a factor divides the steps of the arcs and all mesh sizes, the automatic one too.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
folder=$(realpath "$1") binaries=$(realpath "$2")

# refined FILE FACTOR
refined() {
  tr -d '\r' <"$1" | awk -v factor="$2" -v OFS='\t' '
    /^\[/ { list = tolower($1); print; next }
    list == "[numpoints]" {
      if (!n++) { left = right = $1; bottom = top = $2 }
      if ($1 < left) left = $1; if ($1 > right) right = $1
      if ($2 < bottom) bottom = $2; if ($2 > top) top = $2
    }
    list == "[numsegments]" && $3 > 0 { $3 /= factor }
    list == "[numarcsegments]" { $4 /= factor }
    list == "[numblocklabels]" {
      automatic = 0.0113 * sqrt((right - left) ^ 2 + (top - bottom) ^ 2)
      $4 = ($4 > 0 && $4 < automatic ? $4 : automatic) / factor
    }
    { print }'
}

cat >"$scratch/coenergy.lua" <<EOF
open("$scratch/model.fem")
mi_loadsolution()
mo_groupselectblock()
print("coenergy", mo_blockintegral(17))
EOF

echo "| Model | Factor | Nodes | Error of the coenergy | Seconds |"
echo "| --- | --: | --: | --: | --: |"
for model in "${@:3}"; do
  reference=$(awk -F'\t' -v name="$model.fem" '$1 == name && $2 == "coenergy" { print $4 }' \
    "$folder/reference.tsv")
  for factor in ${FACTORS:-1.4 2 2.8 4 5.6 8}; do
    refined "$folder/files/$model.fem" "$factor" >"$scratch/model.fem"
    /usr/bin/time -f '%U %S' -o "$scratch/time" \
      bash -c '"$0/fmesher" "$1.fem" && "$0/fsolver" "$1"' "$binaries" "$scratch/model" >"$scratch/log" 2>&1
    error=$("$binaries/femmcli" -q --lua-script="$scratch/coenergy.lua" |
      awk -v exact="$reference" '$1 == "coenergy" { printf "%.2e", $2 / exact - 1 }')
    nodes=$(awk 'found { print $1 + 0; exit } /^\[Solution\]/ { found = 1 }' "$scratch/model.ans")
    echo "| $model | $factor | $nodes | $error | $(awk '{ print $1 + $2 }' "$scratch/time") |"
    if awk -v error="$error" 'BEGIN { exit !(error * error < 1e-6) }'; then break; fi
  done
done
