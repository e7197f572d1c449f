#pragma once

#include "lac/dense_matrix.h"

#include <deal.II/base/types.h>

#include <mpi.h>

#include <functional>
#include <memory>
#include <utility>
#include <vector>

namespace dealieti::internal
{
/// Pairs of a column and a value, by rising column.
using CoarseRow = std::vector<std::pair<types::global_dof_index, double>>;

/// A square sparse matrix whose rows the ranks share, with Trilinos' solvers for it. The build
/// takes one of two implementations: `epetra/`, with Amesos and ML, or `tpetra/`, with Amesos2 and
/// MueLu. All members are collective.
class DistributedMatrix
{
public:
  /// Result, then argument, each with an entry for every row of this rank. They may be the same. It
  /// keeps what it needs of the matrix alive.
  using Operator = std::function<void(double *, const double *)>;

  /// Each rank has the next `rows`.
  DistributedMatrix(const std::vector<CoarseRow> &rows, MPI_Comm communicator);

  void vmult(double *result, const double *x) const;

  /// The inverse, from an LU factorisation with pivoting: KLU's, or `on_all_ranks` MUMPS's if there
  /// is one. Throws if that fails, though not on every rank.
  Operator factor(bool on_all_ranks) const;

  /// One V-cycle of smoothed aggregation, for a positive definite matrix. `motions` has this rank's
  /// rows of the vectors of least energy, or no columns for the constant. Throws as factor() does.
  Operator multigrid_cycle(const DenseMatrix &motions) const;

  /// Whether Trilinos has MUMPS.
  static bool can_factor_on_all_ranks();

private:
  struct Storage;
  std::shared_ptr<Storage> storage;
};

/// Weaker couplings than this share of the diagonal do not join unknowns into an aggregate.
constexpr double aggregation_threshold = 0.02;
} // namespace dealieti::internal
