#pragma once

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
  return std::array{
      "coefficient",    "source",   "dirichlet", "neumann",
      "exact_solution", "reaction", "robin",     "ambient"}[static_cast<std::size_t>(role)];
}

/// For a sentence.
inline const char *name_of(const Role role)
{
  return std::array{"the coefficient",       "the source",         "the Dirichlet value",
                    "the Neumann flux",      "the exact solution", "the reaction",
                    "the Robin coefficient", "the ambient value"}[static_cast<std::size_t>(role)];
}

inline bool is_on_boundary(const Role role)
{
  return role == Role::dirichlet || role == Role::neumann || role == Role::robin ||
         role == Role::ambient;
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
} // namespace dealieti::internal
