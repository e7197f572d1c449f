#include "solver/interface_problem.h"

#include "base/vector_kernels.h"
#include "lac/cholesky.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// The primal constraints that reach the master's own functions: those of its T-junctions.
DenseMatrix held_constraints(const Skeleton::Subdomain &master,
                             const Skeleton::Interface &interface)
{
  std::vector<unsigned int> held;
  for (unsigned int i = 0; i < master.constraints.n_rows() && interface.holds_primal_values; ++i)
    if (std::any_of(interface.rows.begin(), interface.rows.begin() + interface.n_own,
                    [&](const unsigned int row) { return master.constraints(i, row) != 0; }))
      held.push_back(i);
  DenseMatrix constraints(held.size(), interface.n_own);
  for (unsigned int j = 0; j < interface.n_own; ++j)
    for (unsigned int i = 0; i < held.size(); ++i)
      constraints(i, j) = master.constraints(held[i], interface.rows[j]);
  return constraints;
}

/// Adds A P to `product` from `first_row` on, where A is `matrix` from `first_column` on, and P is
/// as many of the first columns of `e` as `product` has.
DEAL_IETI_VECTORIZED void add_times_transfer(const DenseMatrix &matrix,
                                             const unsigned int first_column,
                                             const InterfaceConstraints::Transfer &e,
                                             DenseMatrix &product, const unsigned int first_row)
{
  const std::size_t n = matrix.n_rows();
  for (unsigned int i = 0; i < e.n_rows(); ++i)
    for (unsigned int j = e.row_starts[i]; j < e.row_starts[i + 1]; ++j)
      if (e.entries[j].first < product.n_columns()) {
        const double weight = e.entries[j].second;
        const double *from = matrix.column(first_column + i);
        double *to = product.column(e.entries[j].first) + first_row;
        for (std::size_t row = 0; row < n; ++row)
          to[row] += weight * from[row];
      }
}
} // namespace

std::vector<DenseMatrix> follower_stiffness(const Skeleton &skeleton)
{
  return bring_to_masters<DenseMatrix>(
      skeleton, [](const Skeleton::Subdomain &subdomain, const auto &follower) {
        return subdomain.schur().submatrix(follower.rows);
      });
}

InterfaceProblem::InterfaceProblem(const Skeleton &skeleton, const Skeleton::Subdomain &master,
                                   const Skeleton::Interface &interface,
                                   const std::vector<DenseMatrix> &stiffness)
    : skeleton(skeleton), interface(interface), stiffness(stiffness),
      master_stiffness(master.schur().submatrix(
          {interface.rows.begin(), interface.rows.begin() + interface.n_own}))
{
  const auto start_of = [&](const unsigned int f) {
    return skeleton.followers[f].first_multiplier - interface.first_multiplier;
  };
  DenseMatrix pull(interface.n_multipliers, interface.n_own);
  for (unsigned int f = interface.first_follower; f < interface.end_follower; ++f)
    add_times_transfer(stiffness[f], 0, *skeleton.followers[f].transfer, pull, start_of(f));
  pull = pull.transposed();
  DenseMatrix joined = master_stiffness;
  for (unsigned int f = interface.first_follower; f < interface.end_follower; ++f)
    add_times_transfer(pull, start_of(f), *skeleton.followers[f].transfer, joined, 0);

  const DenseMatrix held = held_constraints(master, interface);
  if (held.n_rows() > 0) {
    DenseMatrix inverse = ConstrainedInverse(std::move(joined), held).inverse;
    inverse.mirror_lower_triangle();
    share = inverse * pull;
  } else
    share = definite_inverse(std::move(joined)) * pull;
}

DenseMatrix InterfaceProblem::energy() const
{
  // As a sum of energies it stays definite, however much the coefficients differ.
  const unsigned int n = interface.n_multipliers;
  DenseMatrix follower_share = DenseMatrix::identity(n);
  std::vector<double> on_master(interface.rows.size());
  for (unsigned int j = 0; j < n; ++j) {
    std::copy_n(share.column(j), interface.n_own, on_master.begin());
    skeleton.add_transfer(interface, -1, on_master.data(), follower_share.column(j));
  }
  DenseMatrix forces(n, n);
  for (unsigned int f = interface.first_follower, row = 0; f < interface.end_follower;
       row += stiffness[f++].n_rows())
    forces.add_block(1, stiffness[f] * follower_share.block(row, 0, stiffness[f].n_rows(), n), row);
  DenseMatrix sum = transposed_product(follower_share, forces);
  sum.add_block(1, transposed_product(share, master_stiffness * share));
  return sum;
}
} // namespace dealieti::internal
