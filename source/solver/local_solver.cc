#include "solver/local_solver.h"

#include "solver/skeleton.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// In exact arithmetic X Cᵀ = 0 and C Ψ = I. A soft or thin patch misses these by more than a stiff
/// neighbour can bear: F would be indefinite. So they are restored here.
class DenseLocalSolver final : public LocalSolver
{
public:
  explicit DenseLocalSolver(const SkeletonSubdomain &subdomain) : c(subdomain.constraints)
  {
    ConstrainedInverse matrices = subdomain.invert();
    // Rounding can let a singular matrix pass the factorisation.
    for (unsigned int i = 0; i < subdomain.size(); ++i)
      if (!(matrices.inverse(i, i) * subdomain.schur()(i, i) < 1e13))
        fail("the matrix is singular; the patch needs a Dirichlet boundary or a primal constraint");

    for (unsigned int i = 0; i < c.n_rows(); ++i)
      if (const std::optional<unsigned int> row = subdomain.sole_row(i))
        set_sole_row(i, *row, matrices);
      else
        has_sums = true;
    x = SymmetricMatrix(std::move(matrices.inverse));
    psi = std::move(matrices.basis);
    if (has_sums) {
      DenseMatrix defect = DenseMatrix::identity(c.n_rows());
      defect.add_block(-1, c * psi);
      psi.add_block(1, psi * defect);
    }
  }

  void add_solution(const double factor, const double *load, double *w) const override
  {
    if (!has_sums)
      return x.add_product(factor, load, w);
    SideValues balanced(load, load + c.n_columns());
    remove_primal_load(balanced.data());
    x.add_product(factor, balanced.data(), w);
  }

  DenseMatrix solve(DenseMatrix loads) const override
  {
    for (unsigned int j = 0; j < loads.n_columns() && has_sums; ++j)
      remove_primal_load(loads.column(j));
    return x * loads;
  }

  DenseMatrix flexibility(const std::vector<unsigned int> &rows) const override
  {
    return x.submatrix(rows);
  }

  const DenseMatrix &primal_basis() const override { return psi; }

  void restore_constants(const SkeletonSubdomain &subdomain) override
  {
    const SideValues ones(c.n_rows(), 1.);
    SideValues defect(subdomain.size(), 1.);
    psi.add_product(-1, ones.data(), defect.data());
    for (const auto &tie : subdomain.ties)
      defect[tie.first] = 0;
    for (unsigned int j = 0; j < c.n_rows(); ++j)
      for (unsigned int i = 0; i < defect.size(); ++i)
        psi(i, j) += defect[i] / c.n_rows();
  }

  void correct_basis(const DenseMatrix &change) override { psi.add_block(1, change); }

private:
  /// A constraint on a single function decides that function's rows of X and Ψ.
  void set_sole_row(const unsigned int constraint, const unsigned int row,
                    ConstrainedInverse &matrices) const
  {
    for (unsigned int j = 0; j < c.n_columns(); ++j)
      matrices.inverse(row, j) = matrices.inverse(j, row) = 0;
    for (unsigned int j = 0; j < c.n_rows(); ++j)
      matrices.basis(row, j) = j == constraint ? 1 / c(constraint, row) : 0;
  }

  /// load -= Cᵀ Ψᵀ load.
  void remove_primal_load(double *load) const
  {
    SideValues primal(c.n_rows(), 0.);
    psi.add_transposed_product(1, load, primal.data());
    c.add_transposed_product(-1, primal.data(), load);
  }

  const DenseMatrix &c;
  SymmetricMatrix x;
  DenseMatrix psi;
  /// Whether a constraint involves several functions.
  bool has_sums = false;
};

/// For a subdomain in which each function is fixed or a primal unknown, so that X = 0.
class PrimalLocalSolver final : public LocalSolver
{
public:
  static bool suits(const SkeletonSubdomain &subdomain)
  {
    if (subdomain.constraints.n_rows() + subdomain.fixed_rows.size() != subdomain.size())
      return false;
    std::vector<unsigned int> rows = subdomain.fixed_rows;
    for (unsigned int i = 0; i < subdomain.constraints.n_rows(); ++i)
      if (const auto row = subdomain.sole_row(i); row && subdomain.constraints(i, *row) == 1)
        rows.push_back(*row);
    std::sort(rows.begin(), rows.end());
    return rows == count_to(subdomain.size());
  }

  explicit PrimalLocalSolver(const SkeletonSubdomain &subdomain)
      : psi(subdomain.constraints.transposed())
  {
  }

  void add_solution(double /*factor*/, const double * /*load*/, double * /*w*/) const override {}

  DenseMatrix solve(DenseMatrix loads) const override
  {
    return {loads.n_rows(), loads.n_columns()};
  }

  DenseMatrix flexibility(const std::vector<unsigned int> &rows) const override
  {
    return DenseMatrix(rows.size(), rows.size());
  }

  const DenseMatrix &primal_basis() const override { return psi; }

  void restore_constants(const SkeletonSubdomain & /*subdomain*/) override {}

  void correct_basis(const DenseMatrix & /*change*/) override {}

private:
  DenseMatrix psi;
};
} // namespace

std::unique_ptr<LocalSolver> make_dense_local_solver(const SkeletonSubdomain &subdomain)
{
  if (PrimalLocalSolver::suits(subdomain))
    return std::make_unique<PrimalLocalSolver>(subdomain);
  return std::make_unique<DenseLocalSolver>(subdomain);
}
} // namespace dealieti::internal
