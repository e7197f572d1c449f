#include "numerics/norms.h"

#include "base/communication.h"
#include "base/vector_kernels.h"
#include "numerics/boundary_samples.h"
#include "numerics/patch_measures.h"
#include "numerics/ring_systems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

namespace dealieti::internal
{
namespace
{
/// Σ w_q (scale a_q) (scale b_q).
DEAL_IETI_VECTORIZED double sum_products(const double *w, const double *a, const double *b,
                                         const std::size_t n, const double scale)
{
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t q = 0; q < n; ++q)
    sum += (w[q] * (scale * a[q])) * (scale * b[q]);
  return sum;
}

/// Σ w_q, and Σ w_q a_q.
DEAL_IETI_VECTORIZED std::pair<double, double> sum_weighted(const double *w, const double *a,
                                                            const std::size_t n)
{
  double weights = 0;
  double sum = 0;
#pragma omp simd reduction(+ : weights, sum)
  for (std::size_t q = 0; q < n; ++q) {
    weights += w[q];
    sum += w[q] * a[q];
  }
  return {weights, sum};
}

/// A power of two that brings a number near 1.
double normalizer(const double size)
{
  return size > 0 && std::isfinite(size) ? std::ldexp(1., std::min(-std::ilogb(size), 1000)) : 1;
}

/// The weights of the grid's block, in a body of revolution with the factor 2πx.
template <int dim>
const double *body_measure(const PatchGrid<dim> &grid, const bool revolved,
                           std::vector<double> &storage)
{
  if (!revolved)
    return grid.measure();
  storage.resize(grid.size());
  for (unsigned int q = 0; q < grid.size(); ++q)
    storage[q] = 2 * numbers::PI * std::abs(grid.points()[q][0]) * grid.measure()[q];
  return storage.data();
}

/// Sums the terms of a(u, u), with u scaled so that their products do not underflow.
class EnergySum
{
public:
  explicit EnergySum(const Vector<double> &solution) : scale(normalizer(solution.linfty_norm())) {}

  /// Adds Σ measure_q factor_q a_q b_q.
  void add(const double *measure, const double *factor, const double *a, const double *b,
           const std::size_t n)
  {
    weights.resize(n);
    std::transform(measure, measure + n, factor, weights.begin(), std::multiplies<>());
    add_alike(a, b);
  }

  /// The same with the last measure and factor.
  void add_alike(const double *a, const double *b)
  {
    sum += sum_products(weights.data(), a, b, weights.size(), scale);
  }

  /// Adds Σ measure_q density_q.
  void add_density(const double *measure, const std::vector<double> &density)
  {
    sum += sum_weighted(measure, density.data(), density.size()).second * scale * scale;
  }

  double root() const { return std::sqrt(std::abs(sum)) / scale; }

private:
  double scale;
  double sum = 0;
  std::vector<double> weights;
};

/// (F(∇u) - F(0)) : ∇u - u · (∂s/∂u) u.
template <int dim>
void secant_energy_density(const WeakForm<dim> &form, const FormInput<dim> &input,
                           FormOutput<dim> &output, std::vector<double> &density)
{
  const unsigned int n = form.traits.n_components;
  const std::size_t size = input.size();
  density.assign(size, 0.);
  const auto add_work = [&](const double sign) {
    for (unsigned int a = 0; a < n * dim; ++a)
      for (std::size_t q = 0; q < size; ++q)
        density[q] += sign * output.flux(a / dim, a % dim)[q] * input.gradient(a / dim, a % dim)[q];
  };
  FormRequest request;
  request.flux = true;
  request.reaction = form.traits.has_reaction;
  form.compute(input, request, output);
  add_work(1);
  for (unsigned int a = 0; a < n * n && request.reaction; ++a)
    for (std::size_t q = 0; q < size; ++q)
      density[q] +=
          output.reaction(a / n, a % n)[q] * input.value(a / n)[q] * input.value(a % n)[q];
  if (form.traits.flux_vanishes_with_gradient)
    return;
  std::vector<double> level(n * (dim + 1) * size);
  for (unsigned int c = 0; c < n; ++c)
    std::copy_n(input.value(c), size, &level[c * (dim + 1) * size]);
  form.compute({input.geometry_patch, input.points, level.data(), size, (dim + 1) * size}, request,
               output);
  add_work(-1);
}

/// Adds a(u, u) for the form linearised at the state of `input`.
template <int dim>
void add_bilinear_energy(const WeakForm<dim> &form, const PatchGrid<dim> &grid,
                         const FormInput<dim> &input, const GridField<dim> &u,
                         FormOutput<dim> &output, EnergySum &energy)
{
  const auto &traits = form.traits;
  FormRequest request;
  request.derivative = true;
  request.reaction = traits.has_reaction;
  form.compute(input, request, output);
  const unsigned int n = traits.n_components;
  for (unsigned int a = 0; a < n * dim; ++a) {
    const double *slope = u.gradient(a / dim, a % dim);
    if (traits.isotropic && a == 0)
      energy.add(grid.measure(), output.stiffness(), slope, slope, grid.size());
    else if (traits.isotropic)
      energy.add_alike(slope, slope);
    else
      for (unsigned int b = 0; b < n * dim; ++b)
        energy.add(grid.measure(), output.derivative(a / dim, a % dim, b / dim, b % dim), slope,
                   u.gradient(b / dim, b % dim), grid.size());
  }
  for (unsigned int a = 0; a < n * n && traits.has_reaction; ++a)
    energy.add(grid.measure(), output.reaction(a / n, a % n), u.values(a / n), u.values(a % n),
               grid.size());
}

template <int dim>
void add_boundary_energy(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                         const Facet<dim> &facet, const Vector<double> &solution, EnergySum &energy)
{
  const auto grid = grid_on_facet(layout, facet, layout.patches[facet.patch].degree() + 1);
  GridField<dim> u(grid, solution.begin(), 1, form.traits.n_components);
  u.update();
  BoundaryOutput output = boundary_values_of(form, facet, grid, &u);
  std::vector<double> measure(grid.size());
  for (unsigned int q = 0; q < grid.size(); ++q)
    measure[q] = grid.surface_measure(facet.side / 2, q);
  const std::vector<unsigned int> free = components_where(form, facet.partner, false);
  for (const unsigned int c : free)
    for (const unsigned int e : free)
      energy.add(measure.data(), output.reaction(c, e), u.values(c), u.values(e), grid.size());
}
} // namespace

