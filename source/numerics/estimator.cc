#include "numerics/estimator.h"

#include "base/communication.h"
#include "numerics/sampling.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// ν ∂u/∂n at a sample on a line, seen from one side, with the ν and the quadrature weight.
struct Flux
{
  double value;
  double coefficient;
  double weight;
};

using Fluxes = std::vector<Flux>;

double mesh_size(const PatchLayout<2> &layout, const unsigned int k)
{
  const unsigned int n = layout.map_of(k).control_points().size() == 4 ? 2 : 3;
  std::vector<Point<2>> points;
  for (unsigned int j = 0; j < n; ++j)
    for (unsigned int i = 0; i < n; ++i)
      points.push_back(layout.point(k, {i / (n - 1.), j / (n - 1.)}));

  double diameter = 0;
  for (const Point<2> &a : points)
    for (const Point<2> &b : points)
      diameter = std::max(diameter, a.distance_square(b));
  return std::sqrt(diameter) * std::max(layout.patches[k].knots[0].longest_span(),
                                        layout.patches[k].knots[1].longest_span());
}

/// Close knots act like a C⁰ knot, and the span between them holds a jump of the flux as a residual
/// of size jump / width. Weighting such spans by their width makes it count like a jump.
Samples gauss_without_slivers(const KnotVector &knots, const unsigned int n_per_span)
{
  const double sliver = knots.longest_span() / 32;
  Samples samples = Samples::gauss(knots, n_per_span);
  for (unsigned int q = 0; q < samples.size(); ++q) {
    const double *ends = &knots.breakpoints()[q / n_per_span];
    samples.weights[q] *= std::min(1., (ends[1] - ends[0]) / sliver);
  }
  return samples;
}

class PatchEstimator
{
public:
  PatchEstimator(const PatchLayout<2> &layout, const unsigned int k,
                 const DiffusionProblem<2> &problem, const Vector<double> &solution,
                 const bool weighted)
      : layout(layout), k(k), patch(layout.patches[k]), n_gauss(patch.degree() + 1),
        problem(problem), coefficient(problem.coefficient.find(patch.geometry_patch)),
        solution(solution), weighted(weighted)
  {
  }

  double interior_residual() const
  {
    MappedGrid grid(layout, k, gauss_without_slivers(patch.knots[0], n_gauss),
                    gauss_without_slivers(patch.knots[1], n_gauss), 2);
    FieldOnGrid u(grid, solution.begin(), 2);
    std::vector<double> nu;
    std::vector<double> residual;
    std::vector<Tensor<1, 2>> nu_gradients;
    double sum = 0;
    while (grid.next_block()) {
      u.update();
      sample(coefficient, Role::coefficient, grid, nu);
      sample(problem.source.find(patch.geometry_patch), Role::source, grid, residual);
      if (!is_constant(coefficient)) {
        nu_gradients.resize(grid.size());
        coefficient->gradient_list(grid.points(), nu_gradients);
        for (unsigned int q = 0; q < grid.size(); ++q)
          residual[q] += nu_gradients[q] * u.gradient_at(q);
      }
      const double *laplacian = u.laplacian();
      const double *measure = grid.measure();
      for (std::size_t q = 0; q < nu.size(); ++q)
        sum +=
            std::pow(residual[q] + nu[q] * laplacian[q], 2) * measure[q] / (weighted ? nu[q] : 1);
    }
    return sum;
  }

  /// The jumps across the C⁰ knot lines of constant t_d.
  double kink_jumps(const unsigned int d) const
  {
    const KnotVector &knots = patch.knots[d];
    const std::vector<double> &breaks = knots.breakpoints();
    std::array<Samples, 2> limits;
    for (unsigned int i = 1; i < knots.n_spans(); ++i)
      for (unsigned int upper = 0; upper < 2 && knots.multiplicity(i) == knots.degree(); ++upper) {
        limits[upper].points.push_back(breaks[i]);
        limits[upper].inside.push_back((breaks[i + upper - 1] + breaks[i + upper]) / 2);
      }
    if (limits[0].size() == 0)
      return 0;
    const Samples gauss = Samples::gauss(patch.knots[1 - d], n_gauss);
    const auto fluxes_from = [&](const unsigned int upper) {
      MappedGrid grid(layout, k, d == 0 ? limits[upper] : gauss, d == 0 ? gauss : limits[upper], 1);
      FieldOnGrid u(grid, solution.begin(), 1);
      Fluxes fluxes;
      while (grid.next_block())
        append_fluxes(grid, u, d, upper == 0 ? 1 : -1, fluxes);
      return fluxes;
    };
    return jump(fluxes_from(0), fluxes_from(1));
  }

  /// At the Gauss points of the fine side, in its order.
  Fluxes interface_fluxes(const SidePiece &piece) const
  {
    const bool is_fine = piece.kind == SidePiece::Kind::fine;
    const SidePiece &fine = is_fine ? piece : layout.pieces[piece.partner];
    const auto [from, to] = is_fine ? std::array{fine.begin, fine.end} : layout.partner_ends(fine);
    return outward_fluxes(
        *MappedGrid::on_side(layout, k, piece.side,
                             Samples::gauss(layout.trace_knots(fine), n_gauss).mapped(from, to)),
        piece.side);
  }

