#pragma once

#include "fe/mapped_grid.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>

#include <array>
#include <string>
#include <vector>

namespace dealieti::internal
{
using Role = FunctionRole;

/// For ExcInvalidInput::option().
inline const char *option_of(const Role role)
{
  return std::array{"coefficient", "source", "dirichlet", "neumann",
                    "exact_solution"}[static_cast<std::size_t>(role)];
}

/// For a sentence.
inline const char *name_of(const Role role)
{
  return std::array{"the coefficient", "the source", "the Dirichlet value", "the Neumann flux",
                    "the exact solution"}[static_cast<std::size_t>(role)];
}

inline bool is_on_boundary(const Role role)
{
  return role == Role::dirichlet || role == Role::neumann;
}

/// As in `(1, 2)`.
template <int dim>
std::string in_brackets(const Point<dim> &point)
{
  std::string text;
  for (unsigned int d = 0; d < dim; ++d)
    text += concatenate(d == 0 ? "(" : ", ", point[d]);
  return text + ")";
}

template <int dim>
void sample(const Function<dim> *function, const Role role, const unsigned int geometry_patch,
            const std::vector<Point<dim>> &points, std::vector<double> &values,
            const unsigned int component = 0)
{
  sample_values(function, role, geometry_patch, points, values, component);
}

/// The same on the present block of a grid.
inline void sample(const Function<2> *function, const Role role, const MappedGrid &grid,
                   std::vector<double> &values)
{
  sample(function, role, grid.patch().geometry_patch, grid.points(), values);
}

/// A Gauss rule on the knot spans inside a piece of a side, in the parameter of that side.
inline Samples gauss_on_piece(const PatchLayout<2> &layout, const SideInterval &piece,
                              const unsigned int n_per_span)
{
  return Samples::gauss(layout.trace_knots(piece), n_per_span).mapped(piece.begin, piece.end);
}

/// The quadrature weight, as a length, of a sample on lines that cross `direction`.
inline double line_measure(const MappedGrid &grid, const unsigned int direction,
                           const unsigned int q)
{
  return grid.measure()[q] * grid.parameter_gradient(direction, q).norm();
}
} // namespace dealieti::internal
