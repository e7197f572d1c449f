#pragma once

#include "io/patch_samples.h"

#include <array>
#include <vector>

namespace dealieti::internal
{
/// Samples between which straight lines look like the patch and its fields. They are dense only
/// where those bend. `lengths` are the patch's in pixels, and every knot is a sample.
template <int dim>
PatchSamples<dim> sample_smoothly(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                  const std::array<double, std::size_t{dim}> &lengths,
                                  const Vector<double> &solution,
                                  const std::vector<DerivedField<dim>> &derived);

/// Sets the last bits of the fields to zero, so that they compress. u keeps eight digits and the
/// others six, and each keeps more if it varies little in the patch.
template <int dim>
void round_fields(PatchSamples<dim> &samples);
} // namespace dealieti::internal
