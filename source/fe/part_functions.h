#pragma once

#include "base/tensor_index.h"
#include "grid/patch_layout.h"

#include <deal.IETI/base/interface_constraints.h>

#include <utility>
#include <vector>

namespace dealieti::internal
{
/// The B-splines of a patch that do not vanish on a box whose sides lie on C⁰ knots. They form a
/// box themselves. The *inner* ones vanish on its rim, and belong to the part that the box is.
template <int dim>
class PartFunctions
{
public:
  using Position = typename TensorIndex<dim>::Position;

  PartFunctions(const Patch<dim> &patch, const PatchBox<dim> &box);

  /// Numbers the functions of the box.
  const TensorIndex<dim> &closure() const { return all; }

  bool is_inner(const Position &position) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (all.extent(d) > 1 && (position[d] == 0 || position[d] + 1 == all.extent(d)))
        return false;
    return true;
  }

  /// The number, in the patch, of the function at a position of closure().
  unsigned int dof(const Position &position) const
  {
    unsigned int number = first_dof;
    for (unsigned int d = 0; d < dim; ++d)
      number += position[d] * strides[d];
    return number;
  }

  /// Appends the numbers of the inner functions, or of those on the rim, each plus `offset`.
  void append_inner(std::vector<unsigned int> &dofs, unsigned int offset = 0) const;
  void append_rim(std::vector<unsigned int> &dofs, unsigned int offset = 0) const;

private:
  TensorIndex<dim> all;
  Position strides{};
  unsigned int first_dof = 0;
};

/// The value at a vertex, or the mean by parameter along an edge, as a sum over a patch's
/// functions. It has the sign that the master sees.
template <int dim>
std::vector<std::pair<unsigned int, double>> primal_weights(const Patch<dim> &patch,
                                                            const Part<dim> &part);

/// The matrix that gives the inner functions of a part from the closure() of its master: a tensor
/// product of knot insertions, and of values at a point where the part is flat.
template <int dim>
InterfaceConstraints::Transfer transfer_from_master(const PatchLayout<dim> &layout,
                                                    const Part<dim> &part);

/// The E of a curve with all its rows, from the knots along a part and along its master.
BandedRows curve_insertion(const KnotVector &master_knots, const KnotVector &knots, double from,
                           double to);

/// The knots of a box in one direction, scaled to [0, 1].
template <int dim>
KnotVector knots_of_box(const PatchLayout<dim> &layout, const PatchBox<dim> &box,
                        unsigned int direction);

/// Where the 0 and the 1 of a part's direction lie in its master, scaled as knots_of_box() is.
template <int dim>
std::array<double, 2> ends_in_master(const Part<dim> &part, const Part<dim> &master,
                                     const unsigned int direction)
{
  const unsigned int a = part.orientation.axis[direction];
  const double length = master.upper[a] - master.lower[a];
  const double from = (part.image_lower[a] - master.lower[a]) / length;
  const double to = (part.image_upper[a] - master.lower[a]) / length;
  return part.orientation.reversed[direction] ? std::array{to, from} : std::array{from, to};
}
} // namespace dealieti::internal
