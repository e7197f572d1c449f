#pragma once

#include "io/patch_samples.h"

#include <array>
#include <vector>

namespace dealieti::internal
{
/// The distance between the lowest and the highest value, and the largest absolute value.
struct ValueRange
{
  double width = 0;
  double magnitude = 0;
};

/// Samples of a patch between which straight lines look like the patch and its fields. They start
/// as a coarse trial grid that has every knot, and refine() adds more in the spans that bend.
template <int dim>
class SmoothSamples : public PatchSamples<dim>
{
public:
  SmoothSamples() = default;

  /// `lengths` are the patch's in pixels, when the domain fills the screen.
  SmoothSamples(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                const std::array<double, dim> &lengths, const Vector<double> &solution,
                const std::vector<DerivedField<dim>> &derived);

  /// Raises each field's entry to the range of values that this patch shows. A patch of few pixels
  /// counts for less, so that a singular point does not set the scale.
  void widen_color_scales(std::vector<double> &scales) const;

  /// `scales` are those of all patches, and the other arguments those of the constructor.
  void refine(const NURBSPatch<dim> &map, const Patch<dim> &patch, const Vector<double> &solution,
              const std::vector<DerivedField<dim>> &derived, const std::vector<double> &scales);

  /// Sets the last bits of the fields to zero, so that they compress. u keeps seven digits and the
  /// others five, and each keeps more if it varies little in the patch.
  void round_fields();

private:
  std::array<double, dim> lengths{};
  /// Of each field, the largest that any component has.
  std::vector<ValueRange> ranges;
};

} // namespace dealieti::internal
