#include "numerics/norms.h"

#include "base/communication.h"
#include "base/vector_kernels.h"
#include "numerics/sampling.h"

#include <cmath>

namespace dealieti::internal
{
namespace
{
DEAL_IETI_VECTORIZED void add_block(const MappedGrid &grid, const FieldOnGrid &field,
                                    const double *nu, PatchIntegrals &integrals)
{
  const double *measure = grid.measure();
  const double *u = field.values();
  const double *u_x = field.gradient(0);
  const double *u_y = field.gradient(1);
  const std::size_t n = grid.size();
  double area = 0;
  double value = 0;
  double energy = 0;
#pragma omp simd reduction(+ : area, value, energy)
  for (std::size_t q = 0; q < n; ++q) {
    area += measure[q];
    value += measure[q] * u[q];
    energy += measure[q] * nu[q] * (u_x[q] * u_x[q] + u_y[q] * u_y[q]);
  }
  integrals = {integrals.area + area, integrals.value + value, integrals.energy + energy};
}
} // namespace

std::vector<PatchIntegrals> integrate_solution(const MultiPatchSpace<2> &space,
                                               const PiecewiseFunction<2> &coefficient,
                                               const PatchVectors &solution)
{
  std::vector<PatchIntegrals> integrals(space.n_patches());
  space.layout().for_owned_patches([&](const unsigned int k) {
    MappedGrid grid = MappedGrid::on_cells(space.layout(), k, space.patch(k).degree() + 1, 1);
    FieldOnGrid u(grid, solution[k].begin(), 1);
    std::vector<double> nu;
    while (grid.next_block()) {
      u.update();
      sample(coefficient.find(grid.patch().geometry_patch), Role::coefficient, grid, nu);
      add_block(grid, u, nu.data(), integrals[k]);
    }
  });
  return integrals;
}

std::pair<double, double> measure_errors(const MultiPatchSpace<2> &space, const Function<2> &exact,
                                         const PatchVectors &solution)
{
  std::vector<std::array<double, 2>> squares(space.n_patches());
  space.layout().for_owned_patches([&](const unsigned int k) {
    // One more point than the assembly has, whose rule would miss a part of the error.
    MappedGrid grid = MappedGrid::on_cells(space.layout(), k, space.patch(k).degree() + 2, 1);
    FieldOnGrid u(grid, solution[k].begin(), 1);
    std::vector<double> values;
    std::vector<Tensor<1, 2>> gradients;
    std::array<double, 2> sums{};
    while (grid.next_block()) {
      u.update();
      sample(&exact, Role::exact_solution, grid, values);
      gradients.resize(grid.size());
      exact.gradient_list(grid.points(), gradients);
      for (unsigned int q = 0; q < values.size(); ++q) {
        sums[0] += grid.measure()[q] * std::pow(u.values()[q] - values[q], 2);
        sums[1] += grid.measure()[q] * (u.gradient_at(q) - gradients[q]).norm_square();
      }
    }
    squares[k] = sums;
  });
  std::vector<double> totals(2);
  for (const auto &[l2, h1] : squares) {
    totals[0] += l2;
    totals[1] += h1;
  }
  sum_over_ranks(totals, space.communicator());
  return {std::sqrt(totals[0]), std::sqrt(totals[1])};
}
} // namespace dealieti::internal
