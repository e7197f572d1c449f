#!/usr/bin/env bash
# femm_models.sh FOLDER [XFEMM_BINARIES]
# Whole processes on the FEMM models in FOLDER/files, against the values in FOLDER/reference.tsv.
# With the folder that holds xfemm's fmesher and fsolver, it times those two as well.
# MODELS holds a regular expression for the names to run, and OPTIONS more options for ieti.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
folder=$(realpath "$1")
read -ra options <<<"${OPTIONS:-}"

# The relative errors of the last run in the coenergy, the stored energy, the worst flux linkage
# against the largest, and the worst torque. A "!" marks one above 0.1%, 0.5%, 0.5% or 1%.
errors() {
  awk -v model="$1" '
    function abs(x) { return x < 0 ? -x : x }
    NR == FNR {
      region = $0; sub(/^[^,]*,/, "", region); sub(/,[^,]*,[^,]*$/, "", region); gsub(/"/, "", region)
      ours[$1 == "stored energy" ? "energy" : $1, region] = $(NF - 1)
    }
    NR != FNR && $1 == model {
      value = ours[$2, $2 ~ /energy/ ? "" : $3]
      if (abs(value - $4) >= abs(worst[$2])) worst[$2] = value - $4
      if (abs($4) > size[$2]) size[$2] = abs($4)
    }
    END {
      split("coenergy,energy,flux linkage,torque", names, ","); split("1e-3,5e-3,5e-3,1e-2", limits, ",")
      for (i = 1; i <= 4; ++i)
        if (size[names[i]] > 0) {
          error = worst[names[i]] / size[names[i]]
          printf "| %.1e%s ", error, (abs(error) > limits[i] ? " !" : "")
        } else
          printf "| "
    }' FS=, "$scratch/magnetostatics.csv" FS='\t' "$folder/reference.tsv"
}

# timed COMMAND...: sets `seconds` and `processor` for a whole process, which may fail.
timed() {
  local status=0
  /usr/bin/time -f '%e %U %S' -o "$scratch/time" "$@" >"$scratch/log" 2>&1 || status=$?
  read -r seconds processor < <(awk 'END { print $1, $2 + $3 }' "$scratch/time")
  return $status
}

echo "| Model | Cycles | Functions | Estimate | Coenergy | Energy | Linkage | Torque | Seconds | Processor | xfemm: seconds |"
echo "| --- | --: | --: | --: | --: | --: | --: | --: | --: | --: | --: |"
touch "$scratch/sums"
for model in $(awk -F'\t' -v names="${MODELS:-.}" '$2 == "coenergy" && $1 ~ names { print $1 }' \
  "$folder/reference.tsv"); do
  printf '| %s ' "${model%.*}"
  if timed "$ieti" "$folder/files/$model" --output "$scratch" "${options[@]}"; then
    printf '| %s | %s | %s %s' "$(($(result cycle) + 1))" "$(result dofs)" \
      "$(result energy_error | awk '/^[-+.0-9e]+$/ { printf "%.1e", $1 }')" "$(errors "$model")"
  else
    printf '| failed: %s | | | | | | ' "$(tail -n 1 "$scratch/log")"
  fi
  printf '| %s | %s ' "$seconds" "$processor"
  ours="$seconds $processor" seconds=
  if (($# > 1)); then
    cp "$folder/files/$model" "$scratch/model.fem"
    timed bash -c '"$0/fmesher" "$1.fem" && "$0/fsolver" "$1"' "$2" "$scratch/model" || seconds=failed
  fi
  echo "| $seconds |"
  echo "$ours $seconds" >>"$scratch/sums"
done
awk '{ a += $1; b += $2; c += $3 } END { print "| All | | | | | | | | " a " | " b " | " (c ? c : "") " |" }' \
  "$scratch/sums"
