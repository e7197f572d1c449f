#pragma once

#include "solver/skeleton.h"

namespace dealieti::internal
{
/// The blocks of S_k⁺ or S_k that belong to the sides of this rank's edges.
struct SideBlocks
{
  /// `whole` gives a subdomain's matrix. The blocks have the ends of the sides too.
  SideBlocks(const Skeleton &skeleton,
             const std::function<const DenseMatrix &(const Skeleton::Subdomain &,
                                                     DenseMatrix &scratch)> &whole);

  /// By interface.
  std::vector<DenseMatrix> fine;
  /// By the first interface of the edge.
  std::vector<DenseMatrix> coarse;
};

/// How to share a jump λ on an edge between its sides with the least energy: w_c = -D λ on the
/// coarse side, zero at its ends and T-junctions, and w_f = λ + E w_c on the fine sides.
class EdgeProblem
{
public:
  EdgeProblem(const Skeleton &skeleton, const Skeleton::Subdomain &subdomain,
              const Skeleton::Edge &edge, const SideBlocks &stiffness);

  /// D = (S_c + Pᵀ S_f P)⁻¹ Pᵀ S_f, with rows for the coarse side without its ends.
  const DenseMatrix &coarse_share() const { return share; }

  /// M_e = (S_f⁻¹ + P S_c⁻¹ Pᵀ)⁻¹: the energy of the shared jump.
  DenseMatrix energy() const;

private:
  DenseMatrix times_fine_stiffness(const DenseMatrix &matrix) const;

  std::vector<DenseMatrix> fine_stiffness;
  DenseMatrix coarse_stiffness;
  /// P: the rows of E that have multipliers, without the columns of the ends.
  DenseMatrix interpolation;
  DenseMatrix share;
};

/// An interface's E with all its rows and `n_columns` columns.
DenseMatrix to_dense(const BandedRows &rows, unsigned int n_columns);
} // namespace dealieti::internal
