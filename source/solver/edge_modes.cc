#include "solver/edge_modes.h"

#include "lac/cholesky.h"

namespace dealieti::internal
{
namespace
{
/// Sets `result` to a generalised inverse of S_k on the functions that are not fixed.
const DenseMatrix &generalized_inverse(const Skeleton::Subdomain &subdomain, DenseMatrix &result)
{
  const unsigned int n = subdomain.size();
  DenseMatrix matrix = subdomain.schur();
  double trace = 0;
  double energy_of_one = 0;
  for (unsigned int j = 0; j < n; ++j) {
    trace += matrix(j, j);
    for (unsigned int i = 0; i < n; ++i)
      energy_of_one += matrix(i, j);
  }
  // With constants in the kernel, adding a multiple of 1 1ᵀ changes nothing that B̂ can see.
  if (subdomain.fixed_rows.empty() && energy_of_one < 1e-8 * trace)
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = 0; i < n; ++i)
        matrix(i, j) += trace / n / n;
  return result = subdomain.invert_where_free(std::move(matrix), DenseMatrix(0, n)).inverse;
}

/// The inner rows, each less the linear interpolant of the first and the last.
DenseMatrix less_interpolant(const DenseMatrix &rows, const std::vector<double> &positions)
{
  const unsigned int last = rows.n_rows() - 1;
  DenseMatrix result(last - 1, rows.n_columns());
  for (unsigned int j = 0; j < rows.n_columns(); ++j)
    for (unsigned int i = 1; i < last; ++i)
      result(i - 1, j) =
          rows(i, j) - (1 - positions[i]) * rows(0, j) - positions[i] * rows(last, j);
  return result;
}

DenseMatrix edge_flexibility(const Skeleton &skeleton, const Skeleton::Edge &edge,
                             const SideBlocks &flexibility)
{
  DenseMatrix sum(edge.n_multipliers, edge.n_multipliers);
  DenseMatrix coarse_jump(edge.n_multipliers, edge.rows.size());
  for (unsigned int f = edge.first_interface; f < edge.end_interface; ++f) {
    const auto &[matrix, positions] = *skeleton.interfaces[f].interpolation;
    if (matrix.n_rows() == 2)
      continue;
    const unsigned int first = skeleton.interfaces[f].first_multiplier - edge.first_multiplier;
    const DenseMatrix fine_jump =
        less_interpolant(DenseMatrix::identity(matrix.n_rows()), positions);
    sum.add_block(1, fine_jump * flexibility.fine[f] * fine_jump.transposed(), first, first);
    coarse_jump.add_block(1, less_interpolant(to_dense(matrix, edge.rows.size()), positions),
                          first);
  }
  sum.add_block(1,
                coarse_jump * flexibility.coarse[edge.first_interface] * coarse_jump.transposed());
  return sum;
}
} // namespace

std::vector<DenseMatrix> find_edge_modes(const Skeleton &skeleton, const SideBlocks &stiffness,
                                         const double bound)
{
  const SideBlocks flexibility(skeleton, generalized_inverse);
  std::vector<DenseMatrix> modes(skeleton.interfaces.size());
  skeleton.for_each_checked([&](const Skeleton::Subdomain &subdomain) {
    for (const Skeleton::Edge &edge : subdomain.edges)
      modes[edge.first_interface] =
          eigenvectors_above(edge_flexibility(skeleton, edge, flexibility),
                             EdgeProblem(skeleton, subdomain, edge, stiffness).energy(), bound);
  });
  return modes;
}
} // namespace dealieti::internal
