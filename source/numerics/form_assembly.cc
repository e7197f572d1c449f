#include "numerics/form_assembly.h"

#include "base/vector_kernels.h"
#include "numerics/matrix_integrator.h"

#include <deal.IETI/base/exceptions.h>

#include <cmath>
#include <optional>

namespace dealieti::internal
{
namespace
{
/// f_ab = ν ∇t_a · ∇t_b |det J| at one sample, for a ≤ b. Arrays are `s` apart.
template <int dim>
[[gnu::always_inline]] inline void pull_back_scalar(const double scale, const double *t, double *f,
                                                    const std::size_t s)
{
  double inverse[dim * dim];
#pragma GCC unroll 9
  for (unsigned int k = 0; k < dim * dim; ++k)
    inverse[k] = t[k * s];
#pragma GCC unroll 9
  for (unsigned int k = 0; k < dim * dim; ++k) {
    double sum = 0;
#pragma GCC unroll 3
    for (unsigned int i = 0; i < dim; ++i)
      sum += inverse[k / dim * dim + i] * inverse[k % dim * dim + i];
    if (k / dim <= k % dim)
      f[k * s] = scale * sum;
  }
}

/// f_ab = ∇t_a · D ∇t_b |det J| at one sample. D_ij is `d[i * row_step + j * column_step]`.
template <int dim>
[[gnu::always_inline]] inline void pull_back_tensor(const double measure, const StridedMatrix d,
                                                    const double *t, double *f, const std::size_t s)
{
  double half[dim * dim] = {};
#pragma GCC unroll 9
  for (unsigned int k = 0; k < dim * dim; ++k)
#pragma GCC unroll 3
    for (unsigned int i = 0; i < dim; ++i)
      half[k] += t[(k / dim * dim + i) * s] * d.data[i * d.row_step + k % dim * d.column_step];
#pragma GCC unroll 9
  for (unsigned int k = 0; k < dim * dim; ++k) {
    double sum = 0;
#pragma GCC unroll 3
    for (unsigned int j = 0; j < dim; ++j)
      sum += half[k / dim * dim + j] * t[(k % dim * dim + j) * s];
    f[k * s] = measure * sum;
  }
}

/// Writes f_ab to array a dim + b of `factors`, for the arrays of a scalar or of a tensor.
template <int dim>
DEAL_IETI_VECTORIZED void pull_back_derivative(const PatchGrid<dim> &grid, const bool is_scalar,
                                               const StridedMatrix d, Arrays &factors)
{
  const double *measure = grid.measure();
  const double *t = grid.inverse_jacobian(0, 0);
  double *f = factors[0];
  const std::size_t s = factors.step();
  const std::size_t n = grid.size();
  const double *first = d.data;
  const std::size_t row_step = d.row_step;
  const std::size_t column_step = d.column_step;
  // NOLINTNEXTLINE(bugprone-branch-clone): it does not look into loops under a pragma.
  if (is_scalar) {
#pragma omp simd
    for (std::size_t q = 0; q < n; ++q)
      pull_back_scalar<dim>(first[q] * measure[q], t + q, f + q, s);
  } else {
#pragma omp simd
    for (std::size_t q = 0; q < n; ++q)
      pull_back_tensor<dim>(measure[q], {first + q, row_step, column_step}, t + q, f + q, s);
  }
}

/// Multiplies `values` by `weights` in place, and returns them.
DEAL_IETI_VECTORIZED const double *apply_weights(double *values, const double *weights,
                                                 const std::size_t n)
{
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    values[q] *= weights[q];
  return values;
}

/// Refuses a matrix of `size` by `size` arrays, `step` apart, that is not symmetric at some point.
template <int dim>
void require_symmetric_arrays(const char *what, const FormInput<dim> &input, const double *arrays,
                              const unsigned int size, const std::size_t step)
{
  const auto entry = [&](const std::size_t k, const std::size_t l) {
    return arrays + (k * size + l) * step;
  };
  std::vector<double> tolerances(size > 1 ? input.size() : 0);
  for (unsigned int k = 0; k < size; ++k)
    for (std::size_t q = 0; q < tolerances.size(); ++q)
      tolerances[q] += 1e-8 * std::abs(entry(k, k)[q]);
  for (unsigned int k = 0; k < size; ++k)
    for (unsigned int l = 0; l < k; ++l)
      for (std::size_t q = 0; q < tolerances.size(); ++q)
        if (const double a = entry(k, l)[q], b = entry(l, k)[q];
            std::abs(a - b) > tolerances[q] + 1e-8 * std::abs(a))
          refuse("the weak form's ", what, " is not symmetric at (", input.points[q], ") in patch ",
                 input.geometry_patch, ": it has ", a, " opposite ", b,
                 ", and the solver needs a symmetric one");
}

/// Adds the load, and the matrix if there is one.
template <int dim>
void integrate_form(const NURBSPatch<dim> &map, const Patch<dim> &patch, const WeakForm<dim> &form,
                    const Vector<double> *state, const unsigned int n_per_span,
                    Vector<double> &load, PatchMatrix *matrix)
{
  const auto &traits = form.traits;
  const unsigned int n_components = traits.n_components;
  Assert(state == nullptr || state->size() == load.size(), ExcMessage("The state does not fit."));
  FormRequest request;
  request.source = true;
  request.flux = state != nullptr || !traits.flux_vanishes_with_gradient;
  request.derivative = matrix != nullptr;
  request.reaction = matrix != nullptr && traits.has_reaction;

  auto grid = PatchGrid<dim>::on_cells(map, patch, n_per_span, 1);
  std::optional<GridField<dim>> field;
  if (state != nullptr)
    field.emplace(grid, state->begin(), 1, n_components);
  GridIntegrator<dim> load_integrator(grid, 1, n_components);
  std::optional<MatrixIntegrator<dim>> matrix_integrator;
  Arrays pulled_back;
  if (matrix != nullptr) {
    matrix_integrator.emplace(grid, load_integrator.basis(), true, *matrix);
    pulled_back.resize(dim * dim, grid.block_capacity());
  }

  FormOutput<dim> output;
  const auto add_to_matrix = [&](const unsigned int c, const unsigned int e) {
    typename MatrixIntegrator<dim>::Factors factors{};
    if (traits.has_reaction)
      factors[0][0] = apply_weights(output.reaction(c, e), grid.measure(), grid.size());
    if (c == e || !traits.isotropic) {
      pull_back_derivative(grid, traits.isotropic,
                           {traits.isotropic ? output.stiffness() : output.derivative(c, 0, e, 0),
                            n_components * dim * output.step(), output.step()},
                           pulled_back);
      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int b = 0; b < dim; ++b)
          factors[1 + a][1 + b] =
              pulled_back[traits.isotropic && a > b ? b * dim + a : a * dim + b];
    } else if (!traits.has_reaction)
      return;
    matrix_integrator->add_block(factors, c, e);
  };