  double neumann_residual(const SidePiece &piece) const
  {
    const auto grid =
        MappedGrid::on_side(layout, k, piece.side, gauss_on_piece(layout, piece, n_gauss));
    std::vector<double> given;
    sample(problem.neumann.find(piece.partner), Role::neumann, *grid, given);
    Fluxes from_outside(given.size());
    for (unsigned int q = 0; q < given.size(); ++q)
      from_outside[q] = {-given[q], 0, 0};
    return jump(outward_fluxes(*grid, piece.side), from_outside);
  }

  double jump(const Fluxes &own, const Fluxes &other) const
  {
    double sum = 0;
    for (unsigned int q = 0; q < own.size(); ++q)
      sum += std::pow(own[q].value + other[q].value, 2) * own[q].weight /
             (weighted ? std::max(own[q].coefficient, other[q].coefficient) : 1);
    return sum;
  }

private:
  Fluxes outward_fluxes(const MappedGrid &grid, const unsigned int side) const
  {
    FieldOnGrid u(grid, solution.begin(), 1);
    Fluxes fluxes;
    fluxes.reserve(grid.size());
    append_fluxes(grid, u, across(side), side % 2 == 0 ? -1 : 1, fluxes);
    return fluxes;
  }

  /// The normal is `sign` times the direction in which t_d grows.
  void append_fluxes(const MappedGrid &grid, FieldOnGrid &u, const unsigned int d,
                     const double sign, Fluxes &fluxes) const
  {
    u.update();
    // ν is taken just inside, since one expression may jump on this very line.
    std::vector<Point<2>> inside = grid.points();
    const std::size_t first = fluxes.size();
    for (unsigned int q = 0; q < grid.size(); ++q) {
      const Tensor<1, 2> gradient = grid.parameter_gradient(d, q);
      const double steepness = gradient.norm();
      const Tensor<1, 2> normal = steepness > 0 ? sign / steepness * gradient : gradient;
      if (steepness > 0)
        inside[q] -= std::max(1e-8 / steepness, 1e-15 * inside[q].norm()) * normal;
      fluxes.push_back({u.gradient_at(q) * normal, 0, grid.measure()[q] * steepness});
    }
    std::vector<double> nu;
    sample(coefficient, Role::coefficient, patch.geometry_patch, inside, nu);
    for (unsigned int q = 0; q < grid.size(); ++q) {
      fluxes[first + q].value *= nu[q];
      fluxes[first + q].coefficient = nu[q];
    }
  }

  const PatchLayout<2> &layout;
  unsigned int k;
  const Patch<2> &patch;
  unsigned int n_gauss;
  const DiffusionProblem<2> &problem;
  const Function<2> *coefficient;
  const Vector<double> &solution;
  bool weighted;
};

/// Gives each rank the fluxes on the other side of its interfaces.
void share_fluxes(const PatchLayout<2> &layout, std::vector<Fluxes> &by_piece)
{
  const unsigned int rank = this_rank(layout.communicator);
  Messages outgoing;
  for (unsigned int i = 0; i < by_piece.size(); ++i) {
    const unsigned int neighbor =
        by_piece[i].empty() ? rank : layout.owners[layout.pieces[layout.pieces[i].partner].patch];
    for (unsigned int q = 0; neighbor != rank && q < by_piece[i].size(); ++q)
      for (const double number : {1. * i, by_piece[i][q].value, by_piece[i][q].coefficient})
        outgoing[neighbor].write(number);
  }
  for (auto &[sender, message] : exchange(std::move(outgoing), layout.communicator))
    while (!message.at_end()) {
      Fluxes &fluxes = by_piece[message.read()];
      fluxes.push_back({message.read<double>(), message.read<double>(), 0});
    }
}
} // namespace

Vector<double> estimate_errors(const MultiPatchSpace<2> &space, const DiffusionProblem<2> &problem,
                               const PatchVectors &solution, const bool weighted)
{
  const PatchLayout<2> &layout = space.layout();
  std::vector<Fluxes> fluxes(layout.pieces.size());
  layout.for_owned_patches([&](const unsigned int k) {
    const PatchEstimator estimator(layout, k, problem, solution[k], weighted);
    for (unsigned int i = layout.pieces_of(k).begin; i < layout.pieces_of(k).end; ++i)
      if (layout.pieces[i].is_interface())
        fluxes[i] = estimator.interface_fluxes(layout.pieces[i]);
  });
  share_fluxes(layout, fluxes);

  std::vector<double> indicators(space.n_patches());
  layout.for_owned_patches([&](const unsigned int k) {
    const PatchEstimator estimator(layout, k, problem, solution[k], weighted);
    double on_lines = estimator.kink_jumps(0) + estimator.kink_jumps(1);
    for (unsigned int i = layout.pieces_of(k).begin; i < layout.pieces_of(k).end; ++i)
      if (const SidePiece &piece = layout.pieces[i]; piece.is_interface())
        on_lines += estimator.jump(fluxes[i], fluxes[piece.partner]) / 2;
      else if (piece.kind == SidePiece::Kind::boundary && !space.is_dirichlet(piece.partner))
        on_lines += estimator.neumann_residual(piece);
    const double h = mesh_size(layout, k);
    indicators[k] = std::sqrt(h * h * estimator.interior_residual() + h * on_lines);
  });
  sum_over_ranks(indicators, layout.communicator);
  return Vector<double>(indicators.begin(), indicators.end());
}
} // namespace dealieti::internal
