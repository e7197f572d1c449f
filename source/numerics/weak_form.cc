#include <deal.IETI/numerics/weak_form.h>

#include <algorithm>
#include <array>

namespace dealieti
{
template <int dim>
void FormOutput<dim>::reinit(const unsigned int n_points, const unsigned int n_components,
                             const bool isotropic, const FormRequest &request)
{
  wanted = request;
  wanted.stiffness = request.stiffness || (isotropic && request.derivative);
  wanted.derivative = request.derivative && !isotropic;
  n = n_components;
  n_arrays = 1 + n * (dim + 1 + n) + (isotropic ? 0 : n * dim * n * dim);
  length = n_points;
  if (numbers.size() < n_arrays * length) {
    numbers.assign(n_arrays * length, 0.);
    return;
  }
  std::fill_n(stiffness(), wanted.stiffness ? length : 0, 0.);
  std::fill_n(flux(0, 0), wanted.flux ? n * dim * length : 0, 0.);
  std::fill_n(source(), wanted.source ? n * length : 0, 0.);
  std::fill_n(reaction(), wanted.reaction ? n * n * length : 0, 0.);
  if (wanted.derivative)
    std::fill_n(derivative(0, 0, 0, 0), n * dim * n * dim * length, 0.);
}

template <int dim>
bool WeakForm<dim>::is_fixed(const unsigned int boundary_id, unsigned int /*component*/) const
{
  for (const RingCoupling &ring : rings)
    for (const auto *ids : {&ring.inner_boundaries, &ring.outer_boundaries})
      if (std::find(ids->begin(), ids->end(), boundary_id) != ids->end())
        return false;
  return true;
}

template <int dim>
void WeakForm<dim>::fixed_values(unsigned int, unsigned int, unsigned int,
                                 const std::vector<Point<dim>> &, std::vector<double> &) const
{
}

template <int dim>
void WeakForm<dim>::evaluate_boundary(const BoundaryInput<dim> &, BoundaryOutput &) const
{
}

template <int dim>
bool WeakForm<dim>::has_boundary_reaction(unsigned int) const
{
  return false;
}

template <int dim>
bool WeakForm<dim>::is_linear_on(unsigned int) const
{
  return traits.linear;
}

template <int dim>
void WeakForm<dim>::energy_density(const FormInput<dim> &, std::vector<double> &) const
{
}

template <int dim>
void WeakForm<dim>::explicit_divergence(const FormInput<dim> &input, const double step,
                                        std::vector<double> &result) const
{
  Assert(step > 0, ExcMessage("The step must be positive."));
  const std::size_t n = input.size();
  const unsigned int n_components = traits.n_components;
  result.assign(n_components * n, 0.);
  std::vector<double> state(n_components * (dim + 1) * n);
  for (unsigned int c = 0; c < n_components; ++c)
    for (unsigned int i = 0; i < dim; ++i)
      std::copy_n(input.gradient(c, i), n, state.data() + (c * (dim + 1) + 1 + i) * n);

  FormRequest request;
  request.flux = true;
  std::array<FormOutput<dim>, 2> outputs;
  std::array<std::vector<Point<dim>>, 2> moved;
  for (unsigned int i = 0; i < dim; ++i) {
    for (unsigned int ahead = 0; ahead < 2; ++ahead) {
      moved[ahead] = input.points;
      for (std::size_t q = 0; q < n; ++q) {
        moved[ahead][q][i] += ahead == 1 ? step : -step;
        for (unsigned int c = 0; c < n_components; ++c)
          state[c * (dim + 1) * n + q] =
              input.value(c)[q] +
              (moved[ahead][q][i] - input.points[q][i]) * input.gradient(c, i)[q];
      }
      compute({input.geometry_patch, moved[ahead], state.data(), n, (dim + 1) * n}, request,
              outputs[ahead]);
    }
    // Far from the origin, rounding changes the step.
    for (std::size_t q = 0; q < n; ++q)
      if (const double distance = moved[1][q][i] - moved[0][q][i]; distance > 0)
        for (unsigned int c = 0; c < n_components; ++c)
          result[c * n + q] += (outputs[1].flux(c, i)[q] - outputs[0].flux(c, i)[q]) / distance;
  }
}

template <int dim>
void WeakForm<dim>::compute(const FormInput<dim> &input, const FormRequest &request,
                            FormOutput<dim> &output) const
{
  const unsigned int n = input.size();
  output.reinit(n, traits.n_components, traits.isotropic, request);
  evaluate(input, output);
  if (traits.isotropic || !request.stiffness ||
      std::any_of(output.stiffness(), output.stiffness() + n, [](double s) { return s != 0; }))
    return;
  if (!request.derivative) {
    FormRequest with_derivative = request;
    with_derivative.derivative = true;
    return compute(input, with_derivative, output);
  }
  for (unsigned int c = 0; c < traits.n_components; ++c)
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int q = 0; q < n; ++q)
        output.stiffness()[q] += output.derivative(c, i, c, i)[q] / (dim * traits.n_components);
}

template class FormOutput<2>;
template class FormOutput<3>;
template class WeakForm<2>;
template class WeakForm<3>;
} // namespace dealieti
