#pragma once

#include "grid/patch_layout.h"

namespace dealieti::internal
{
/// Takes the facets and the topology of the whole mesh from the first rank, and leaves each rank
/// with those of its *neighbourhood*, in the same order. All ranks must know the owners.
/// Collective.
///
/// A neighbourhood has the entities of the rank's patches, and with each entity all its parts, its
/// master and the entities that lie in that master. It has the facets of the rank's patches, their
/// partners, and the boundary facets of each patch of which it has a part. In the plane it also has
/// the entities of the next patches, and the whole boundary, which rings join from end to end.
template <int dim>
void share_neighbourhoods(PatchLayout<dim> &layout);
} // namespace dealieti::internal
