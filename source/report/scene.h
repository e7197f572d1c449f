#pragma once

#include "report/picture_frame.h"
#include "report/raster.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/derived_field.h>

#include <string>
#include <vector>

namespace dealieti::internal
{
/// A plane on which one coordinate is constant. A cut takes away what lies above it.
struct CutPlane
{
  unsigned int axis = 0;
  double position = 0;
  /// Such as "z = 0.5".
  std::string label;
};

/// The triangles that show a domain: the patches of a planar one, and of a body its boundary and
/// its section with a plane across its thinnest direction.
template <int dim>
class Scene
{
public:
  /// The patches of the geometry, without fields. The frame must outlive the scene.
  Scene(const PictureFrame<dim> &frame, const Geometry<dim> &geometry);

  /// The patches of the mesh. Field 0 is u, and the derived ones follow. A vector is its length.
  /// With a `magnification`, each point moves by that many times u, and there is no section.
  /// Collective; the triangles are on rank 0 only.
  Scene(const PictureFrame<dim> &frame, const MultiPatchSpace<dim> &space,
        const VectorsView &solution, const std::vector<DerivedField<dim>> &derived,
        double magnification = 0);

  Raster draw_whole() const;

  /// The body without what lies above the plane().
  Raster draw_cut() const;

  const CutPlane &plane() const { return cut_plane; }

private:
  const PictureFrame<dim> &frame;
  unsigned int n_fields;
  CutPlane cut_plane;
  std::vector<Sheet> sheets;
};
} // namespace dealieti::internal
