#include "numerics/floating_pieces.h"

#include "base/communication.h"
#include "fe/grid_field.h"
#include "lac/cholesky.h"
#include "numerics/entity_interpolator.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace dealieti::internal
{
template <int dim>
std::vector<Vector<double>> motion_coefficients(const MultiPatchSpace<dim> &space,
                                                const unsigned int k)
{
  const PatchLayout<dim> &layout = space.layout();
  const std::size_t n = space.patch(k).n_dofs();
  std::vector<Vector<double>> vectors;
  for (const Motion<dim> &motion : space.free_motions().of_patch(k)) {
    double *coefficients = vectors.emplace_back(space.n_components() * n).data();
    for (unsigned int c = 0; c < space.n_components(); ++c) {
      const auto values = [&](const Part<dim> &master, const std::vector<Point<dim>> &parameters) {
        std::vector<double> result;
        result.reserve(parameters.size());
        for (const Point<dim> &parameter : parameters)
          result.push_back(motion.value(layout.point(master.patch, parameter), c));
        return result;
      };
      if (motion.turns())
        EntityInterpolator<dim>(layout, values).fill_patch(k, coefficients + c * n);
      else
        std::fill_n(coefficients + c * n, n, motion.shift[c]);
    }
  }
  return vectors;
}

template <int dim>
PatchMotions::PatchMotions(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                           const unsigned int k)
    : coefficients(motion_coefficients(space, k)),
      products(coefficients.size(), coefficients.size())
{
  const Patch<dim> &patch = space.patch(k);
  const unsigned int n_components = space.n_components();
  for (const Vector<double> &motion : coefficients) {
    auto grid = PatchGrid<dim>::on_cells(space.layout().map_of(k), patch, patch.degree() + 1, 1);
    GridField<dim> m(grid, motion.begin(), 0, n_components);
    GridIntegrator<dim> integrator(grid, 0, n_components);
    std::vector<double> weighted(grid.block_capacity());
    while (grid.next_block()) {
      m.update();
      for (unsigned int c = 0; c < n_components; ++c) {
        for (unsigned int q = 0; q < grid.size(); ++q)
          weighted[q] =
              m.values(c)[q] * grid.measure()[q] * (form.traits.revolved ? grid.points()[q][0] : 1);
        integrator.add_values(weighted.data(), c);
      }
    }
    integrator.add_to(loads.emplace_back(motion.size()).begin());
    const std::vector<double> column = products_with(coefficients, loads.back());
    std::copy(column.begin(), column.end(), products.column(loads.size() - 1));
  }
}

std::vector<double> products_with(const std::vector<Vector<double>> &vectors,
                                  const Vector<double> &other)
{
  std::vector<double> products;
  products.reserve(vectors.size());
  for (const Vector<double> &vector : vectors)
    products.push_back(std::inner_product(vector.begin(), vector.end(), other.begin(), 0.));
  return products;
}

template <int dim>
std::vector<std::vector<double>>
solve_by_piece(const MultiPatchSpace<dim> &space,
               const std::function<const DenseMatrix &(unsigned int)> &matrix,
               const std::function<std::vector<double>(unsigned int)> &right_side)
{
  // Each piece has its matrix by columns, and then its right side.
  const FreeMotions<dim> &motions = space.free_motions();
  std::vector<std::size_t> starts = {0};
  for (unsigned int piece = 0; piece < motions.n_pieces(); ++piece)
    starts.push_back(starts.back() +
                     motions.of_piece(piece).size() * (motions.of_piece(piece).size() + 1));
  std::vector<double> sums(starts.back());
  for (const unsigned int k : space.owned_patches())
    if (const std::size_t n = motions.of_patch(k).size(); n > 0) {
      double *own = &sums[starts[motions.piece_of_patch(k)]];
      std::transform(own, own + n * n, matrix(k).column(0), own, std::plus<>());
      std::transform(own + n * n, own + n * (n + 1), right_side(k).begin(), own + n * n,
                     std::plus<>());
    }
  sum_over_ranks(sums, space.communicator());

  std::vector<std::vector<double>> solutions;
  for (unsigned int piece = 0; piece < motions.n_pieces(); ++piece) {
    const unsigned int n = motions.of_piece(piece).size();
    DenseMatrix sum(n, n);
    std::copy_n(&sums[starts[piece]], n * n, sum.column(0));
    definite_inverse(std::move(sum))
        .add_product(1, &sums[starts[piece] + n * n], solutions.emplace_back(n).data());
  }
  return solutions;
}

template <int dim>
void remove_motions(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                    OwnedVectors &solution)
{
  if (space.free_motions().empty())
    return;
  OwnedList<std::unique_ptr<PatchMotions>> motions(space.owned_indices());
  space.layout().for_owned_patches(
      [&](const unsigned int k) { motions[k] = std::make_unique<PatchMotions>(space, form, k); });
  const auto shares = solve_by_piece(
      space, [&](const unsigned int k) -> const DenseMatrix & { return motions[k]->products; },
      [&](const unsigned int k) { return products_with(motions[k]->loads, solution[k]); });
  for (const unsigned int k : space.owned_patches())
    for (unsigned int j = 0; j < motions[k]->coefficients.size(); ++j)
      solution[k].add(-shares[space.free_motions().piece_of_patch(k)][j],
                      motions[k]->coefficients[j]);
}

template std::vector<Vector<double>> motion_coefficients(const MultiPatchSpace<2> &, unsigned int);
template PatchMotions::PatchMotions(const MultiPatchSpace<2> &, const WeakForm<2> &, unsigned int);
template std::vector<std::vector<double>>
solve_by_piece(const MultiPatchSpace<2> &, const std::function<const DenseMatrix &(unsigned int)> &,
               const std::function<std::vector<double>(unsigned int)> &);
template void remove_motions(const MultiPatchSpace<2> &, const WeakForm<2> &, OwnedVectors &);
template std::vector<Vector<double>> motion_coefficients(const MultiPatchSpace<3> &, unsigned int);
template PatchMotions::PatchMotions(const MultiPatchSpace<3> &, const WeakForm<3> &, unsigned int);
template std::vector<std::vector<double>>
solve_by_piece(const MultiPatchSpace<3> &, const std::function<const DenseMatrix &(unsigned int)> &,
               const std::function<std::vector<double>(unsigned int)> &);
template void remove_motions(const MultiPatchSpace<3> &, const WeakForm<3> &, OwnedVectors &);
} // namespace dealieti::internal