double weighted_norm(const double *values, const double *weights, const std::size_t n)
{
  if (const double sum = sum_products(weights, values, values, n, 1); !(sum < 1e-200))
    return std::sqrt(sum);
  double largest = 0;
  for (std::size_t q = 0; q < n; ++q)
    largest = std::max(largest, std::abs(values[q]));
  const double scale = normalizer(largest);
  return std::sqrt(sum_products(weights, values, values, n, scale)) / scale;
}

double root_of_squares(const Vector<double> &values)
{
  return weighted_norm(values.begin(), std::vector<double>(values.size(), 1.).data(),
                       values.size());
}

template <int dim>
Vector<double> gather_by_patch(const MultiPatchSpace<dim> &space,
                               const std::function<double(unsigned int)> &of_patch)
{
  std::vector<double> numbers(space.n_patches());
  space.layout().for_owned_patches([&](const unsigned int k) { numbers[k] = of_patch(k); });
  sum_over_ranks(numbers, space.communicator());
  return Vector<double>(numbers.begin(), numbers.end());
}

template <int dim>
OwnedList<PatchIntegrals> integrate_solution(const MultiPatchSpace<dim> &space,
                                             const WeakForm<dim> &form, const VectorsView &solution)
{
  const PatchLayout<dim> &layout = space.layout();
  const unsigned int n_components = form.traits.n_components;
  OwnedList<PatchIntegrals> integrals(space.owned_indices());
  layout.for_owned_patches([&](const unsigned int k) {
    const Patch<dim> &patch = layout.patches[k];
    auto grid = PatchGrid<dim>::on_cells(layout.map_of(k), patch, patch.degree() + 1, 1);
    GridField<dim> u(grid, solution[k].begin(), 1, n_components);
    FormOutput<dim> output;
    EnergySum energy(solution[k]);
    PatchIntegrals sums{0, 0, std::vector<double>(n_components)};
    std::vector<double> density;
    std::vector<double> weights;
    while (grid.next_block()) {
      u.update();
      const FormInput<dim> input = form_input(grid, &u);
      density.clear();
      form.energy_density(input, density);
      if (density.empty() && !form.is_linear_on(patch.geometry_patch))
        secant_energy_density(form, input, output, density);
      if (density.empty())
        add_bilinear_energy(form, grid, input, u, output, energy);
      else if (density.size() == input.size())
        energy.add_density(grid.measure(), density);
      else
        refuse("the weak form's energy_density() must give one value for each point, or none");
      const double *measure = body_measure(grid, form.traits.revolved, weights);
      for (unsigned int c = 0; c < n_components; ++c) {
        const auto [area, value] = sum_weighted(measure, u.values(c), grid.size());
        sums.area += c == 0 ? area : 0;
        sums.values[c] += value;
      }
    }
    for_boundary_facets(layout, k, [&](const Facet<dim> &facet) {
      if (form.has_boundary_reaction(facet.partner))
        add_boundary_energy(layout, form, facet, solution[k], energy);
    });
    sums.energy_norm = energy.root();
    integrals[k] = std::move(sums);
  });
  return integrals;
}

