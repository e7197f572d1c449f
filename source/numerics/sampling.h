#pragma once

#include "fe/mapped_grid.h"

#include <deal.II/base/function.h>

namespace dealieti::internal
{
/// The roles of a problem's functions. An error about a value names the role.
enum class Role
{
  coefficient,
  source,
  dirichlet,
  neumann,
  exact_solution
};

/// The values at points of patch `geometry_patch`. Throws ExcInvalidInput if one is not finite, or
/// is a coefficient that is not positive.
void sample(const Function<2> *function, Role role, unsigned int geometry_patch,
            const std::vector<Point<2>> &points, std::vector<double> &values);

/// The same on the present block of a grid.
inline void sample(const Function<2> *function, const Role role, const MappedGrid &grid,
                   std::vector<double> &values)
{
  sample(function, role, grid.patch().geometry_patch, grid.points(), values);
}

bool is_constant(const Function<2> *function);

/// A Gauss rule on the knot spans inside a piece of a side, in the parameter of that side.
Samples gauss_on_piece(const PatchLayout<2> &layout, const SideInterval &piece,
                       unsigned int n_per_span);

/// The quadrature weight, as a length, of a sample on lines that cross `direction`.
inline double line_measure(const MappedGrid &grid, const unsigned int direction,
                           const unsigned int q)
{
  return grid.measure()[q] * grid.parameter_gradient(direction, q).norm();
}
} // namespace dealieti::internal
