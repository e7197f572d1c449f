#include "solver/dual_operator.h"

#include "lac/cholesky.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
using Subdomain = Skeleton::Subdomain;

ConstrainedInverse invert_locally(const Subdomain &subdomain)
{
  ConstrainedInverse result = subdomain.invert_where_free(subdomain.schur(), subdomain.constraints);
  // Rounding can let a singular matrix pass the factorisation.
  for (unsigned int i = 0; i < subdomain.size(); ++i)
    if (!(result.inverse(i, i) * subdomain.schur()(i, i) < 1e13))
      fail("the matrix is singular; the patch needs a Dirichlet boundary or a primal constraint");
  return result;
}
} // namespace

DualOperator::DualOperator(const Skeleton &skeleton, const unsigned int n_primal,
                           const bool parallel_primal_solver)
    : skeleton(skeleton), locals(skeleton.subdomains.size()), scratch(skeleton.size)
{
  std::vector<CoarseProblem::Block> blocks(locals.size());
  skeleton.for_each_checked([&](const Subdomain &subdomain) {
    auto [inverse, basis] = invert_locally(subdomain);
    locals[subdomain.index] = {std::move(inverse), std::move(basis)};
    blocks[subdomain.index] = {subdomain.primal_unknowns, primal_matrix(subdomain)};
  });
  primal = std::make_unique<CoarseProblem>(n_primal, blocks, true, parallel_primal_solver,
                                           skeleton.communicator);
  for (const Subdomain &subdomain : skeleton.subdomains) {
    locals[subdomain.index].first_share = slots.size();
    for (const unsigned int unknown : subdomain.primal_unknowns)
      slots.push_back(primal->layout().slot(unknown));
  }
  shares.resize(slots.size());
}

DenseMatrix DualOperator::primal_matrix(const Subdomain &subdomain) const
{
  return transposed_product(local(subdomain).basis, subdomain.schur() * local(subdomain).basis);
}

void DualOperator::solve_locally(const Subdomain &subdomain, const double factor,
                                 double *load) const
{
  const Local &own = local(subdomain);
  const SideValues given(load, load + subdomain.size());
  double *share = shares.data() + own.first_share;
  std::fill_n(share, own.basis.n_columns(), 0.);
  own.basis.add_transposed_product(factor, load, share);
  std::fill_n(load, subdomain.size(), 0.);
  own.inverse.add_product(factor, given.data(), load);
}

void DualOperator::solve_primal() const
{
  primal_values.assign(primal->layout().buffer_size(), 0.);
  for (unsigned int i = 0; i < slots.size(); ++i)
    primal_values[slots[i]] += shares[i];
  primal->solve(primal_values);
}

void DualOperator::add_primal_part(const Subdomain &subdomain, double *w) const
{
  const Local &own = local(subdomain);
  SideValues values(own.basis.n_columns());
  for (unsigned int i = 0; i < values.size(); ++i)
    values[i] = primal_values[slots[own.first_share + i]];
  own.basis.add_product(1, values.data(), w);
}

void DualOperator::vmult(double *result, const double *lambda) const
{
  skeleton.spread(scratch, lambda, [&](const Subdomain &subdomain, double *load) {
    skeleton.subtract_on_coarse_sides(subdomain, load, lambda);
    solve_locally(subdomain, 1, load);
  });
  solve_primal();
  skeleton.jump(result, scratch,
                [&](const Subdomain &subdomain, double *w) { add_primal_part(subdomain, w); });
}

void DualOperator::lift(std::vector<double> &w, std::vector<double> &g) const
{
  skeleton.for_each([&](const Subdomain &subdomain) {
    if (subdomain.fixed_rows.empty())
      return;
    double *own = w.data() + subdomain.offset;
    SideValues violations(subdomain.constraints.n_rows(), 0.);
    subdomain.constraints.add_product(1, own, violations.data());
    local(subdomain).basis.add_product(-1, violations.data(), own);
    subdomain.schur().add_product(-1, own, g.data() + subdomain.offset);
  });
}

void DualOperator::add_response(std::vector<double> &w, const std::vector<double> &g,
                                const double *lambda, double *jump) const
{
  skeleton.spread(scratch, lambda, [&](const Subdomain &subdomain, double *load) {
    skeleton.subtract_on_coarse_sides(subdomain, load, lambda);
    for (unsigned int i = 0; i < subdomain.size(); ++i)
      load[i] -= g[subdomain.offset + i];
    solve_locally(subdomain, -1, load);
  });
  solve_primal();
  skeleton.jump(jump, w, [&](const Subdomain &subdomain, double *own) {
    for (unsigned int i = 0; i < subdomain.size(); ++i)
      own[i] += scratch[subdomain.offset + i];
    add_primal_part(subdomain, own);
  });
}
} // namespace dealieti::internal
