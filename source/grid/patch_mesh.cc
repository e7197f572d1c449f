#include "base/communication.h"
#include "grid/admissibility.h"
#include "grid/forest.h"
#include "grid/load_balance.h"
#include "grid/neighbourhood.h"
#include "grid/patch_cutter.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/patch_mesh.h>

#include <algorithm>
#include <map>
#include <utility>

namespace dealieti
{
namespace
{
using internal::Forest;
using internal::Message;
using internal::PatchLayout;

template <int dim>
void check_can_split(const PatchLayout<dim> &layout, const unsigned int k, const unsigned int level)
{
  const Patch<dim> &patch = layout.patches[k];
  const auto centre = layout.map_of(k).derivatives(patch.lower + patch.extent / 2, 1);
  const Tensor<2, dim> tangents = transpose(centre.jacobian);
  const bool too_deep = level == Forest<dim>::max_level();
  bool too_small = false;
  for (unsigned int d = 0; d < dim; ++d)
    too_small = too_small || patch.extent[d] < 1e-11 ||
                tangents[d].norm() * patch.extent[d] < 1e-12 * centre.point.norm();
  if (!too_deep && !too_small)
    return;
  std::string place;
  for (unsigned int d = 0; d < dim; ++d)
    place += internal::concatenate(d == 0 ? "(" : ", ", centre.point[d]);
  throw ExcRefinementLimit(internal::concatenate("the patch near ", place, ") has reached ",
                                                 too_deep ? "the greatest depth that p4est allows"
                                                          : "the limit of floating-point numbers"));
}

template <int dim>
void split(const std::vector<bool> &flags, Forest<dim> &forest, PatchLayout<dim> &layout)
{
  for (unsigned int k = 0; k < flags.size(); ++k)
    if (flags[k])
      check_can_split(layout, k, forest.levels()[k]);
  forest.refine(flags);

  internal::PatchCutter cutter;
  std::vector<Patch<dim>> patches;
  patches.reserve(forest.levels().size());
  for (unsigned int k = 0; k < flags.size(); ++k)
    for (unsigned int child = 0; child < (flags[k] ? 1U << dim : 1U); ++child) {
      Patch<dim> &patch = patches.emplace_back(layout.patches[k]);
      for (unsigned int d = 0; d < dim && flags[k]; ++d)
        patch = cutter.half(std::move(patch), d, (child >> d) % 2 == 1);
    }
  layout.patches = std::move(patches);
}

/// Adds the patches that must be split with the flagged ones. Volumes that touch may differ by one
/// level at most, and those that differ by one always share a vertex.
template <int dim>
std::vector<bool> keep_balance(std::vector<bool> flags, const PatchLayout<dim> &layout,
                               const Forest<dim> &forest)
{
  const internal::Topology<dim> &topology = layout.topology;
  for (bool has_grown = dim == 3; std::exchange(has_grown, false);) {
    const auto next_level = [&](const unsigned int k) -> unsigned int {
      return forest.levels()[k] + (flags[k] ? 1 : 0);
    };
    std::vector<unsigned int> finest(topology.entities.size());
    for (const internal::Part<dim> &part : topology.parts)
      finest[part.entity] = std::max(finest[part.entity], next_level(part.patch));
    for (const internal::Part<dim> &part : topology.parts)
      if (finest[part.entity] > next_level(part.patch) + 1)
        flags[part.patch] = has_grown = true;
  }
  return flags;
}

/// Finds how the patches meet, and returns those that must be split before they can be used.
std::vector<bool> connect(PatchLayout<2> &layout, const Forest<2> & /*forest*/,
                          const PatchMesh<2>::AdditionalData &data)
{
  internal::PlanarLayout planar{std::move(layout)};
  internal::find_interfaces(planar);
  std::vector<bool> flags = internal::nest_and_find_inadmissible(
      planar, data.coefficients, data.admissibility_margin, data.consistency_splitting);
  if (std::count(flags.begin(), flags.end(), true) == 0)
    internal::find_topology(planar);
  layout = std::move(planar);
  return flags;
}

std::vector<bool> connect(PatchLayout<3> &layout, const Forest<3> &forest,
                          const PatchMesh<3>::AdditionalData &data)
{
  internal::find_topology(layout, {forest.levels().begin(), forest.levels().end()});
  return keep_balance(
      internal::find_inadmissible_volumes(layout, data.coefficients, data.consistency_splitting),
      layout, forest);
}

/// Gives all ranks the knots that the first has inserted into `before`, which only that one has.
template <int dim>
void share_new_knots(const std::vector<Patch<dim>> &before, PatchLayout<dim> &layout)
{
  if (internal::n_ranks(layout.communicator) == 1)
    return;
  Message message;
  std::map<const void *, unsigned int> numbers;
  for (unsigned int k = 0; k < before.size(); ++k)
    for (unsigned int d = 0; d < dim; ++d)
      if (const KnotVector &knots = layout.patches[k].knots[d];
          knots.identity() != before[k].knots[d].identity()) {
        const auto [entry, is_new] = numbers.try_emplace(knots.identity(), numbers.size());
        message.write(static_cast<double>(k) * dim + d);
        message.write(entry->second);
        if (is_new)
          message.write_range(knots.knots());
      }
  std::vector<KnotVector> known;
  message = gather_on_all_ranks(std::move(message), layout.communicator);
  while (!message.at_end()) {
    const auto place = message.read<std::size_t>();
    KnotVector &knots = layout.patches[place / dim].knots[place % dim];
    const unsigned int number = message.read();
    if (number == known.size())
      known.emplace_back(knots.degree(), message.read_range());
    knots = known[number];
  }
}

/// Numbers what the neighbourhoods cannot, while the first rank has the whole topology.
template <int dim>
void finish_topology(PatchLayout<dim> &layout)
{
  internal::mark_periodic_facets(layout);
  layout.facet_starts = internal::starts_by_patch(layout.facets, layout.patches.size());
  unsigned int n_primal = 0;
  for (internal::Entity &entity : layout.topology.entities)
    entity.n_primal_before = std::exchange(n_primal, n_primal + (entity.is_primal ? 1 : 0));
}

template <int dim>
void distribute(Forest<dim> &forest, PatchLayout<dim> &layout)
{
  std::vector<int> microseconds;
  for (const Patch<dim> &patch : layout.patches)
    microseconds.push_back(static_cast<int>(std::min(internal::work_estimate(patch) / 1e3, 1e9)));
  layout.owners = forest.partition(microseconds);
  internal::spread_heavy_patches(microseconds, internal::n_ranks(layout.communicator),
                                 layout.owners);
  const unsigned int rank = internal::this_rank(layout.communicator);
  for (unsigned int k = 0; k < layout.owners.size(); ++k)
    if (layout.owners[k] == rank)
      layout.owned_patches.push_back(k);
  layout.owned_indices = OwnedIndices(layout.owners.size(), layout.owned_patches);
  layout.owned_work = internal::WorkList(layout.owned_patches,
                                         [&](const unsigned int k) { return microseconds[k]; });
}

template <int dim>
PatchLayout<dim> bare_layout(std::shared_ptr<const Geometry<dim>> geometry,
                             std::vector<Patch<dim>> patches, MPI_Comm communicator)
{
  PatchLayout<dim> layout;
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
    internal::refuse_option("coefficients", "there are ", data.coefficients.size(),
                            " coefficients for ", geometry.n_patches(), " patches");
  if (!(data.admissibility_margin >= 0 && data.admissibility_margin <= 0.5))
    internal::refuse_option("admissibility_margin",
                            "the admissibility margin must be from 0 to 0.5");

  std::vector<Patch<dim>> patches = internal::make_starting_patches(geometry, data);
  PatchLayout<dim> layout = bare_layout(std::make_shared<const Geometry<dim>>(std::move(geometry)),
                                        std::move(patches), communicator);
  const auto new_forest = std::make_shared<Forest<dim>>(layout.patches.size(), communicator);
  for (unsigned int i = 0; i < data.splits; ++i)
    split(std::vector<bool>(layout.patches.size(), true), *new_forest, layout);
  settle(new_forest, std::move(layout));
}

template <int dim>
void PatchMesh<dim>::refine(const std::vector<bool> &flags)
{
  if (flags.size() != n_patches())
    internal::refuse("there are ", flags.size(), " refinement flags for ", n_patches(), " patches");
  const auto new_forest = std::make_shared<Forest<dim>>(*forest);
  PatchLayout<dim> layout =
      bare_layout(current_layout->geometry, current_layout->patches, current_layout->communicator);
  layout.point_search = current_layout->point_search;
  // Each rank balances its neighbourhood, until none has anything to add.
  std::vector<bool> balanced = flags;
  for (std::vector<bool> before; dim == 3 && balanced != before;) {
    before = balanced;
    balanced = keep_balance(before, *current_layout, *forest);
    internal::unite_flags(balanced, layout.communicator);
  }
  split(balanced, *new_forest, layout);
  settle(new_forest, std::move(layout));
}

template <int dim>
void PatchMesh<dim>::refine_global()
{
  refine(std::vector<bool>(n_patches(), true));
}

template <int dim>
void PatchMesh<dim>::settle(const std::shared_ptr<Forest<dim>> &new_forest, PatchLayout<dim> layout)
{
  // Nesting passes knots from patch to patch in one order, so the first rank does it for all.
  const bool is_first = internal::this_rank(layout.communicator) == 0;
  while (true) {
    std::vector<Patch<dim>> before_nesting;
    std::vector<bool> flags(layout.patches.size());
    internal::collectively(layout.communicator, [&] {
      if (!is_first)
        return;
      before_nesting = layout.patches;
      flags = connect(layout, *new_forest, data);
    });
    internal::unite_flags(flags, layout.communicator);
    if (std::count(flags.begin(), flags.end(), true) == 0) {
      share_new_knots(before_nesting, layout);
      break;
    }
    // Knots that only a passing state needs are not kept.
    if (is_first)
      layout.patches = std::move(before_nesting);
    split(flags, *new_forest, layout);
  }
  layout.tree_starts = new_forest->tree_starts();
  finish_topology(layout);
  distribute(*new_forest, layout);
  internal::share_neighbourhoods(layout);
  forest = new_forest;
  current_layout = std::make_shared<const PatchLayout<dim>>(std::move(layout));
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
template class PatchMesh<3>;
} // namespace dealieti
