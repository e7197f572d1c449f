#pragma once

#include "grid/box_search.h"
#include "grid/face_surface.h"
#include "grid/matching_distances.h"

#include <deal.IETI/grid/geometry.h>

#include <optional>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// How the faces of a geometry's volumes meet.
struct FaceTopology
{
  std::vector<FaceJoint> joints;
  /// Faces that coincide, or nearly so, and stay apart.
  std::vector<Joint> slits;
  std::vector<SideInterval> boundary;
  /// By patch and side.
  std::vector<bool> collapsed;
  /// What Geometry::is_constant_along() says, at constant_entry().
  std::vector<bool> constant;
  std::vector<Seam> seams;

  static std::size_t constant_entry(const std::size_t patch,
                                    const std::array<unsigned int, 3> &part,
                                    const unsigned int direction)
  {
    return 3 * (27 * patch + 9 * part[2] + 3 * part[1] + part[0]) + direction;
  }
};

/// The patches of a geometry, with all that comparing their faces needs.
struct Volumes
{
  Volumes(const std::vector<NURBSPatch<3>> &patches, const std::vector<PatchShape<3>> &shapes,
          const Geometry<3>::AdditionalData &data);

  FaceSurface face(const unsigned int patch, const unsigned int side) const
  {
    return {patches[patch], side, shapes[patch].orientation};
  }

  const std::vector<NURBSPatch<3>> &patches;
  const std::vector<PatchShape<3>> &shapes;
  const Geometry<3>::AdditionalData &data;
  MatchingDistances<3> distances;
  /// Around each patch, with room for a near miss.
  std::vector<Box<3>> boxes;
  BoxSearch<3> search;
};

/// Two whole faces laid on each other.
struct FaceFit
{
  FaceJoint joint;
  /// The largest distance between points at corresponding parameters, and where it is.
  double gap;
  Point<3> place;
};

/// The best way to lay two faces on each other with their corners within `radius`, and with their
/// volumes on opposite sides or, if not `face_to_face`, on the same side.
std::optional<FaceFit> fit_faces(const Volumes &volumes, const SideInterval &first,
                                 const SideInterval &second, double radius, bool face_to_face);

/// "patches 2 and 5", or "two faces of patch 2".
std::string name_volumes(unsigned int k, unsigned int l);

/// Matches whole faces by their shapes. Throws ExcInvalidInput for those that almost match.
FaceTopology match_faces(const Volumes &volumes);

/// Throws ExcInvalidInput if volumes overlap, or if boundary faces that are no slit lie on each
/// other.
void refuse_other_contacts(const Volumes &volumes, const FaceTopology &topology);
} // namespace dealieti::internal
