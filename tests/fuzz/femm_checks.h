#pragma once

#include "io/femm_file.h"

#include <deal.IETI/base/exceptions.h>

#include <stdexcept>

/// Whether a model was read and filled with patches. It throws only if the library is at fault.
inline bool check_femm(const std::string &bytes)
{
  using namespace dealieti;
  try {
    const auto [geometry, problem, warnings] =
        dealieti::internal::make_femm_model(dealieti::internal::parse_femm(bytes), 0);
    bool is_sound = geometry.area() > 0 && problem.depth > 0 &&
                    problem.materials.size() == geometry.n_patches();
    for (const Coil &coil : problem.coils)
      is_sound = is_sound && coil.patches.back() < geometry.n_patches() &&
                 (!coil.circuit || *coil.circuit < problem.circuits.size());
    for (const MagneticMaterial &material : problem.materials)
      is_sound = is_sound && !(material.curve && material.curve->field_strength(1) <= 0);
    if (!is_sound)
      throw std::logic_error("an unsound model was accepted");
    return true;
  } catch (const ExcInvalidInput &) {
    return false;
  }
}
