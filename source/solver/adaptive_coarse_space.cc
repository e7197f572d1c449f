#include "solver/adaptive_coarse_space.h"

#include <algorithm>
#include <numeric>

namespace dealieti::internal
{
namespace
{
using Subdomain = Skeleton::Subdomain;

/// What the modes of one edge put on one of its sides: a block of Bᵀ U.
struct SideLoad
{
  unsigned int first_unknown;
  std::vector<unsigned int> rows;
  DenseMatrix values;
};

CoarseProblem::Block make_block(const Subdomain &subdomain, const DualOperator &dual,
                                const std::vector<SideLoad> &side_loads)
{
  std::vector<unsigned int> unknowns = subdomain.primal_unknowns;
  const unsigned int n_primal = unknowns.size();
  unsigned int n_modes = 0;
  for (const SideLoad &load : side_loads)
    n_modes += load.values.n_columns();
  // A patch that is on an edge twice has its modes twice, and assembly adds them up.
  DenseMatrix loads(subdomain.size(), n_modes);
  for (const auto &[first_unknown, rows, values] : side_loads)
    for (unsigned int j = 0; j < values.n_columns(); ++j) {
      for (unsigned int i = 0; i < rows.size(); ++i)
        loads(rows[i], unknowns.size() - n_primal) += values(i, j);
      unknowns.push_back(first_unknown + j);
    }

  const DenseMatrix mixed = transposed_product(dual.local(subdomain).basis, loads);
  DenseMatrix matrix(unknowns.size(), unknowns.size());
  matrix.add_block(-1, dual.primal_matrix(subdomain));
  matrix.add_block(1, mixed, 0, n_primal);
  matrix.add_block(1, mixed.transposed(), n_primal, 0);
  matrix.add_block(1, transposed_product(loads, dual.local(subdomain).inverse * loads), n_primal,
                   n_primal);
  return {std::move(unknowns), std::move(matrix)};
}
} // namespace

AdaptiveCoarseSpace::AdaptiveCoarseSpace(const Skeleton &skeleton, const DualOperator &dual,
                                         std::vector<DenseMatrix> edge_modes,
                                         const unsigned int n_primal, const bool parallel_solver)
    : skeleton(skeleton), dual(dual), modes(std::move(edge_modes))
{
  unsigned int n_owned = 0;
  for (const DenseMatrix &of_edge : modes) {
    first_unknowns.push_back(n_owned);
    n_owned += of_edge.n_columns();
  }
  const unsigned int first_owned = n_primal + sum_over_lower_ranks(n_owned, skeleton.communicator);
  for (unsigned int &first : first_unknowns)
    first += first_owned;
  n_all_modes = static_cast<unsigned int>(sum_over_ranks(n_owned, skeleton.communicator));
  if (n_all_modes > 0)
    problem = std::make_unique<CoarseProblem>(n_primal + n_all_modes, make_blocks(), false,
                                              parallel_solver, skeleton.communicator);
}

std::vector<CoarseProblem::Block> AdaptiveCoarseSpace::make_blocks() const
{
  std::vector<std::vector<SideLoad>> side_loads(skeleton.subdomains.size());
  Messages outgoing;
  for (const Subdomain &subdomain : skeleton.subdomains)
    for (const Skeleton::Edge &edge : subdomain.edges) {
      const DenseMatrix &of_edge = modes[edge.first_interface];
      DenseMatrix on_coarse_side(edge.rows.size(), of_edge.n_columns());
      for (unsigned int j = 0; j < of_edge.n_columns(); ++j)
        skeleton.add_transposed_interpolation(edge, -1, of_edge.column(j),
                                              on_coarse_side.column(j));
      side_loads[subdomain.index].push_back(
          {first_unknowns[edge.first_interface], edge.rows, std::move(on_coarse_side)});

      for (unsigned int f = edge.first_interface; f < edge.end_interface; ++f)
        if (const Skeleton::Interface &interface = skeleton.interfaces[f];
            interface.n_multipliers() > 0) {
          Message &message = outgoing[skeleton.owners[interface.fine_subdomain]];
          for (const unsigned int number :
               {interface.fine_subdomain, f, first_unknowns[edge.first_interface]})
            message.write(number);
          of_edge
              .block(interface.first_multiplier - edge.first_multiplier, 0,
                     interface.n_multipliers(), of_edge.n_columns())
              .write(message);
        }
    }

  for (auto &[sender, message] : exchange(std::move(outgoing), skeleton.communicator))
    while (!message.at_end()) {
      const Subdomain &subdomain = skeleton.find(message.read());
      const auto key = std::pair(sender, message.read());
      const std::vector<unsigned int> &rows =
          std::find_if(
              subdomain.fine_sides.begin(), subdomain.fine_sides.end(),
              [&](const auto &side) { return std::pair(side.edge_owner, side.interface) == key; })
              ->rows;
      side_loads[subdomain.index].push_back(
          {message.read(), {rows.begin() + 1, rows.end() - 1}, DenseMatrix(message)});
    }

  std::vector<CoarseProblem::Block> blocks(side_loads.size());
  skeleton.for_each_checked([&](const Subdomain &subdomain) {
    blocks[subdomain.index] = make_block(subdomain, dual, side_loads[subdomain.index]);
  });
  return blocks;
}

void AdaptiveCoarseSpace::add_coarse_solution(double *result, const double *residual) const
{
  const GhostExchange &layout = problem->layout();
  std::vector<double> buffer(layout.buffer_size());
  const auto for_each_mode = [&](const auto &work) {
    for (const Subdomain &subdomain : skeleton.subdomains)
      for (const Skeleton::Edge &edge : subdomain.edges)
        for (unsigned int j = 0; j < modes[edge.first_interface].n_columns(); ++j)
          work(modes[edge.first_interface].column(j), edge,
               buffer[layout.slot(first_unknowns[edge.first_interface] + j)]);
  };
  for_each_mode([&](const double *mode, const Skeleton::Edge &edge, double &coefficient) {
    coefficient =
        std::inner_product(mode, mode + edge.n_multipliers, residual + edge.first_multiplier, 0.);
  });
  problem->solve(buffer);
  for_each_mode([&](const double *mode, const Skeleton::Edge &edge, const double coefficient) {
    for (unsigned int i = 0; i < edge.n_multipliers; ++i)
      result[edge.first_multiplier + i] += coefficient * mode[i];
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
