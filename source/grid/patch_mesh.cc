#include "base/communication.h"
#include "grid/admissibility.h"
#include "grid/forest.h"
#include "grid/load_balance.h"
#include "grid/patch_cutter.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/patch_mesh.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
namespace
{
using internal::Forest;
using internal::PatchLayout;

void check_can_split(const PatchLayout<2> &layout, const unsigned int k, const Forest::Leaf &leaf)
{
  const Patch<2> &patch = layout.patches[k];
  const auto centre = layout.map_of(k).derivatives(patch.to_geometry({0.5, 0.5}), 1);
  const Tensor<2, 2> tangents = transpose(centre.jacobian);
  const double width =
      std::min(tangents[0].norm() * patch.extent[0], tangents[1].norm() * patch.extent[1]);
  const bool too_deep = leaf.level == Forest::max_level;
  if (too_deep || width < 1e-12 * centre.point.norm() ||
      std::min(patch.extent[0], patch.extent[1]) < 1e-11)
    throw ExcRefinementLimit(internal::concatenate(
        "the patch near (", centre.point[0], ", ", centre.point[1], ") has reached ",
        too_deep ? "the greatest depth that p4est allows" : "the limit of floating-point numbers"));
}

void split(const std::vector<bool> &flags, Forest &forest, PatchLayout<2> &layout)
{
  for (unsigned int k = 0; k < flags.size(); ++k)
    if (flags[k])
      check_can_split(layout, k, forest.leaves()[k]);
  forest.refine(flags);

  internal::PatchCutter cutter;
  std::vector<Patch<2>> patches;
  patches.reserve(forest.leaves().size());
  for (unsigned int k = 0; k < flags.size(); ++k) {
    const Point<2> first_corner = forest.leaves()[patches.size()].lower;
    if (!flags[k])
      patches.push_back(std::move(layout.patches[k]));
    for (unsigned int child = 0; child < 4 && flags[k]; ++child) {
      const Tensor<1, 2> offset = forest.leaves()[patches.size()].lower - first_corner;
      patches.push_back(
          cutter.half(cutter.half(layout.patches[k], 0, offset[0] > 0), 1, offset[1] > 0));
    }
  }
  layout.patches = std::move(patches);
}

void distribute(Forest &forest, PatchLayout<2> &layout)
{
  std::vector<int> microseconds;
  for (const Patch<2> &patch : layout.patches)
    microseconds.push_back(static_cast<int>(std::min(internal::work_estimate(patch) / 1e3, 1e9)));
  layout.owners = forest.partition(microseconds);
  internal::spread_heavy_patches(microseconds, internal::n_ranks(layout.communicator),
                                 layout.owners);
  const unsigned int rank = internal::this_rank(layout.communicator);
  for (unsigned int k = 0; k < layout.owners.size(); ++k)
    if (layout.owners[k] == rank)
      layout.owned_patches.push_back(k);
  layout.owned_work = internal::WorkList(layout.owned_patches,
                                         [&](const unsigned int k) { return microseconds[k]; });
}

PatchLayout<2> bare_layout(std::shared_ptr<const Geometry<2>> geometry,
                           std::vector<Patch<2>> patches, MPI_Comm communicator)
{
  PatchLayout<2> layout;
  layout.geometry = std::move(geometry);
  layout.patches = std::move(patches);
  layout.communicator = communicator;
  return layout;
}
} // namespace

template <int dim>
PatchMesh<dim>::PatchMesh(Geometry<dim> geometry, MPI_Comm communicator,
                          AdditionalData additional_data)
    : data(std::move(additional_data))
{
  if (data.coefficients.empty())
    data.coefficients.assign(geometry.n_patches(), 1.);
  if (data.coefficients.size() != geometry.n_patches())
    internal::refuse("there are ", data.coefficients.size(), " coefficients for ",
                     geometry.n_patches(), " patches");
  if (!(data.admissibility_margin >= 0 && data.admissibility_margin <= 0.5))
    internal::refuse("the admissibility margin must be from 0 to 0.5");

  std::vector<Patch<dim>> patches = internal::make_starting_patches(geometry, data);
  PatchLayout<2> layout = bare_layout(std::make_shared<const Geometry<dim>>(std::move(geometry)),
                                      std::move(patches), communicator);
  const auto new_forest = std::make_shared<Forest>(layout.patches.size(), communicator);
  for (unsigned int i = 0; i < data.splits; ++i)
    split(std::vector<bool>(layout.patches.size(), true), *new_forest, layout);
  settle(new_forest, std::move(layout));
}

template <int dim>
void PatchMesh<dim>::refine(const std::vector<bool> &flags)
{
  if (flags.size() != n_patches())
    internal::refuse("there are ", flags.size(), " refinement flags for ", n_patches(), " patches");
  const auto new_forest = std::make_shared<Forest>(*forest);
  PatchLayout<2> layout =
      bare_layout(current_layout->geometry, current_layout->patches, current_layout->communicator);
  split(flags, *new_forest, layout);
  settle(new_forest, std::move(layout));
}

template <int dim>
void PatchMesh<dim>::refine_global()
{
  refine(std::vector<bool>(n_patches(), true));
}

template <int dim>
void PatchMesh<dim>::settle(const std::shared_ptr<Forest> &new_forest, PatchLayout<dim> layout)
{
  while (true) {
    // Knots that only a passing state needs are not kept.
    std::vector<Patch<dim>> before_nesting = layout.patches;
    internal::find_interfaces(layout);
    const std::vector<bool> flags = internal::nest_and_find_inadmissible(
        layout, data.coefficients, data.admissibility_margin, data.consistency_splitting);
    if (std::count(flags.begin(), flags.end(), true) == 0)
      break;
    layout.patches = std::move(before_nesting);
    split(flags, *new_forest, layout);
  }
  distribute(*new_forest, layout);
  forest = new_forest;
  current_layout = std::make_shared<const PatchLayout<2>>(std::move(layout));
}

template <int dim>
const Geometry<dim> &PatchMesh<dim>::geometry() const
{
  return *current_layout->geometry;
}

template <int dim>
unsigned int PatchMesh<dim>::n_patches() const
{
  return current_layout->patches.size();
}

template <int dim>
const Patch<dim> &PatchMesh<dim>::patch(const unsigned int k) const
{
  return current_layout->patches.at(k);
}

template class PatchMesh<2>;
} // namespace dealieti
