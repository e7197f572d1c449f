#pragma once

#include "grid/patch_shape.h"

#include <deal.IETI/grid/geometry.h>

namespace dealieti::internal
{
/// How the sides of a geometry's patches meet.
struct SideContacts
{
  std::vector<Joint> joints;
  /// Stretches that coincide, or nearly so, and stay apart.
  std::vector<Joint> slits;
  std::vector<SideInterval> boundary;
  /// By patch and side.
  std::vector<bool> collapsed;
};

/// Matches sides by their shapes. Throws ExcInvalidInput as the constructor of Geometry does.
SideContacts find_topology(const std::vector<NURBSPatch<2>> &patches,
                           const std::vector<PatchShape<2>> &shapes,
                           const Geometry<2>::AdditionalData &data);

/// The same for one side of each patch, which `sides` gives, between the first `n_first` patches
/// and the others. Returns nothing unless these sides cover each other.
std::optional<std::vector<Joint>> match_two_sets(const std::vector<NURBSPatch<2>> &patches,
                                                 const std::vector<PatchShape<2>> &shapes,
                                                 const std::vector<unsigned int> &sides,
                                                 unsigned int n_first, double tolerance);

/// A stretch along which two curves stay near each other.
struct Overlap
{
  std::array<double, 2> on_first;
  std::array<double, 2> on_second;
  /// The largest distance between points at proportional parameters.
  double gap;
};

/// The stretches between two points where an end of one curve is within `radius` of the other, on
/// which both stay within `width`. One with a gap above that is parametrised differently.
std::vector<Overlap> find_overlaps(const SideCurve &first, const SideCurve &second, double radius,
                                   double width);

/// The stretches on which two curves stay within `radius`, also where both go on beyond them. They
/// can part only at a knot, so this compares their spans. Given one curve twice, it finds where
/// that meets itself.
std::vector<Overlap> find_overlapping_spans(const SideCurve &first, const SideCurve &second,
                                            double radius);

/// Throws ExcInvalidInput if the boundary crosses itself, or if a patch's boundary or centre lies
/// inside another patch.
void refuse_overlapping_patches(const std::vector<NURBSPatch<2>> &patches,
                                const std::vector<PatchShape<2>> &shapes,
                                const std::vector<SideInterval> &boundary, double tolerance);
} // namespace dealieti::internal
