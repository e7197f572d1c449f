#include "solver/exact_kernel.h"

#include "lac/cholesky.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// The vectors of the kernel that move no fixed function, with zeros in the rows of tied ones.
DenseMatrix unhindered_kernel(const SkeletonSubdomain &subdomain)
{
  const DenseMatrix &all = subdomain.condensation->kernel;
  DenseMatrix kept(subdomain.size(), all.n_columns());
  unsigned int n_kept = 0;
  for (unsigned int j = 0; j < all.n_columns(); ++j)
    if (std::all_of(subdomain.fixed_rows.begin(), subdomain.fixed_rows.end(),
                    [&](const unsigned int row) { return all(row, j) == 0; })) {
      std::copy_n(all.column(j), subdomain.size(), kept.column(n_kept));
      for (const auto &tie : subdomain.ties)
        kept(tie.first, n_kept) = 0;
      ++n_kept;
    }
  return kept.block(0, 0, subdomain.size(), n_kept);
}

DenseMatrix energy_of_basis(const SkeletonSubdomain &subdomain, const DenseMatrix &basis)
{
  DenseMatrix energy = transposed_product(basis, subdomain.schur() * basis);
  energy.mirror_lower_triangle();
  return energy;
}
} // namespace

DenseMatrix energy_with_exact_kernel(const SkeletonSubdomain &subdomain, LocalSolver &solver)
{
  DenseMatrix kernel = unhindered_kernel(subdomain);
  if (kernel.n_columns() == 0 || kernel.n_columns() > subdomain.constraints.n_rows())
    return energy_of_basis(subdomain, solver.primal_basis());

  // With the primal values R = C K, the new basis is Ψ + (K - Ψ R) R⁺.
  const DenseMatrix values = subdomain.constraints * kernel;
  const DenseMatrix left_inverse =
      definite_inverse(transposed_product(values, values)) * values.transposed();
  kernel.add_block(-1, solver.primal_basis() * values);
  solver.correct_basis(kernel * left_inverse);

  // Pᵀ A P with P = I - R R⁺, one side at a time.
  DenseMatrix energy = energy_of_basis(subdomain, solver.primal_basis());
  for (unsigned int side = 0; side < 2; ++side) {
    energy.add_block(-1, (energy * values) * left_inverse);
    energy = energy.transposed();
  }
  energy.mirror_lower_triangle();
  return energy;
}
} // namespace dealieti::internal