template <int dim>
double energy_distance(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                       const VectorsView &solution, const VectorsView &other)
{
  OwnedVectors differences(space.owned_indices());
  const double in_cells = root_of_squares(gather_by_patch(space, [&](const unsigned int k) {
    const Patch<dim> &patch = space.patch(k);
    const Vector<double> &difference = (differences[k] = solution[k]) -= other[k];
    auto grid = PatchGrid<dim>::on_cells(space.layout().map_of(k), patch, patch.degree() + 1, 1);
    GridField<dim> d(grid, difference.begin(), 1, form.traits.n_components);
    std::optional<GridField<dim>> u;
    if (!form.is_linear_on(patch.geometry_patch))
      u.emplace(grid, solution[k].begin(), 1, form.traits.n_components);
    FormOutput<dim> output;
    EnergySum energy(difference);
    while (grid.next_block()) {
      d.update();
      if (u)
        u->update();
      add_bilinear_energy(form, grid, form_input(grid, u ? &*u : nullptr), d, output, energy);
    }
    return energy.root();
  }));
  return std::hypot(in_cells, norm_in_rings(space.rings(), differences));
}

template <int dim>
std::pair<double, double> measure_errors(const MultiPatchSpace<dim> &space,
                                         const Function<dim> &exact, const VectorsView &solution,
                                         const bool revolved)
{
  const PatchLayout<dim> &layout = space.layout();
  OwnedList<double> h1_errors(space.owned_indices());
  const Vector<double> l2_errors = gather_by_patch(space, [&](const unsigned int k) {
    const Patch<dim> &patch = layout.patches[k];
    // One more point than the assembly has, whose rule would miss a part of the error.
    auto grid = PatchGrid<dim>::on_cells(layout.map_of(k), patch, patch.degree() + 2, 1);
    GridField<dim> u(grid, solution[k].begin(), 1, exact.n_components);
    const double step = difference_step(layout, k);
    std::vector<double> errors;
    std::vector<Tensor<1, dim>> gradients;
    double l2_error = 0;
    std::vector<double> weights;
    while (grid.next_block()) {
      u.update();
      const double *measure = body_measure(grid, revolved, weights);
      const auto add = [&](double &norm) {
        norm = std::hypot(norm, weighted_norm(errors.data(), measure, errors.size()));
      };
      for (unsigned int c = 0; c < exact.n_components; ++c) {
        sample_values(&exact, FunctionRole::exact_solution, patch.geometry_patch, grid.points(),
                      errors, c);
        std::transform(errors.begin(), errors.end(), u.values(c), errors.begin(), std::minus<>());
        add(l2_error);
        sample_gradients(exact, grid.points(), step, gradients, c);
        for (unsigned int i = 0; i < dim; ++i) {
          std::transform(gradients.begin(), gradients.end(), u.gradient(c, i), errors.begin(),
                         [i](const Tensor<1, dim> &a, const double b) { return a[i] - b; });
          add(h1_errors[k]);
        }
      }
    }
    return l2_error;
  });
  return {
      root_of_squares(l2_errors),
      root_of_squares(gather_by_patch(space, [&](const unsigned int k) { return h1_errors[k]; }))};
}

template Vector<double> gather_by_patch(const MultiPatchSpace<2> &,
                                        const std::function<double(unsigned int)> &);
template Vector<double> gather_by_patch(const MultiPatchSpace<3> &,
                                        const std::function<double(unsigned int)> &);
template OwnedList<PatchIntegrals> integrate_solution(const MultiPatchSpace<2> &,
                                                      const WeakForm<2> &, const VectorsView &);
template OwnedList<PatchIntegrals> integrate_solution(const MultiPatchSpace<3> &,
                                                      const WeakForm<3> &, const VectorsView &);
template double energy_distance(const MultiPatchSpace<2> &, const WeakForm<2> &,
                                const VectorsView &, const VectorsView &);
template double energy_distance(const MultiPatchSpace<3> &, const WeakForm<3> &,
                                const VectorsView &, const VectorsView &);
template std::pair<double, double> measure_errors(const MultiPatchSpace<2> &, const Function<2> &,
                                                  const VectorsView &, bool);
template std::pair<double, double> measure_errors(const MultiPatchSpace<3> &, const Function<3> &,
                                                  const VectorsView &, bool);
} // namespace dealieti::internal
