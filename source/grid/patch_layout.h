#pragma once

#include "base/threads.h"
#include "grid/topology.h"

#include <deal.IETI/base/owned_list.h>
#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/grid/patch.h>

#include <mpi.h>

#include <memory>
#include <mutex>
#include <vector>

namespace dealieti::internal
{
template <int dim>
class PointLocator;

/// The patches of a mesh at one time, how they meet, and who owns them. Every rank lists all
/// patches, but has facets and topology only around its own: see share_neighbourhoods().
template <int dim>
struct PatchLayout
{
  using Range = IndexRange;

  Range facets_of(const unsigned int patch) const
  {
    return {facet_starts[patch], facet_starts[patch + 1]};
  }

  bool is_owned(const unsigned int patch) const
  {
    return owned_indices.place(patch) < owned_patches.size();
  }

  const NURBSPatch<dim> &map_of(const unsigned int patch) const
  {
    return geometry->patch(patches[patch].geometry_patch);
  }

  Point<dim> point(const unsigned int patch, const Point<dim> &parameter) const
  {
    return map_of(patch).value(patches[patch].to_geometry(parameter));
  }

  /// Runs `work` on this rank's patches, in threads. An exception reaches all ranks.
  void for_owned_patches(const std::function<void(unsigned int)> &work) const;

  std::shared_ptr<const Geometry<dim>> geometry;
  std::vector<Patch<dim>> patches;
  /// The first patch that comes from each starting patch, and then the number of patches.
  std::vector<unsigned int> tree_starts;
  /// Sorted by patch, side and position.
  std::vector<Facet<dim>> facets;
  std::vector<unsigned int> facet_starts;
  Topology<dim> topology;

  struct PointSearch
  {
    std::once_flag is_made;
    std::shared_ptr<const PointLocator<dim>> locator;
  };

  /// Shared by all layouts of one geometry.
  std::shared_ptr<PointSearch> point_search = std::make_shared<PointSearch>();

  MPI_Comm communicator = MPI_COMM_SELF;
  std::vector<unsigned int> owners;
  std::vector<unsigned int> owned_patches;
  OwnedIndices owned_indices;
  WorkList owned_work;
};

/// Fills in the facets and the topology of volumes, of which those that touch differ by one of
/// their `levels` at most.
void find_topology(PatchLayout<3> &layout, const std::vector<unsigned int> &levels);

/// Gives the interfaces between periodic sides their boundary ids and signs.
template <int dim>
void mark_periodic_facets(PatchLayout<dim> &layout);

/// For each patch of `refined`, the patch of `original` that holds it.
template <int dim>
std::vector<unsigned int> find_ancestors(const PatchLayout<dim> &original,
                                         const PatchLayout<dim> &refined);
} // namespace dealieti::internal
