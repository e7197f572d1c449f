#pragma once

#include "numerics/mesh_limits.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/weak_form.h>

#include <vector>

namespace dealieti::internal
{
/// Splits patches, several times if need be, so that Σ η_k² falls by a given factor.
///
/// The least mesh for that has about the same η_k on all patches that were split. How fast η_k
/// falls is judged from where in a patch the residual lies: towards a corner or an edge that holds
/// most of it, as at a singularity, and elsewhere as for a smooth function.
template <int dim>
class PredictedRefinement
{
public:
  /// `space` is that of the indicators, and must outlive this object. One cycle aims at no more
  /// than can be predicted.
  PredictedRefinement(const MultiPatchSpace<dim> &space, const Vector<double> &indicators,
                      double wanted_factor);

  /// The patches to split first.
  std::vector<bool> first_flags() const;

  /// Goes on from that first split, as far as the limits allow. Collective.
  void split_again(PatchMesh<dim> &mesh, const WeakForm<dim> &form, const VectorsView &solution,
                   const MeshLimits<dim> &limits);

private:
  /// Takes the indicators of the same solution after the first split.
  void locate(const PatchLayout<dim> &refined, const Vector<double> &indicators);
  double predicted_square(unsigned int ancestor, const Patch<dim> &patch) const;

  const MultiPatchSpace<dim> &space;
  const PatchLayout<dim> &layout;
  /// The η_k², scaled to sum to one.
  std::vector<double> squares;
  double threshold = 0;
  /// For each patch and direction, the share of its η_k² in the upper half.
  std::vector<Tensor<1, dim>> upper_shares;
};
} // namespace dealieti::internal
