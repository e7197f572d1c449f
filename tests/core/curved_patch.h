#pragma once

#include "base/tensor_index.h"

#include <deal.IETI/grid/patch.h>
#include <deal.IETI/splines/nurbs_patch.h>

#include <deal.II/lac/vector.h>

#include <random>

namespace curved
{
using namespace dealieti;

/// The unit square or cube, bent at random by one quadratic span in each direction.
template <int dim>
NURBSPatch<dim> make_map(const bool rational, const bool left_handed)
{
  std::mt19937 random(dim);
  std::uniform_real_distribution noise(-0.08, 0.08);
  std::vector<Point<dim>> points;
  std::vector<double> weights;
  for (const auto &at : dealieti::internal::TensorIndex<dim>::cube(3)) {
    Point<dim> &point = points.emplace_back();
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = (left_handed && d == 0 ? -1 : 1) * (at[d] / 2. + noise(random));
    weights.push_back(rational ? 1 + 2 * noise(random) : 1);
  }
  std::array<KnotVector, dim> knots;
  knots.fill(KnotVector(2, 1));
  return {knots, points, weights};
}

/// A box inside the parameters of a map, with other knots in each direction and a C⁰ knot in u.
template <int dim>
Patch<dim> make_part(const unsigned int degree)
{
  Patch<dim> patch;
  patch.geometry_patch = 0;
  for (unsigned int d = 0; d < dim; ++d) {
    patch.lower[d] = 0.125 * d;
    patch.extent[d] = 0.5 + 0.125 * d;
    patch.knots[d] = KnotVector(degree, d == 1 ? 3 : 2);
  }
  std::vector<double> knots(degree + 1, 0.);
  knots.insert(knots.end(), degree, 0.3);
  knots.insert(knots.end(), degree + 1, 1.);
  patch.knots[0] = KnotVector(degree, knots);
  return patch;
}

/// All of a map, with equal spans.
template <int dim>
Patch<dim> make_whole(const unsigned int degree, const unsigned int n_spans)
{
  Patch<dim> patch;
  patch.geometry_patch = 0;
  for (unsigned int d = 0; d < dim; ++d)
    patch.extent[d] = 1;
  patch.knots.fill(KnotVector(degree, n_spans));
  return patch;
}

inline Vector<double> random_vector(const unsigned int n)
{
  std::mt19937 random(n);
  Vector<double> vector(n);
  for (double &entry : vector)
    entry = std::uniform_real_distribution(-1., 1.)(random);
  return vector;
}

/// The functions on the sides of a patch.
template <int dim>
std::vector<unsigned int> outer_dofs(const Patch<dim> &patch, const unsigned int n_components = 1)
{
  const dealieti::internal::TensorIndex<dim> grid(patch.size());
  std::vector<unsigned int> dofs;
  for (unsigned int dof = 0; dof < n_components * grid.size(); ++dof)
    for (unsigned int d = 0; d < dim; ++d)
      if (grid.position(dof % grid.size())[d] % (grid.extent(d) - 1) == 0) {
        dofs.push_back(dof);
        break;
      }
  return dofs;
}
} // namespace curved
