#pragma once

#include "report/color_key.h"
#include "report/scene.h"

#include <deque>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// A domain whose points have moved by a multiple of u, which is chosen so that the motion shows.
template <int dim>
class DeformedShape
{
public:
  /// u must have `dim` components. Collective. The space must outlive the shape.
  DeformedShape(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                const DerivedField<dim> &field);

  /// Figures in the colours of the field, as HTML. Call it on rank 0.
  std::string draw(const ColorKey &key, const std::vector<unsigned int> &geometry_patches) const;

private:
  const Geometry<dim> &geometry;
  std::string caption;
  double magnification = 1;
  /// A body is seen from two sides. The scenes refer to the frames.
  std::deque<PictureFrame<dim>> frames;
  std::deque<Scene<dim>> scenes;
};
} // namespace dealieti::internal
