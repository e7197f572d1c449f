#pragma once

#include "base/tensor_index.h"

#include <deal.IETI/grid/patch_mesh.h>
#include <deal.IETI/grid/shapes.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

namespace layouts
{
using namespace dealieti;

/// The same shape, with its directions permuted and reversed at random.
template <int dim>
NURBSPatch<dim> turned_at_random(const NURBSPatch<dim> &patch, std::mt19937 &random)
{
  std::array<unsigned int, dim> axes;
  std::iota(axes.begin(), axes.end(), 0);
  for (unsigned int n = random() % 6; n > 0; --n)
    std::next_permutation(axes.begin(), axes.end());
  const unsigned int reversed = random();

  std::array<KnotVector, dim> knots;
  std::array<unsigned int, dim> old_size;
  std::array<unsigned int, dim> new_size;
  for (unsigned int d = 0; d < dim; ++d) {
    std::vector<double> values = patch.knots(axes[d]).knots();
    if ((reversed >> d) % 2 == 1) {
      std::reverse(values.begin(), values.end());
      for (double &value : values)
        value = 1 - value;
    }
    knots[d] = KnotVector(patch.knots(axes[d]).degree(), values);
    old_size[axes[d]] = new_size[d] = knots[d].n_functions();
  }
  std::vector<Point<dim>> points;
  std::vector<double> weights;
  for (const auto &at : dealieti::internal::TensorIndex<dim>(new_size)) {
    std::array<unsigned int, dim> old_position;
    for (unsigned int d = 0; d < dim; ++d)
      old_position[axes[d]] = (reversed >> d) % 2 == 1 ? new_size[d] - 1 - at[d] : at[d];
    const unsigned int i = dealieti::internal::TensorIndex<dim>(old_size)(old_position);
    points.push_back(patch.control_points()[i]);
    weights.push_back(patch.is_rational() ? patch.weights()[i] : 1);
  }
  return {knots, points, weights};
}

template <int dim>
Geometry<dim> turned_at_random(const Geometry<dim> &geometry, const unsigned int seed)
{
  std::mt19937 random(seed);
  std::vector<NURBSPatch<dim>> patches;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    patches.push_back(turned_at_random(geometry.patch(k), random));
  return Geometry<dim>(patches);
}

/// The unit square or cube as two patches in random orientations, of which the first is split.
template <int dim>
PatchMesh<dim> hanging_mesh(const unsigned int seed, const unsigned int degree,
                            const unsigned int knot_spans, MPI_Comm communicator)
{
  const Geometry<2> square = Shapes::rectangles({0, 0.6, 1}, {0, 1});
  typename PatchMesh<dim>::AdditionalData data;
  data.degree = degree;
  data.knot_spans = {knot_spans};
  data.aspect_ratio_limit = 0;
  const auto make_box = [&] {
    if constexpr (dim == 2)
      return turned_at_random(square, seed);
    else
      return turned_at_random(Shapes::extrude(square, {0, 1}), seed);
  };
  PatchMesh<dim> mesh(make_box(), communicator, data);
  mesh.refine({true, false});
  return mesh;
}
} // namespace layouts