  while (grid.next_block()) {
    if (field)
      field->update();
    const FormInput<dim> input = form_input(grid, field ? &*field : nullptr);
    form.compute(input, request, output);
    require_symmetry(input, output, n_components);
    for (unsigned int c = 0; c < n_components; ++c) {
      load_integrator.add_values(apply_weights(output.source(c), grid.measure(), grid.size()), c);
      if (request.flux)
        load_integrator.add_gradients(-1, output.flux(c, 0), output.step(), c);
      for (unsigned int e = 0; e < n_components && matrix != nullptr; ++e)
        add_to_matrix(c, e);
    }
  }
  load_integrator.add_to(load.begin());
}
} // namespace

template <int dim>
void require_symmetry(const FormInput<dim> &input, FormOutput<dim> &output,
                      const unsigned int n_components)
{
  if (output.wants().derivative)
    require_symmetric_arrays("derivative", input, output.derivative(0, 0, 0, 0), n_components * dim,
                             output.step());
  if (output.wants().reaction)
    require_symmetric_arrays("reaction", input, output.reaction(), n_components, output.step());
}

template <int dim>
FormSystem assemble_by_sum_factorization(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                         const WeakForm<dim> &form, const Vector<double> *state)
{
  FormSystem system{PatchMatrix(patch.size(), patch.degree(), form.traits.n_components), {}};
  system.load.reinit(system.matrix.m());
  integrate_form(map, patch, form, state, patch.degree() + 1, system.load, &system.matrix);
  return system;
}

