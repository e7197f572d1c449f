#include "solver/edge_problem.h"

#include "lac/cholesky.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
DenseMatrix without_ends(const DenseMatrix &matrix)
{
  return matrix.block(1, 1, matrix.n_rows() - 2, matrix.n_columns() - 2);
}

/// The primal constraints that reach inside the edge: those of its T-junctions.
DenseMatrix inner_constraints(const Skeleton::Subdomain &subdomain, const Skeleton::Edge &edge)
{
  std::vector<unsigned int> junctions;
  for (unsigned int i = 0; i < subdomain.constraints.n_rows(); ++i)
    if (std::any_of(edge.rows.begin() + 1, edge.rows.end() - 1,
                    [&](const unsigned int row) { return subdomain.constraints(i, row) != 0; }))
      junctions.push_back(i);
  DenseMatrix constraints(junctions.size(), edge.rows.size() - 2);
  for (unsigned int j = 0; j < constraints.n_columns(); ++j)
    for (unsigned int i = 0; i < junctions.size(); ++i)
      constraints(i, j) = subdomain.constraints(junctions[i], edge.rows[j + 1]);
  return constraints;
}
} // namespace

DenseMatrix to_dense(const BandedRows &rows, const unsigned int n_columns)
{
  DenseMatrix matrix(rows.n_rows(), n_columns);
  for (unsigned int i = 0; i < rows.n_rows(); ++i)
    for (unsigned int j = 0; j < rows.width; ++j)
      matrix(i, rows.first_column[i] + j) = rows.row(i)[j];
  return matrix;
}

SideBlocks::SideBlocks(
    const Skeleton &skeleton,
    const std::function<const DenseMatrix &(const Skeleton::Subdomain &, DenseMatrix &)> &whole)
    : fine(skeleton.interfaces.size()), coarse(skeleton.interfaces.size())
{
  const unsigned int rank = this_rank(skeleton.communicator);
  Messages outgoing;
  std::mutex outgoing_mutex;
  skeleton.for_each_checked([&](const Skeleton::Subdomain &subdomain) {
    DenseMatrix scratch;
    const DenseMatrix &matrix = whole(subdomain, scratch);
    for (const Skeleton::Edge &edge : subdomain.edges)
      coarse[edge.first_interface] = matrix.submatrix(edge.rows);
    for (const Skeleton::FineSide &side : subdomain.fine_sides)
      if (side.edge_owner == rank)
        fine[side.interface] = matrix.submatrix(side.rows);
      else {
        const std::lock_guard lock(outgoing_mutex);
        outgoing[side.edge_owner].write(side.interface);
        matrix.submatrix(side.rows).write(outgoing[side.edge_owner]);
      }
  });
  for (auto &[sender, message] : exchange(std::move(outgoing), skeleton.communicator))
    while (!message.at_end()) {
      const unsigned int interface = message.read();
      fine[interface] = DenseMatrix(message);
    }
}

EdgeProblem::EdgeProblem(const Skeleton &skeleton, const Skeleton::Subdomain &subdomain,
                         const Skeleton::Edge &edge, const SideBlocks &stiffness)
    : coarse_stiffness(without_ends(stiffness.coarse[edge.first_interface])),
      interpolation(edge.n_multipliers, edge.rows.size() - 2)
{
  for (unsigned int f = edge.first_interface; f < edge.end_interface; ++f)
    if (const Skeleton::Interface &interface = skeleton.interfaces[f];
        interface.n_multipliers() > 0) {
      fine_stiffness.push_back(without_ends(stiffness.fine[f]));
      interpolation.add_block(
          1, without_ends(to_dense(interface.interpolation->matrix, edge.rows.size())),
          interface.first_multiplier - edge.first_multiplier);
    }
  const DenseMatrix pull = times_fine_stiffness(interpolation).transposed();
  DenseMatrix joined = pull * interpolation;
  joined.add_block(1, coarse_stiffness);
  share = ConstrainedInverse(std::move(joined), inner_constraints(subdomain, edge)).inverse * pull;
}

DenseMatrix EdgeProblem::times_fine_stiffness(const DenseMatrix &matrix) const
{
  if (fine_stiffness.size() == 1)
    return fine_stiffness.front() * matrix;
  DenseMatrix product(matrix.n_rows(), matrix.n_columns());
  unsigned int row = 0;
  for (const DenseMatrix &block : fine_stiffness) {
    product.add_block(1, block * matrix.block(row, 0, block.n_rows(), matrix.n_columns()), row);
    row += block.n_rows();
  }
  return product;
}

DenseMatrix EdgeProblem::energy() const
{
  // As a sum of two energies it stays definite, however much the coefficients differ.
  DenseMatrix fine_share = DenseMatrix::identity(interpolation.n_rows());
  fine_share.add_block(-1, interpolation * share);
  DenseMatrix sum = transposed_product(fine_share, times_fine_stiffness(fine_share));
  sum.add_block(1, transposed_product(share, coarse_stiffness * share));
  return sum;
}
} // namespace dealieti::internal
