#pragma once

#include <deal.IETI/grid/patch_mesh.h>

#include <vector>

namespace dealieti::internal
{
/// The geometry's patches with their knots. Throws ExcInvalidInput for unusable options.
template <int dim>
std::vector<Patch<dim>> whole_patches(const Geometry<dim> &geometry,
                                      const typename PatchMesh<dim>::AdditionalData &data);

template <int dim>
double count_functions(const std::vector<Patch<dim>> &patches)
{
  double count = 0;
  for (const Patch<dim> &patch : patches)
    count += patch.n_dofs();
  return count;
}
} // namespace dealieti::internal
