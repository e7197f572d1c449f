#include "solver/adaptive_coarse_space.h"

#include <algorithm>
#include <numeric>

namespace dealieti::internal
{
namespace
{

/// What the modes of one interface put on one of its sides: a block of Bᵀ U.
struct SideLoad
{
  unsigned int first_unknown;
  std::vector<unsigned int> rows;
  DenseMatrix values;
};

CoarseSolver::Block make_block(const Skeleton::Subdomain &subdomain, const DualOperator &dual,
                               const std::vector<SideLoad> &side_loads)
{
  auto [unknowns, primal_matrix] = dual.coarse_block(subdomain);
  const unsigned int n_primal = unknowns.size();
  unsigned int n_modes = 0;
  for (const SideLoad &load : side_loads)
    n_modes += load.values.n_columns();
  // A patch that is on an interface twice has its modes twice, and assembly adds them up.
  DenseMatrix loads(subdomain.size(), n_modes);
  for (const auto &[first_unknown, rows, values] : side_loads)
    for (unsigned int j = 0; j < values.n_columns(); ++j) {
      for (unsigned int i = 0; i < rows.size(); ++i)
        loads(rows[i], unknowns.size() - n_primal) += values(i, j);
      unknowns.push_back(first_unknown + j);
    }

  const DenseMatrix mixed = transposed_product(dual.coarse_basis(subdomain), loads);
  DenseMatrix matrix(unknowns.size(), unknowns.size());
  matrix.add_block(-1, primal_matrix);
  matrix.add_block(1, mixed, 0, n_primal);
  matrix.add_block(1, mixed.transposed(), n_primal, 0);
  matrix.add_block(1, transposed_product(loads, dual.local(subdomain).solve(loads)), n_primal,
                   n_primal);
  return {std::move(unknowns), std::move(matrix)};
}
} // namespace

AdaptiveCoarseSpace::AdaptiveCoarseSpace(const Skeleton &skeleton, const DualOperator &dual,
                                         std::vector<DenseMatrix> interface_modes,
                                         const unsigned int n_primal,
                                         const SolverIETIDP::PrimalSolver primal_solver)
    : skeleton(skeleton), dual(dual), modes(std::move(interface_modes))
{
  unsigned int n_owned = 0;
  for (const DenseMatrix &found : modes) {
    first_unknowns.push_back(n_owned);
    n_owned += found.n_columns();
  }
  const unsigned int first_owned = n_primal + sum_over_lower_ranks(n_owned, skeleton.communicator);
  for (unsigned int &first : first_unknowns)
    first += first_owned;
  n_all_modes = static_cast<unsigned int>(sum_over_ranks(n_owned, skeleton.communicator));
  if (n_all_modes > 0)
    problem = make_coarse_solver(n_primal, n_all_modes, make_blocks(), primal_solver,
                                 skeleton.communicator);
}

std::vector<CoarseSolver::Block> AdaptiveCoarseSpace::make_blocks() const
{
  std::vector<std::vector<SideLoad>> side_loads(skeleton.subdomains.size());
  Messages outgoing;
  for (const Skeleton::Subdomain &subdomain : skeleton.subdomains)
    for (const Skeleton::Interface &interface : subdomain.interfaces) {
      const DenseMatrix &found = modes[interface.index];
      if (found.n_columns() == 0)
        continue;
      DenseMatrix on_master(interface.rows.size(), found.n_columns());
      for (unsigned int j = 0; j < found.n_columns(); ++j)
        skeleton.add_transposed_transfer(interface, -1, found.column(j), on_master.column(j));
      side_loads[subdomain.index].push_back(
          {first_unknowns[interface.index], interface.rows, std::move(on_master)});
      for (unsigned int f = interface.first_follower; f < interface.end_follower; ++f) {
        const Skeleton::Follower &follower = skeleton.followers[f];
        Message &message = outgoing[skeleton.owners[follower.subdomain]];
        for (const unsigned int number : {follower.subdomain, f, first_unknowns[interface.index]})
          message.write(number);
        found
            .block(follower.first_multiplier - interface.first_multiplier, 0,
                   follower.n_multipliers(), found.n_columns())
            .write(message);
      }
    }

  for (auto &[sender, message] : exchange(std::move(outgoing), skeleton.communicator))
    while (!message.at_end()) {
      const Skeleton::Subdomain &subdomain = skeleton.find(message.read());
      const auto key = std::pair(sender, message.read());
      const auto follower = std::find_if(
          subdomain.followers.begin(), subdomain.followers.end(),
          [&](const auto &rows) { return std::pair(rows.master_owner, rows.follower) == key; });
      side_loads[subdomain.index].push_back({message.read(), follower->rows, DenseMatrix(message)});
    }

  std::vector<CoarseSolver::Block> blocks(side_loads.size());
  skeleton.for_each_checked([&](const Skeleton::Subdomain &subdomain) {
    blocks[subdomain.index] = make_block(subdomain, dual, side_loads[subdomain.index]);
  });
  return blocks;
}

void AdaptiveCoarseSpace::add_coarse_solution(double *result, const double *residual) const
{
  const GhostExchange &layout = problem->layout();
  std::vector<double> buffer(layout.buffer_size());
  const auto for_each_mode = [&](const auto &work) {
    for (const Skeleton::Subdomain &subdomain : skeleton.subdomains)
      for (const Skeleton::Interface &interface : subdomain.interfaces)
        for (unsigned int j = 0; j < modes[interface.index].n_columns(); ++j)
          work(modes[interface.index].column(j), interface,
               buffer[layout.slot(first_unknowns[interface.index] + j)]);
  };
  for_each_mode([&](const double *mode, const Skeleton::Interface &interface, double &coefficient) {
    coefficient = std::inner_product(mode, mode + interface.n_multipliers,
                                     residual + interface.first_multiplier, 0.);
  });
  problem->solve(buffer);
  for_each_mode(
      [&](const double *mode, const Skeleton::Interface &interface, const double coefficient) {
        for (unsigned int i = 0; i < interface.n_multipliers; ++i)
          result[interface.first_multiplier + i] += coefficient * mode[i];
      });
}

void AdaptiveCoarseSpace::precondition(double *result, const double *residual,
                                       const MultiplierMap &deluxe) const
{
  if (!problem)
    return deluxe(result, residual);
  const unsigned int n = skeleton.n_owned_multipliers();
  std::vector<double> remaining(n);
  const auto update_remaining = [&] {
    dual.vmult(remaining.data(), result);
    std::transform(residual, residual + n, remaining.begin(), remaining.begin(), std::minus<>());
  };
  // With y = M (r - F Q r), the result is y + Q (r - F y).
  std::fill_n(result, n, 0.);
  add_coarse_solution(result, residual);
  update_remaining();
  deluxe(result, remaining.data());
  update_remaining();
  add_coarse_solution(result, remaining.data());
}
} // namespace dealieti::internal
