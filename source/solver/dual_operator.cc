#include "solver/dual_operator.h"

#include "solver/exact_kernel.h"
#include "solver/stiff_clusters.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>

namespace dealieti::internal
{
DualOperator::DualOperator(const Skeleton &skeleton, const InterfaceConstraints &constraints,
                           const SolverIETIDP::PrimalSolver primal_solver)
    : skeleton(skeleton), fixed_copies(skeleton, constraints), locals(skeleton.subdomains.size()),
      scratch(skeleton.size)
{
  std::vector<CoarseSolver::Block> blocks(locals.size());
  skeleton.for_each_checked([&](const Subdomain &subdomain) {
    Local &own = locals[subdomain.index];
    own.solver = make_dense_local_solver(subdomain);
    own.energy = energy_with_exact_kernel(subdomain, *own.solver);
    blocks[subdomain.index] = coarse_block(subdomain);
  });
  if (constraints.constants_in_kernel)
    change_unknowns(constraints.n_primal, blocks);
  // Whoever has declared kernels has held the free motions, and corrects for rounding. The matrix
  // of a slender body is then of use even where rounding has left it indefinite, if it is shifted.
  const bool is_regular =
      sum_over_ranks(std::count_if(skeleton.subdomains.begin(), skeleton.subdomains.end(),
                                   [](const Subdomain &subdomain) {
                                     return subdomain.condensation->kernel.n_columns() > 0;
                                   }),
                     skeleton.communicator) > 0;
  const auto motions = [&](const unsigned int i) {
    const unsigned int n = blocks[i].unknowns.size();
    if (!constraints.primal_motions || n == 0 || locals[i].changed)
      return DenseMatrix();
    const std::vector<double> values = constraints.primal_motions(skeleton.subdomains[i].number);
    DenseMatrix matrix(n, values.size() / n);
    std::copy_n(values.begin(), std::size_t{n} * matrix.n_columns(), matrix.column(0));
    return matrix;
  };
  for (unsigned int attempt = 0; !primal; ++attempt)
    try {
      primal =
          make_coarse_solver(constraints.n_primal, 0, blocks, primal_solver, skeleton.communicator,
                             (is_regular ? 30 : 1) * singular_condition, motions);
    } catch (const ExcComputationFailed &) {
      if (!is_regular || attempt == 2)
        throw;
      for (const Subdomain &subdomain : skeleton.subdomains) {
        DenseMatrix &energy = locals[subdomain.index].energy;
        for (unsigned int i = 0; i < energy.n_rows(); ++i)
          energy(i, i) *= 1 + (attempt == 0 ? 5e-16 : 4e-15);
        blocks[subdomain.index] = coarse_block(subdomain);
      }
    }
  for (unsigned int i = 0; i < blocks.size(); ++i) {
    locals[i].first_share = slots.size();
    for (const unsigned int unknown : blocks[i].unknowns)
      slots.push_back(primal->layout().slot(unknown));
  }
  shares.resize(slots.size());
}

void DualOperator::change_unknowns(const unsigned int n_primal,
                                   std::vector<CoarseSolver::Block> &blocks)
{
  std::vector<bool> anchored(blocks.size());
  for (const Subdomain &subdomain : skeleton.subdomains)
    anchored[subdomain.index] = !subdomain.fixed_rows.empty();
  const StiffClusters clusters(n_primal, blocks, anchored, skeleton.communicator);
  if (clusters.changes_unknowns())
    skeleton.for_each_checked([&](const Subdomain &subdomain) {
      if (!anchored[subdomain.index])
        locals[subdomain.index].solver->restore_constants(subdomain);
      CoarseSolver::Block &block = blocks[subdomain.index];
      const DenseMatrix t = clusters.change(block, anchored[subdomain.index]);
      locals[subdomain.index].changed =
          std::make_unique<Changed>(Changed{block, local(subdomain).primal_basis() * t});
    });
}

CoarseSolver::Block DualOperator::coarse_block(const Subdomain &subdomain) const
{
  const Local &own = locals[subdomain.index];
  return own.changed ? own.changed->block
                     : CoarseSolver::Block{subdomain.primal_unknowns, own.energy};
}

const DenseMatrix &DualOperator::coarse_basis(const Subdomain &subdomain) const
{
  const Local &own = locals[subdomain.index];
  return own.changed ? own.changed->basis : own.solver->primal_basis();
}

void DualOperator::solve_locally(const Subdomain &subdomain, const double factor,
                                 double *load) const
{
  const DenseMatrix &basis = coarse_basis(subdomain);
  const SideValues given(load, load + subdomain.size());
  double *share = shares.data() + locals[subdomain.index].first_share;
  std::fill_n(share, basis.n_columns(), 0.);
  basis.add_transposed_product(factor, load, share);
  std::fill_n(load, subdomain.size(), 0.);
  local(subdomain).add_solution(factor, given.data(), load);
}

void DualOperator::solve_primal(const double accuracy) const
{
  primal_values.assign(primal->layout().buffer_size(), 0.);
  for (unsigned int i = 0; i < slots.size(); ++i)
    primal_values[slots[i]] += shares[i];
  primal->solve_roughly(primal_values, accuracy);
}

void DualOperator::add_primal_part(const Subdomain &subdomain, double *w) const
{
  const DenseMatrix &basis = coarse_basis(subdomain);
  SideValues values(basis.n_columns());
  for (unsigned int i = 0; i < values.size(); ++i)
    values[i] = primal_values[slots[locals[subdomain.index].first_share + i]];
  basis.add_product(1, values.data(), w);
}

void DualOperator::vmult(double *result, const double *lambda, const double accuracy) const
{
  std::fill(shares.begin(), shares.end(), 0.);
  skeleton.spread(scratch, lambda, [&](const Subdomain &subdomain, double *load) {
    if (!subdomain.has_multipliers())
      return;
    skeleton.subtract_on_masters(subdomain, load, lambda);
    solve_locally(subdomain, 1, load);
  });
  solve_primal(accuracy);
  skeleton.jump(result, scratch, [&](const Subdomain &subdomain, double *w) {
    if (subdomain.has_multipliers())
      add_primal_part(subdomain, w);
  });
}

void DualOperator::lift(std::vector<double> &w, std::vector<double> &g) const
{
  fixed_copies.apply(w);
  skeleton.for_each([&](const Subdomain &subdomain) {
    if (subdomain.fixed_rows.empty())
      return;
    double *own = w.data() + subdomain.offset;
    SideValues violations(subdomain.constraints.n_rows(), 0.);
    subdomain.constraints.add_product(1, own, violations.data());
    local(subdomain).primal_basis().add_product(-1, violations.data(), own);
    subdomain.schur().add_product(-1, own, g.data() + subdomain.offset);
  });
}

void DualOperator::add_response(std::vector<double> &w, const std::vector<double> &g,
                                const double *lambda, double *jump) const
{
  skeleton.spread(scratch, lambda, [&](const Subdomain &subdomain, double *load) {
    skeleton.subtract_on_masters(subdomain, load, lambda);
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
