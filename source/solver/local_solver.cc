#include "solver/local_solver.h"

#include <deal.IETI/base/exceptions.h>

namespace dealieti::internal
{
namespace
{
class DenseLocalSolver final : public LocalSolver
{
public:
  explicit DenseLocalSolver(const SkeletonSubdomain &subdomain) : matrices(subdomain.invert())
  {
    // Rounding can let a singular matrix pass the factorisation.
    for (unsigned int i = 0; i < subdomain.size(); ++i)
      if (!(matrices.inverse(i, i) * subdomain.schur()(i, i) < 1e13))
        fail("the matrix is singular; the patch needs a Dirichlet boundary or a primal constraint");
  }

  void add_solution(const double factor, const double *load, double *w) const override
  {
    matrices.inverse.add_product(factor, load, w);
  }

  DenseMatrix solve(const DenseMatrix &loads) const override { return matrices.inverse * loads; }

  DenseMatrix flexibility(const std::vector<unsigned int> &rows) const override
  {
    return matrices.inverse.submatrix(rows);
  }

  const DenseMatrix &primal_basis() const override { return matrices.basis; }

private:
  ConstrainedInverse matrices;
};
} // namespace

std::unique_ptr<LocalSolver> make_dense_local_solver(const SkeletonSubdomain &subdomain)
{
  return std::make_unique<DenseLocalSolver>(subdomain);
}
} // namespace dealieti::internal
