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
template std::vector<unsigned int> find_ancestors(const PatchLayout<2> &, const PatchLayout<2> &);
template std::vector<unsigned int> find_ancestors(const PatchLayout<3> &, const PatchLayout<3> &);
} // namespace dealieti::internal
