#pragma once

#include "support/oriented_patches.h"

#include <deal.IETI/physics/elasticity/elasticity_solver.h>

#include <cmath>
#include <functional>
#include <memory>
#include <vector>

namespace layouts
{
/// The boundary ids whose midpoints have the given coordinate `d`.
template <int dim>
std::vector<unsigned int> sides_at(const Geometry<dim> &geometry, const unsigned int d,
                                   const double coordinate)
{
  std::vector<unsigned int> ids;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
    if (std::abs(geometry.boundary_midpoint(id)[d] - coordinate) < 1e-9)
      ids.push_back(id);
  return ids;
}

template <int dim>
std::shared_ptr<const Function<dim>> scalar(const std::function<double(const Point<dim> &)> &value)
{
  return std::make_shared<ScalarFunctionFromFunctionObject<dim>>(value);
}

/// A box from the origin, with equal patches. In the plane, z is left out.
template <int dim>
Geometry<dim> box_of(const std::array<double, 3> &size,
                     const std::array<unsigned int, 3> &n_patches)
{
  std::array<std::vector<double>, 3> lines;
  for (unsigned int d = 0; d < 3; ++d)
    for (unsigned int i = 0; i <= n_patches[d]; ++i)
      lines[d].push_back(size[d] * i / n_patches[d]);
  if constexpr (dim == 2)
    return Shapes::rectangles(lines[0], lines[1]);
  else
    return Shapes::extrude(Shapes::rectangles(lines[0], lines[1]), lines[2]);
}

/// With E = 1, clamped at x = 0, and under a unit weight against the last direction.
template <int dim>
ElasticityProblem<dim> cantilever(const Geometry<dim> &geometry, const double poisson_ratio = 0.3)
{
  ElasticityProblem<dim> problem;
  problem.elastic_modulus = 1.;
  problem.poisson_ratio = poisson_ratio;
  problem.body_force[dim - 1] = -1.;
  problem.clamp(sides_at(geometry, 0, 0));
  return problem;
}

/// The mesh that the program makes by default.
template <int dim>
PatchMesh<dim> default_mesh(const Geometry<dim> &geometry, const unsigned int splits = 0,
                            const unsigned int degree = 3)
{
  typename PatchMesh<dim>::AdditionalData data;
  data.degree = degree;
  data.splits = splits;
  data.cut_only_if_cheap = true;
  return {geometry, MPI_COMM_WORLD, data};
}
} // namespace layouts
