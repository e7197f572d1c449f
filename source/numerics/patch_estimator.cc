#include "numerics/patch_estimator.h"

#include "base/tensor_index.h"
#include "base/vector_kernels.h"
#include "numerics/boundary_samples.h"
#include "numerics/inner_loads.h"
#include "numerics/norms.h"
#include "numerics/patch_measures.h"
#include "splines/knot_insertion.h"

#include <boost/container/static_vector.hpp>

#include <algorithm>
#include <cmath>
#include <functional>

namespace dealieti::internal
{
namespace
{
DEAL_IETI_VECTORIZED void add_products_to(double *sums, const double *a, const double *b,
                                          const std::size_t n)
{
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    sums[q] += a[q] * b[q];
}

DEAL_IETI_VECTORIZED void divide_arrays(const double *a, const double *b, double *quotients,
                                        const std::size_t n)
{
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    quotients[q] = a[q] / b[q];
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
} // namespace

template <int dim>
PatchEstimator<dim>::PatchEstimator(const PatchLayout<dim> &layout, const unsigned int k,
                                    const WeakForm<dim> &form, const Vector<double> &solution,
                                    const ResidualRule &rule)
    : layout(layout), k(k), map(layout.map_of(k)), patch(layout.patches[k]),
      n_gauss(patch.degree() + 1 + rule.extra_points), form(form),
      n_components(form.traits.n_components), per_sample(2 + n_components), solution(solution),
      weighted(rule.weighted)
{
  firmness.fill(1);
  // The parts of a triangle get thin towards its tip, but stand together as a solid wedge.
  if (rule.softens_strips && (patch.extent[0] == 1 || !lies_in_wedge(layout, k)))
    soften_strip();
}

template <int dim>
double PatchEstimator<dim>::interior_residual()
{
  GridSamples<dim> samples;
  for (unsigned int d = 0; d < dim; ++d)
    samples[d] = gauss_without_slivers(patch.knots[d], n_gauss);
  PatchGrid<dim> grid(map, patch, std::move(samples), 2);
  GridField<dim> u(grid, solution.begin(), 2, n_components, !form.traits.isotropic);
  FormRequest request;
  request.derivative = request.stiffness = request.source = true;
  const double step = difference_step(layout, k);
  std::vector<double> divergence;
  std::vector<double> weights(grid.block_capacity());
  double norm = 0;
  while (grid.next_block()) {
    u.update();
    const std::size_t n = grid.size();
    const FormInput<dim> input = form_input(grid, &u);
    form.compute(input, request, output);
    form.explicit_divergence(input, step, divergence);
    if (weighted)
      divide_arrays(grid.measure(), output.stiffness(), weights.data(), n);
    for (unsigned int c = 0; c < n_components; ++c) {
      double *residual = output.source(c);
      std::transform(residual, residual + n, &divergence[c * n], residual, std::plus<>());
      if (form.traits.isotropic)
        add_products_to(residual, output.stiffness(), u.laplacian(c), n);
      else
        for (const auto &[i, j, e] : TensorIndex<3>({dim, dim, n_components}))
          add_products_to(residual, output.derivative(c, i, e, j), u.hessian(e, i, j), n);
      norm =
          std::hypot(norm, weighted_norm(residual, weighted ? weights.data() : grid.measure(), n));
    }
  }
  return norm;
}

template <int dim>
double PatchEstimator<dim>::kink_jumps(const unsigned int d)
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
  std::array<Fluxes, 2> fluxes;
  for (unsigned int upper = 0; upper < 2; ++upper) {
    GridSamples<dim> samples;
    for (unsigned int a = 0; a < dim; ++a)
      samples[a] = a == d ? limits[upper] : Samples::gauss(patch.knots[a], n_gauss);
    PatchGrid<dim> grid(map, patch, std::move(samples), 1);
    GridField<dim> u(grid, solution.begin(), 1, n_components);
    while (grid.next_block())
      append_fluxes(grid, u, 2 * d + 1 - upper, fluxes[upper]);
  }
  return jump(fluxes[0], fluxes[1]);
}

template <int dim>
Fluxes PatchEstimator<dim>::interface_fluxes(const Facet<dim> &facet)
{
  const bool is_fine = facet.kind == Facet<dim>::Kind::fine;
  const Facet<dim> &fine = is_fine ? facet : layout.facets[facet.partner];
  GridSamples<dim> samples;
  boost::container::static_vector<unsigned int, dim> axes;
  for (unsigned int d = 0; d < dim; ++d) {
    if (d == fine.side / 2)
      continue;
    const unsigned int axis = is_fine ? d : fine.orientation.axis[d];
    axes.push_back(axis);
    const bool reversed = !is_fine && fine.orientation.reversed[d];
    const KnotVector knots =
        restrict_knots(layout.patches[fine.patch].knots[d], fine.lower[d], fine.upper[d]);
    samples[axis] = Samples::gauss(knots, n_gauss)
                        .mapped((reversed ? facet.upper : facet.lower)[axis],
                                (reversed ? facet.lower : facet.upper)[axis]);
  }
  const auto grid = PatchGrid<dim>::on_side(map, patch, facet.side, std::move(samples));
  GridField<dim> u(grid, solution.begin(), 1, n_components);
  Fluxes fluxes;
  append_fluxes(grid, u, facet.side, fluxes);
  if (const auto inner = as_inner_side(layout, form, facet)) {
    BoundaryOutput given = boundary_values_of(form, *inner, grid, &u);
    for (std::size_t i = 0; i < std::size_t{grid.size()} * n_components; ++i)
      fluxes[i % grid.size() * per_sample + 2 + i / grid.size()] -= given.flux()[i];
  }
  if (axes.front() > axes.back())
    fluxes = transposed(fluxes, grid.samples(axes.back()).size());
  return fluxes;
}

template <int dim>
double PatchEstimator<dim>::boundary_residual(const Facet<dim> &facet, const RingField *ring)
{
  const std::vector<unsigned int> free = components_where(form, facet.partner, false);
  if (free.empty())
    return 0;
  // A long patch on a ring faces features that are far shorter than its cells.
  const bool faces_detail = ring != nullptr && firmness[facet.side / 2] < 0.5;
  const auto grid = grid_on_facet(layout, facet, faces_detail ? 12 + n_gauss : n_gauss);
  GridField<dim> u(grid, solution.begin(), 1, n_components);
  Fluxes own;
  append_fluxes(grid, u, facet.side, own);
  BoundaryOutput given = boundary_values_of(form, facet, grid, &u);
  Fluxes outside = own;
  if constexpr (dim == 2)
    if (ring != nullptr) {
      ring->add_fluxes(&facet - layout.facets.data(), grid.points(), given.flux(0));
      for (std::size_t q = 0; q < grid.size(); ++q)
        outside[q * per_sample + 1] = firmness[facet.side / 2] * ring->coupling().coefficient;
    }
  for (std::size_t q = 0; q < grid.size(); ++q) {
    double *flux = &outside[q * per_sample + 2];
    for (const unsigned int c : free)
      flux[c] = given.flux(c)[q];
    std::transform(flux, flux + n_components, flux, std::negate<>());
  }
  return jump(own, outside);
}

template <int dim>
double PatchEstimator<dim>::periodic_jump(const Fluxes &own, Fluxes other, const int sign)
{
  for (std::size_t first = 0; first < own.size(); first += per_sample)
    for (unsigned int c = 0; c < n_components && own[first] > 0; ++c)
      other[first + 2 + c] *= sign * other[first] / own[first];
  return jump(own, other);
}

template <int dim>
double PatchEstimator<dim>::jump(const Fluxes &own, const Fluxes &other)
{
  AssertDimension(own.size(), other.size());
  const std::size_t n = own.size() / per_sample * n_components;
  sums_and_weights.resize(2 * n);
  for (std::size_t first = 0, i = 0; first < own.size(); first += per_sample)
    for (unsigned int c = 0; c < n_components; ++c, ++i) {
      sums_and_weights[i] = own[first + 2 + c] + other[first + 2 + c];
      sums_and_weights[n + i] =
          own[first] / (weighted ? std::max(own[first + 1], other[first + 1]) : 1);
    }
  return weighted_norm(sums_and_weights.data(), sums_and_weights.data() + n, n);
}

template <int dim>
void PatchEstimator<dim>::soften_strip()
{
  const Tensor<1, dim> lengths = side_lengths(layout, whole_patch<dim>(k));
  double longest_cell = 0;
  for (unsigned int d = 0; d < dim; ++d)
    longest_cell = std::max(longest_cell, lengths[d] * patch.knots[d].longest_span());
  for (unsigned int d = 0; d < dim; ++d)
    firmness[d] = std::clamp(2 * lengths[d] / longest_cell, 0.03, 1.);
}

template <int dim>
Fluxes PatchEstimator<dim>::transposed(const Fluxes &fluxes, const std::size_t n_fast) const
{
  const std::size_t n_slow = fluxes.size() / per_sample / n_fast;
  Fluxes result(fluxes.size());
  for (std::size_t q = 0; q < n_fast * n_slow; ++q)
    std::copy_n(&fluxes[q * per_sample], per_sample,
                &result[(q % n_fast * n_slow + q / n_fast) * per_sample]);
  return result;
}

template <int dim>
void PatchEstimator<dim>::append_fluxes(const PatchGrid<dim> &grid, GridField<dim> &u,
                                        const unsigned int side, Fluxes &fluxes)
{
  u.update();
  const std::size_t first = fluxes.size();
  fluxes.resize(first + std::size_t{grid.size()} * per_sample);
  // The form is read just inside, since one expression may jump on this very surface.
  inside = grid.points();
  normals.resize(grid.size());
  for (std::size_t q = 0; q < grid.size(); ++q) {
    normals[q] = grid.parameter_gradient(side / 2, q);
    const double steepness = normals[q].norm();
    fluxes[first + q * per_sample] = grid.measure()[q] * steepness;
    if (steepness > 0) {
      normals[q] *= (side % 2 == 0 ? -1 : 1) / steepness;
      inside[q] -= std::max(1e-8 / steepness, 1e-15 * inside[q].norm()) * normals[q];
    }
  }
  FormRequest request;
  request.flux = request.stiffness = true;
  form.compute({form_input(grid, &u), inside}, request, output);
  for (std::size_t q = 0; q < grid.size(); ++q) {
    double *sample = &fluxes[first + q * per_sample];
    sample[1] = firmness[side / 2] * output.stiffness()[q];
    for (unsigned int c = 0; c < n_components; ++c)
      for (unsigned int i = 0; i < dim; ++i)
        sample[2 + c] += output.flux(c, i)[q] * normals[q][i];
  }
}

template class PatchEstimator<2>;
template class PatchEstimator<3>;
} // namespace dealieti::internal
