#pragma once

#include "base/tensor_index.h"

#include <deal.IETI/grid/geometry.h>

#include <vector>

namespace dealieti::internal
{
/// Common coordinates for the vertices, edges and faces that volumes of a geometry share.
///
/// Parts that are the same points, through joined faces or because they are collapsed, form a
/// *class*. One member lends the class its directions, and each member has a *frame* that says how
/// its own directions run in those. A point then has the same coordinates from every patch.
class RootFrames
{
public:
  struct Frame
  {
    unsigned int class_number;
    /// Directions that are flat or collapsed have the axis Part::no_axis.
    Orientation<3> orientation;
    /// Functions here are this times those of the class. 0 if they vanish on it.
    int sign = 1;
    /// Whether a joint has it on both its faces, as it has the axis of a sector of one patch.
    bool meets_itself = false;
  };

  /// Throws ExcInvalidInput if joined faces disagree about an edge.
  explicit RootFrames(const Geometry<3> &geometry);

  /// `part` is a position among TensorIndex::parts().
  const Frame &operator()(const unsigned int patch, const TensorIndex<3>::Position &part) const
  {
    return frames[27 * patch + TensorIndex<3>::parts()(part)];
  }

private:
  std::vector<Frame> frames;
};
} // namespace dealieti::internal
