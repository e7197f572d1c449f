#pragma once

#include "base/threads.h"
#include "grid/topology.h"

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/grid/patch.h>

#include <mpi.h>

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// The patches of a mesh at one time, how they meet, and who owns them. All ranks hold all of it.
template <int dim>
struct PatchLayout
{
  using Range = IndexRange;

  Range facets_of(const unsigned int patch) const
  {
    return {side_starts[2 * dim * patch], side_starts[2 * dim * (patch + 1)]};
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
  /// Sorted by patch, side and position.
  std::vector<Facet<dim>> facets;
  /// Where the facets of each side of each patch start.
  std::vector<unsigned int> side_starts;
  Topology<dim> topology;

  MPI_Comm communicator = MPI_COMM_SELF;
  std::vector<unsigned int> owners;
  std::vector<unsigned int> owned_patches;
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
