#include "numerics/floating_pieces.h"

#include "base/communication.h"
#include "numerics/sampling.h"

#include <deal.IETI/base/exceptions.h>

#include <cmath>

namespace dealieti::internal
{
namespace
{
bool floats(const MultiPatchSpace<2> &space, const unsigned int k)
{
  return space.floating_pieces()[k] != numbers::invalid_unsigned_int;
}

std::vector<double> sums_by_piece(const MultiPatchSpace<2> &space,
                                  const std::function<double(unsigned int)> &term)
{
  unsigned int n_pieces = 0;
  for (unsigned int k = 0; k < space.n_patches(); ++k)
    n_pieces = floats(space, k) ? std::max(n_pieces, space.floating_pieces()[k] + 1) : n_pieces;
  std::vector<double> sums(n_pieces);
  for (const unsigned int k : space.owned_patches())
    if (floats(space, k))
      sums[space.floating_pieces()[k]] += term(k);
  sum_over_ranks(sums, space.communicator());
  return sums;
}

/// ∫ f, ∮ g, and the same for their absolute values together.
struct Balance
{
  double source = 0;
  double flux = 0;
  double magnitude = 0;
};

Balance integrate_data(const PatchLayout<2> &layout, const unsigned int k,
                       const DiffusionProblem<2> &problem, const unsigned int n_gauss)
{
  Balance balance;
  std::vector<double> values;
  const auto add = [&](double &sum, const double term) {
    sum += term;
    balance.magnitude += std::abs(term);
  };
  for (MappedGrid grid = MappedGrid::on_cells(layout, k, n_gauss, 1); grid.next_block();) {
    sample(problem.source.find(grid.patch().geometry_patch), Role::source, grid, values);
    for (unsigned int q = 0; q < values.size(); ++q)
      add(balance.source, values[q] * grid.measure()[q]);
  }
  for (unsigned int i = layout.pieces_of(k).begin; i < layout.pieces_of(k).end; ++i)
    if (const SidePiece &piece = layout.pieces[i]; piece.kind == SidePiece::Kind::boundary) {
      const auto grid =
          MappedGrid::on_side(layout, k, piece.side, gauss_on_piece(layout, piece, n_gauss));
      sample(problem.neumann.find(piece.partner), Role::neumann, *grid, values);
      for (unsigned int q = 0; q < values.size(); ++q)
        add(balance.flux, values[q] * line_measure(*grid, across(piece.side), q));
    }
  return balance;
}
} // namespace

std::vector<double> ratios_by_piece(const MultiPatchSpace<2> &space,
                                    const std::function<double(unsigned int)> &numerator,
                                    const std::function<double(unsigned int)> &denominator)
{
  const std::vector<double> above = sums_by_piece(space, numerator);
  const std::vector<double> below = sums_by_piece(space, denominator);
  std::vector<double> ratios(space.n_patches());
  for (const unsigned int k : space.owned_patches())
    if (floats(space, k))
      ratios[k] = above[space.floating_pieces()[k]] / below[space.floating_pieces()[k]];
  return ratios;
}

void check_balance(const MultiPatchSpace<2> &space, const DiffusionProblem<2> &problem)
{
  // The difference between two rules stands for the error, which singular data makes large.
  std::vector<Balance> balances(space.n_patches());
  std::vector<double> errors(space.n_patches());
  space.layout().for_owned_patches([&](const unsigned int k) {
    if (!floats(space, k))
      return;
    const Balance rough = integrate_data(space.layout(), k, problem, 6);
    balances[k] = integrate_data(space.layout(), k, problem, 13);
    errors[k] =
        std::abs(balances[k].source - rough.source) + std::abs(balances[k].flux - rough.flux);
  });
  const std::vector<double> sources =
      sums_by_piece(space, [&](const unsigned int k) { return balances[k].source; });
  const std::vector<double> fluxes =
      sums_by_piece(space, [&](const unsigned int k) { return balances[k].flux; });
  const std::vector<double> allowed = sums_by_piece(
      space, [&](const unsigned int k) { return 1e-5 * balances[k].magnitude + 3 * errors[k]; });
  for (unsigned int k = 0; k < space.n_patches(); ++k)
    if (const unsigned int piece = space.floating_pieces()[k];
        floats(space, k) && std::abs(sources[piece] + fluxes[piece]) > allowed[piece])
      refuse("Problem/Neumann: the part of the domain with patch ", space.patch(k).geometry_patch,
             " has no Dirichlet boundary, so its data must balance, but the source integrates to ",
             sources[piece], " and the boundary flux to ", fluxes[piece], ", an imbalance of ",
             sources[piece] + fluxes[piece], "; correct the data or make a side Dirichlet");
}

void remove_means(const MultiPatchSpace<2> &space, PatchVectors &solution,
                  std::vector<PatchIntegrals> &integrals)
{
  const std::vector<double> means = ratios_by_piece(
      space, [&](const unsigned int k) { return integrals[k].value; },
      [&](const unsigned int k) { return integrals[k].area; });
  for (const unsigned int k : space.owned_patches()) {
    solution[k].add(-means[k]);
    integrals[k].value -= means[k] * integrals[k].area;
  }
}
} // namespace dealieti::internal
