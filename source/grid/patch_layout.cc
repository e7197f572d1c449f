#include "grid/patch_layout.h"

#include "base/communication.h"

#include <deal.IETI/base/exceptions.h>

namespace dealieti::internal
{
template <int dim>
void PatchLayout<dim>::for_owned_patches(const std::function<void(unsigned int)> &work) const
{
  collectively(communicator, [&] { owned_work.run(work); });
}

template <int dim>
void mark_periodic_facets(PatchLayout<dim> &layout)
{
  if (layout.geometry->seams().empty())
    return;
  for (Facet<dim> &facet : layout.facets) {
    const Patch<dim> &patch = layout.patches[facet.patch];
    const auto id = layout.geometry->boundary_id_at(
        patch.geometry_patch, facet.side, patch.to_geometry((facet.lower + facet.upper) / 2));
    if (id && facet.is_interface()) {
      facet.periodic_id = *id;
      facet.sign = layout.geometry->periodic_sign(*id);
    }
  }
}

template <int dim>
std::vector<unsigned int> find_ancestors(const PatchLayout<dim> &original,
                                         const PatchLayout<dim> &refined)
{
  const auto holds = [](const Patch<dim> &outer, const Patch<dim> &inner) {
    bool inside = outer.geometry_patch == inner.geometry_patch;
    for (unsigned int d = 0; d < dim; ++d)
      inside = inside && outer.lower[d] <= inner.lower[d] &&
               inner.lower[d] + inner.extent[d] <= outer.lower[d] + outer.extent[d];
    return inside;
  };
  // Children take their parent's place in the list.
  std::vector<unsigned int> ancestors;
  unsigned int ancestor = 0;
  for (const Patch<dim> &patch : refined.patches) {
    if (!holds(original.patches[ancestor], patch))
      ++ancestor;
    if (original.geometry != refined.geometry || ancestor == original.patches.size() ||
        !holds(original.patches[ancestor], patch))
      refuse("the second space does not come from refining the mesh of the first");
    ancestors.push_back(ancestor);
  }
  return ancestors;
}

template struct PatchLayout<2>;
template struct PatchLayout<3>;
template void mark_periodic_facets(PatchLayout<2> &);
template void mark_periodic_facets(PatchLayout<3> &);
template std::vector<unsigned int> find_ancestors(const PatchLayout<2> &, const PatchLayout<2> &);
template std::vector<unsigned int> find_ancestors(const PatchLayout<3> &, const PatchLayout<3> &);
} // namespace dealieti::internal
