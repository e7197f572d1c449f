#include "numerics/floating_pieces.h"

#include "base/communication.h"
#include "numerics/boundary_samples.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
template <int dim>
std::vector<double> sums_by_piece(const MultiPatchSpace<dim> &space,
                                  const std::function<double(unsigned int)> &term)
{
  unsigned int n_pieces = 0;
  for (unsigned int k = 0; k < space.n_patches(); ++k)
    if (is_floating(space, k))
      n_pieces = std::max(n_pieces, space.floating_pieces()[k] + 1);
  std::vector<double> sums(n_pieces);
  for (const unsigned int k : space.owned_patches())
    if (is_floating(space, k))
      sums[space.floating_pieces()[k]] += term(k);
  sum_over_ranks(sums, space.communicator());
  return sums;
}

/// ∫ s, ∮ g, and the same for their absolute values together.
struct Balance
{
  double source = 0;
  double flux = 0;
  double magnitude = 0;
};

template <int dim>
Balance integrate_data(const PatchLayout<dim> &layout, const unsigned int k,
                       const WeakForm<dim> &form, const unsigned int c, const unsigned int n_gauss)
{
  Balance balance;
  const auto add = [&](double &sum, const double term) {
    sum += term;
    balance.magnitude += std::abs(term);
  };
  FormRequest request;
  request.source = true;
  FormOutput<dim> output;
  for (auto grid = PatchGrid<dim>::on_cells(layout.map_of(k), layout.patches[k], n_gauss, 1);
       grid.next_block();) {
    form.compute(form_input(grid), request, output);
    for (unsigned int q = 0; q < grid.size(); ++q)
      add(balance.source, output.source(c)[q] * grid.measure()[q]);
  }
  for_boundary_facets(layout, k, [&](const Facet<dim> &facet) {
    const auto grid = grid_on_facet(layout, facet, n_gauss);
    BoundaryOutput given = boundary_values_of(form, facet, grid);
    for (unsigned int q = 0; q < grid.size(); ++q)
      add(balance.flux, given.flux(c)[q] * grid.surface_measure(facet.side / 2, q));
  });
  return balance;
}

/// For each floating piece, how much load its narrow features may hide from quadrature. Clears
/// `all_resolved` if the mesh misses one.
template <int dim>
std::vector<double> hidden_loads(const MultiPatchSpace<dim> &space, const DataSurvey<dim> &survey,
                                 bool &all_resolved)
{
  double n_unresolved = 0;
  std::vector<double> loads = sums_by_piece(space, [&](const unsigned int k) {
    double load = 0;
    for (const NarrowFeature<dim> &feature : survey.features)
      if (feature.role == Role::source || feature.role == Role::neumann) {
        const double unresolved = unresolved_share(feature, space.patch(k));
        n_unresolved += unresolved > 0 ? 1 : 0;
        load += feature.height * feature.measure *
                (3 * unresolved + 0.1 * share_in_patch(feature, space.patch(k)));
      }
    return load;
  });
  all_resolved = sum_over_ranks(n_unresolved, space.communicator()) == 0;
  return loads;
}
} // namespace

template <int dim>
std::vector<double> ratios_by_piece(const MultiPatchSpace<dim> &space,
                                    const std::function<double(unsigned int)> &numerator,
                                    const std::function<double(unsigned int)> &denominator)
{
  const std::vector<double> above = sums_by_piece(space, numerator);
  const std::vector<double> below = sums_by_piece(space, denominator);
  std::vector<double> ratios(space.n_patches());
  for (const unsigned int k : space.owned_patches())
    if (is_floating(space, k))
      ratios[k] = above[space.floating_pieces()[k]] / below[space.floating_pieces()[k]];
  return ratios;
}

template <int dim>
bool check_balance(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                   const DataSurvey<dim> &survey)
{
  bool all_resolved = true;
  const std::vector<double> hidden = hidden_loads(space, survey, all_resolved);
  for (unsigned int c = 0; c < form.traits.n_components; ++c) {
    // The difference between two rules stands for the error, which singular data makes large.
    std::vector<Balance> balances(space.n_patches());
    std::vector<double> errors(space.n_patches());
    space.layout().for_owned_patches([&](const unsigned int k) {
      if (!is_floating(space, k))
        return;
      const Balance rough = integrate_data(space.layout(), k, form, c, dim == 2 ? 6 : 4);
      balances[k] = integrate_data(space.layout(), k, form, c, dim == 2 ? 13 : 7);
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
          is_floating(space, k) &&
          std::abs(sources[piece] + fluxes[piece]) > allowed[piece] + hidden[piece])
        refuse_option("neumann", "the part of the domain with patch ",
                      space.patch(k).geometry_patch,
                      " has no Dirichlet boundary, so its data must balance, but ",
                      form.traits.n_components > 1 ? concatenate("in component ", c, " ") : "",
                      "the source integrates to ", sources[piece], " and the boundary flux to ",
                      fluxes[piece], ", an imbalance of ", sources[piece] + fluxes[piece],
                      "; correct the data or make a side Dirichlet");
  }
  return all_resolved;
}

template <int dim>
void remove_means(const MultiPatchSpace<dim> &space, const unsigned int n_components,
                  PatchVectors &solution, std::vector<PatchIntegrals> &integrals)
{
  for (unsigned int c = 0; c < n_components; ++c) {
    const std::vector<double> means = ratios_by_piece(
        space, [&](const unsigned int k) { return integrals[k].values[c]; },
        [&](const unsigned int k) { return integrals[k].area; });
    for (const unsigned int k : space.owned_patches()) {
      const unsigned int n = space.patch(k).n_dofs();
      for (unsigned int i = 0; i < n; ++i)
        solution[k][c * n + i] -= means[k];
      integrals[k].values[c] -= means[k] * integrals[k].area;
    }
  }
}

template std::vector<double> ratios_by_piece(const MultiPatchSpace<2> &,
                                             const std::function<double(unsigned int)> &,
                                             const std::function<double(unsigned int)> &);
template std::vector<double> ratios_by_piece(const MultiPatchSpace<3> &,
                                             const std::function<double(unsigned int)> &,
                                             const std::function<double(unsigned int)> &);
template bool check_balance(const MultiPatchSpace<2> &, const WeakForm<2> &, const DataSurvey<2> &);
template bool check_balance(const MultiPatchSpace<3> &, const WeakForm<3> &, const DataSurvey<3> &);
template void remove_means(const MultiPatchSpace<2> &, unsigned int, PatchVectors &,
                           std::vector<PatchIntegrals> &);
template void remove_means(const MultiPatchSpace<3> &, unsigned int, PatchVectors &,
                           std::vector<PatchIntegrals> &);
} // namespace dealieti::internal