template <int dim>
Vector<double> assemble_load(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                             const WeakForm<dim> &form, const Vector<double> *state,
                             const unsigned int n_per_span)
{
  Vector<double> load(patch.n_dofs() * form.traits.n_components);
  integrate_form(map, patch, form, state, n_per_span, load, nullptr);
  return load;
}

template <int dim>
void add_boundary_terms(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                        const WeakForm<dim> &form, const Vector<double> *state,
                        const unsigned int boundary_id, const SideBox<dim> &box,
                        Vector<double> &load, PatchMatrix *matrix)
{
  const unsigned int n_components = form.traits.n_components;
  AssertDimension(load.size(), patch.n_dofs() * n_components);
  std::vector<unsigned int> natural;
  for (unsigned int c = 0; c < n_components; ++c)
    if (!form.is_fixed(boundary_id, c))
      natural.push_back(c);
  if (natural.empty())
    return;

  const auto grid = PatchGrid<dim>::on_box(map, patch, box, patch.degree() + 1);
  std::optional<GridField<dim>> field;
  if (state != nullptr)
    field.emplace(grid, state->begin(), 1, n_components).update();
  std::vector<Tensor<1, dim>> normals(grid.size());
  std::vector<double> weights(grid.size());
  for (unsigned int q = 0; q < grid.size(); ++q) {
    normals[q] = grid.normal(box.side, q);
    weights[q] = grid.surface_measure(box.side / 2, q);
  }
  const BoundaryInput<dim> input(form_input(grid, field ? &*field : nullptr), boundary_id, normals);
  BoundaryOutput output(grid.size(), n_components);
  form.evaluate_boundary(input, output);

  GridIntegrator<dim> load_integrator(grid, 0, n_components);
  for (const unsigned int c : natural)
    load_integrator.add_values(apply_weights(output.flux(c), weights.data(), grid.size()), c);
  load_integrator.add_to(load.begin());
  if (matrix == nullptr || !form.has_boundary_reaction(boundary_id))
    return;

  require_symmetric_arrays<dim>("boundary reaction", input, output.reaction(), n_components,
                                grid.size());
  MatrixIntegrator<dim> matrix_integrator(grid, load_integrator.basis(), false, *matrix);
  // A fixed component keeps its entries, since its values act on the others through them.
  for (unsigned int c = 0; c < n_components; ++c)
    for (unsigned int e = 0; e < n_components; ++e) {
      typename MatrixIntegrator<dim>::Factors factors{};
      factors[0][0] = apply_weights(output.reaction(c, e), weights.data(), grid.size());
      matrix_integrator.add_block(factors, c, e);
    }
}

template void require_symmetry(const FormInput<2> &, FormOutput<2> &, unsigned int);
template FormSystem assemble_by_sum_factorization(const NURBSPatch<2> &, const Patch<2> &,
                                                  const WeakForm<2> &, const Vector<double> *);
template Vector<double> assemble_load(const NURBSPatch<2> &, const Patch<2> &, const WeakForm<2> &,
                                      const Vector<double> *, unsigned int);
template void add_boundary_terms(const NURBSPatch<2> &, const Patch<2> &, const WeakForm<2> &,
                                 const Vector<double> *, unsigned int, const SideBox<2> &,
                                 Vector<double> &, PatchMatrix *);
template void require_symmetry(const FormInput<3> &, FormOutput<3> &, unsigned int);
template FormSystem assemble_by_sum_factorization(const NURBSPatch<3> &, const Patch<3> &,
                                                  const WeakForm<3> &, const Vector<double> *);
template Vector<double> assemble_load(const NURBSPatch<3> &, const Patch<3> &, const WeakForm<3> &,
                                      const Vector<double> *, unsigned int);
template void add_boundary_terms(const NURBSPatch<3> &, const Patch<3> &, const WeakForm<3> &,
                                 const Vector<double> *, unsigned int, const SideBox<3> &,
                                 Vector<double> &, PatchMatrix *);
} // namespace dealieti::internal
