#pragma once

#include <deal.IETI/grid/side_interval.h>
#include <deal.IETI/splines/nurbs_patch.h>

#include <map>
#include <string>
#include <vector>

namespace dealieti
{
/// The domain: patches as a file or a generator gives them, with how they meet found from their
/// shapes. Sides may meet in any orientation, whole or in part, if they are parametrised alike.
template <int dim>
class Geometry
{
public:
  /// How to match sides.
  struct AdditionalData
  {
    /// Sides no further apart than this length are joined. Those within 1e-7 of the size of their
    /// patches always are.
    double tolerance = 0;
    /// Leave sides apart that miss the tolerance narrowly, instead of refusing them.
    bool allow_gaps = false;
    /// Pairs of patch and side. Two of these are never joined, which leaves a slit between them.
    std::vector<std::pair<unsigned int, unsigned int>> boundary_sides;
  };

  /// Lists of numbers by name.
  using Names = std::map<std::string, std::vector<unsigned int>>;

  /// Throws ExcInvalidInput, naming the patches, if they are folded, overlap, almost meet, or
  /// parametrise a common curve differently.
  explicit Geometry(std::vector<NURBSPatch<dim>> patches, const AdditionalData &data = {});

  /// The number of patches.
  unsigned int n_patches() const { return maps.size(); }

  /// One patch.
  const NURBSPatch<dim> &patch(const unsigned int i) const { return maps[i]; }

  /// The stretches of sides that meet no other. The index of one is its *boundary id*.
  const std::vector<SideInterval> &boundary() const { return boundary_segments; }

  /// The boundary ids on one side of a patch: none for an inner side.
  std::vector<unsigned int> boundary_ids(unsigned int patch, unsigned int side) const;
  /// The point in the middle of a boundary segment.
  Point<dim> boundary_midpoint(unsigned int boundary_id) const;

  /// Whether a side is a single point.
  bool is_collapsed(const unsigned int patch, const unsigned int side) const
  {
    return collapsed[internal::sides_per_patch * patch + side];
  }

  /// The area of one patch.
  double area(const unsigned int patch) const { return areas[patch]; }

  /// The area of the domain.
  double area() const;

  /// Names for sets of patches.
  Names regions;
  /// Names for sets of boundary ids.
  Names boundaries;

  /// @cond internal
  const std::vector<internal::Joint> &joints() const { return side_joints; }

  /// @endcond

private:
  std::vector<NURBSPatch<dim>> maps;
  std::vector<double> areas;
  std::vector<bool> collapsed;
  std::vector<internal::Joint> side_joints;
  std::vector<SideInterval> boundary_segments;
};
} // namespace dealieti
