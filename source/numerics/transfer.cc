#include "base/communication.h"
#include "grid/patch_layout.h"
#include "splines/knot_insertion.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <map>

namespace dealieti
{
template <int dim>
OwnedVectors transfer(const MultiPatchSpace<dim> &from, const VectorsView &solution,
                      const MultiPatchSpace<dim> &to)
{
  from.check_sizes(solution);
  if (from.n_components() != to.n_components())
    internal::refuse("the two spaces must have the same number of components");
  const std::vector<unsigned int> ancestors = find_ancestors(from.layout(), to.layout());
  const std::vector<unsigned int> &new_owners = to.layout().owners;
  const unsigned int rank = internal::this_rank(to.communicator());
  internal::Messages outgoing;
  for (unsigned int k = 0; k < ancestors.size(); ++k) {
    const bool sibling_has_it =
        k > 0 && ancestors[k - 1] == ancestors[k] && new_owners[k - 1] == new_owners[k];
    if (from.layout().owners[ancestors[k]] == rank && !sibling_has_it) {
      outgoing[new_owners[k]].write(ancestors[k]);
      outgoing[new_owners[k]].write_range(solution[ancestors[k]]);
    }
  }
  std::map<unsigned int, std::vector<double>> old_coefficients;
  for (auto &[sender, message] : internal::exchange(std::move(outgoing), to.communicator()))
    while (!message.at_end()) {
      const unsigned int ancestor = message.read();
      old_coefficients[ancestor] = message.read_range();
    }

  OwnedVectors result(to.owned_indices());
  to.layout().for_owned_patches([&](const unsigned int k) {
    const Patch<dim> &patch = to.patch(k);
    const Patch<dim> &ancestor = from.patch(ancestors[k]);
    std::array<BandedRows, dim> rows;
    for (unsigned int d = 0; d < dim; ++d) {
      const double begin = (patch.lower[d] - ancestor.lower[d]) / ancestor.extent[d];
      rows[d] = internal::insertion_matrix(ancestor.knots[d].knots(), patch.knots[d], begin,
                                           begin + patch.extent[d] / ancestor.extent[d]);
    }
    result[k].reinit(from.n_components() * patch.n_dofs());
    for (std::size_t c = 0; c < from.n_components(); ++c) {
      const std::vector<double> values = internal::apply_tensor_product<dim>(
          rows, &old_coefficients.at(ancestors[k])[c * ancestor.n_dofs()], ancestor.size());
      std::copy(values.begin(), values.end(), result[k].begin() + c * patch.n_dofs());
    }
  });
  return result;
}

template OwnedVectors transfer(const MultiPatchSpace<2> &, const VectorsView &,
                               const MultiPatchSpace<2> &);
template OwnedVectors transfer(const MultiPatchSpace<3> &, const VectorsView &,
                               const MultiPatchSpace<3> &);
} // namespace dealieti
