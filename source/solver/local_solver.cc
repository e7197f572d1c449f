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
  explicit DenseLocalSolver(const SkeletonSubdomain &subdomain)
      : c(subdomain.constraints), first(subdomain.n_leading_fixed),
        psi(subdomain.size(), c.n_rows())
  {
    ConstrainedInverse matrices = subdomain.invert();
    // Rounding can let a singular matrix pass the factorisation.
    for (unsigned int i = first; i < subdomain.size(); ++i)
      if (!(matrices.inverse(i - first, i - first) * subdomain.schur()(i, i) < 1e13))
        fail("the matrix is singular; the patch needs a Dirichlet boundary or a primal constraint");

    for (unsigned int i = 0; i < c.n_rows(); ++i)
      if (const std::optional<unsigned int> row = subdomain.sole_row(i))
        set_sole_row(i, *row, matrices);
      else
        has_sums = true;
    const unsigned int n = matrices.inverse.n_rows();
    x = SymmetricMatrix(n, matrices.inverse.column(0), n);
    psi.add_block(1, matrices.basis, first);
    if (has_sums) {
      DenseMatrix defect = DenseMatrix::identity(c.n_rows());
      defect.add_block(-1, c * psi);
      psi.add_block(1, psi * defect);
      for (unsigned int row = 0; row < c.n_columns(); ++row)
        for (unsigned int i = 0; i < c.n_rows(); ++i)
          if (c(i, row) != 0)
            weights.push_back({i, row, c(i, row)});
    }
  }

  void add_solution(const double factor, const double *load, double *w) const override
  {
    if (!has_sums)
      return x.add_product(factor, load + first, w + first);
    SideValues balanced(load, load + c.n_columns());
    remove_primal_load(balanced.data());
    x.add_product(factor, balanced.data() + first, w + first);
  }

  DenseMatrix solve(DenseMatrix loads) const override
  {
    for (unsigned int j = 0; j < loads.n_columns() && has_sums; ++j)
      remove_primal_load(loads.column(j));
    DenseMatrix solutions(loads.n_rows(), loads.n_columns());
    solutions.add_block(1, x * loads.block(first, 0, x.n_rows(), loads.n_columns()), first);
    return solutions;
  }

  DenseMatrix flexibility(const std::vector<unsigned int> &rows) const override
  {
    DenseMatrix result(rows.size(), rows.size());
    for (unsigned int j = 0; j < rows.size(); ++j)
      for (unsigned int i = 0; i < rows.size() && rows[j] >= first; ++i)
        result(i, j) = rows[i] >= first ? x(rows[i] - first, rows[j] - first) : 0;
    return result;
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
    for (unsigned int j = 0; j < matrices.inverse.n_columns(); ++j)
      matrices.inverse(row - first, j) = matrices.inverse(j, row - first) = 0;
    for (unsigned int j = 0; j < c.n_rows(); ++j)
      matrices.basis(row - first, j) = j == constraint ? 1 / c(constraint, row) : 0;
  }

  /// load -= Cᵀ Ψᵀ load.
  void remove_primal_load(double *load) const
  {
    SideValues primal(c.n_rows(), 0.);
    psi.add_transposed_product(1, load, primal.data());
    for (const Weight &weight : weights)
      load[weight.row] -= weight.value * primal[weight.constraint];
  }

  struct Weight
  {
    unsigned int constraint;
    unsigned int row;
    double value;
  };

  const DenseMatrix &c;
  /// The entries of C, which are few, if it has sums.
  std::vector<Weight> weights;
  /// X starts at this row and column, and is zero before.
  unsigned int first;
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
