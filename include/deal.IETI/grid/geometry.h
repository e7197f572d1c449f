#pragma once

#include <deal.IETI/grid/side_interval.h>
#include <deal.IETI/splines/nurbs_patch.h>

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace dealieti
{
namespace internal
{
struct FaceTopology;
}

/// The domain: patches as a file or a generator gives them, with how they meet found from their
/// shapes. Sides may meet in any orientation, if they are parametrised alike. Those of planar
/// patches may meet in part, and those of volumes must meet as whole faces.
///
///     const Geometry<3> body({left_block, right_block});
///     const std::vector<unsigned int> ids = body.boundary_ids(0, 4);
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
    /// Pairs of patch and side that another program could not match, as G+Smo cannot at a
    /// T-junction. Two of these leave a slit only if they coincide as whole sides.
    std::vector<std::pair<unsigned int, unsigned int>> unmatched_sides = {};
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

  /// The stretches of sides, or the faces, that meet no other, by patch and side.
  /// The index of one is its *boundary id*.
  const std::vector<SideInterval> &boundary() const { return boundary_segments; }

  /// The boundary ids on one side of a patch: none for an inner side.
  std::vector<unsigned int> boundary_ids(unsigned int patch, unsigned int side) const;
  /// The point in the middle of a boundary segment.
  Point<dim> boundary_midpoint(unsigned int boundary_id) const;

  /// Whether a side has no length or, in a volume, no area. Such a side is no boundary.
  bool is_collapsed(const unsigned int patch, const unsigned int side) const
  {
    return collapsed[2 * dim * patch + side];
  }

  /// The area or volume of one patch.
  double area(const unsigned int patch) const { return areas[patch]; }

  /// The area or volume of the domain.
  double area() const;

  /// The names that a file gives to curves or surfaces inside the domain, in alphabetical order.
  /// Patches are joined across them, and `boundaries` has only the outer part of such a name.
  std::vector<std::string> inner_boundaries() const;

  /// Cuts the domain open along one of the inner_boundaries(). Both banks become boundary with that
  /// name, so that a Dirichlet value makes it an electrode. Boundary ids change, and `boundaries`
  /// follows. Throws ExcInvalidInput if the name is unknown or does not run along sides of patches.
  ///
  ///     geometry.cut_along("electrode");
  ///     problem.dirichlet.set(geometry.boundaries.at("electrode"), 1.);
  void cut_along(const std::string &name);

  /// Joins two sets of boundary ids, so that functions on the second are `sign` times those on the
  /// first: 1 for periodic sides and -1 for antiperiodic ones. The sets must meet as the sides of
  /// patches do, after a translation or, if none fits, a rotation. Throws ExcInvalidInput if no
  /// such motion fits, or several do. The sides keep their ids and names, but take no boundary
  /// condition any more.
  ///
  ///     geometry.make_periodic(geometry.boundaries.at("left"), geometry.boundaries.at("right"));
  void make_periodic(const std::vector<unsigned int> &first,
                     const std::vector<unsigned int> &second, int sign = 1);

  /// The same for two segments in the plane, which are joined at proportional parameters whatever
  /// their shapes. `reversed` says whether these run against each other. Without it, the start of
  /// each meets the end of the other when both are walked with the domain on the left.
  void join_periodic(unsigned int first, unsigned int second, int sign = 1,
                     std::optional<bool> reversed = std::nullopt);

  /// 1 for a periodic boundary id, -1 for an antiperiodic one, and 0 for any other.
  int periodic_sign(const unsigned int boundary_id) const
  {
    return seam_signs.empty() ? 0 : seam_signs[boundary_id];
  }

  /// Names for sets of patches.
  Names regions;
  /// Names for sets of boundary ids.
  Names boundaries;

  /// @cond internal
  /// Volumes whose faces need no matching.
  Geometry(std::vector<NURBSPatch<dim>> patches, std::vector<double> volumes,
           internal::FaceTopology &&topology);

  const std::vector<internal::Joint> &joints() const { return side_joints; }

  /// The joints between periodic sides, which no other list has.
  const std::vector<internal::Seam> &seams() const { return periodic_joints; }

  /// Pairs of sides that coincide, or nearly so, and stay apart.
  const std::vector<internal::Joint> &slits() const { return open_joints; }

  /// Each pair of faces once. A patch may be joined to itself. The direction across a face counts
  /// as reversed if both faces are lower ends, or both upper ends.
  const std::vector<internal::FaceJoint> &face_joints() const { return joined_faces; }

  /// Whether the map does not change with `direction` on an edge or a face. In each direction,
  /// `part` is 0 at the lower end, 2 at the upper end, and 1 where it extends.
  bool is_constant_along(unsigned int patch, std::array<unsigned int, dim> part,
                         unsigned int direction) const;

  /// The boundary id at a parameter on one side of a patch, if it has one there.
  std::optional<unsigned int> boundary_id_at(unsigned int patch, unsigned int side,
                                             const Point<dim> &parameter) const;

  /// The joints, with those of faces as two intervals from 0 to 1.
  std::vector<internal::Joint> all_joints() const;

  /// Turns the joints between the given sides into slits.
  void separate(const std::set<internal::SidePair> &sides);

  std::map<std::string, internal::InnerBoundary> inner_parts;

  /// @endcond

private:
  void adopt(internal::FaceTopology &&topology);
  void add_seams(const std::vector<internal::Seam> &seams);

  std::vector<NURBSPatch<dim>> maps;
  std::vector<double> areas;
  std::vector<bool> collapsed;
  std::vector<internal::Joint> side_joints;
  std::vector<internal::FaceJoint> joined_faces;
  std::vector<internal::Joint> open_joints;
  std::vector<bool> constant_parts;
  std::vector<SideInterval> boundary_segments;
  std::vector<internal::Seam> periodic_joints;
  /// By boundary id, or empty.
  std::vector<int> seam_signs;
  double given_tolerance = 0;
};
} // namespace dealieti
