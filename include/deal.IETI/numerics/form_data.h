#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <vector>

namespace dealieti
{
/// A batch of points at which a WeakForm is evaluated, with the state u there. Each quantity is an
/// array with one entry for each point, as in `input.gradient(c, i)[q]`.
template <int dim>
class FormInput
{
public:
  /// Points with u = 0. They must outlive this object.
  FormInput(const unsigned int geometry_patch, const std::vector<Point<dim>> &points)
      : geometry_patch(geometry_patch), points(points), zeros(points.size())
  {
  }

  /// Points with a state, which is not copied. The array of u_c starts at
  /// `state + c * component_step`, and those of its `dim` derivatives follow, each `step` further.
  FormInput(const unsigned int geometry_patch, const std::vector<Point<dim>> &points,
            const double *state, const std::size_t step, const std::size_t component_step)
      : geometry_patch(geometry_patch), points(points), state(state), step(step),
        component_step(component_step)
  {
  }

  /// The state of `other` at as many other points.
  FormInput(const FormInput &other, const std::vector<Point<dim>> &points)
      : geometry_patch(other.geometry_patch), points(points), state(other.state), step(other.step),
        component_step(other.component_step), zeros(other.zeros)
  {
    AssertDimension(points.size(), other.size());
  }

  /// The number of points.
  unsigned int size() const { return points.size(); }

  /// If not, u and its gradient are zero.
  bool has_state() const { return state != nullptr; }

  /// The array of u_c.
  const double *value(const unsigned int c = 0) const
  {
    return has_state() ? state + c * component_step : zeros.data();
  }

  /// The array of ∂u_c/∂x_i.
  const double *gradient(const unsigned int c, const unsigned int i) const
  {
    AssertIndexRange(i, dim);
    return value(c) + (1 + i) * step;
  }

  /// ∇u_c at point q.
  Tensor<1, dim> gradient_at(const unsigned int q, const unsigned int c = 0) const
  {
    Tensor<1, dim> result;
    for (unsigned int i = 0; i < dim; ++i)
      result[i] = gradient(c, i)[q];
    return result;
  }

  /// For `dim` components, ∇u at point q. Entry [c][i] is ∂u_c/∂x_i.
  Tensor<2, dim> vector_gradient_at(const unsigned int q) const
  {
    Tensor<2, dim> result;
    for (unsigned int c = 0; c < dim; ++c)
      result[c] = gradient_at(q, c);
    return result;
  }

  /// The number, in the Geometry, of the patch that holds the points.
  const unsigned int geometry_patch;
  /// The points.
  const std::vector<Point<dim>> &points;

private:
  const double *state = nullptr;
  std::size_t step = 0;
  std::size_t component_step = 0;
  std::vector<double> zeros;
};

/// The quantities that a caller wants of a WeakForm.
struct FormRequest
{
  /// F.
  bool flux = false;
  /// ∂F/∂∇u. Of an isotropic form, the stiffness is wanted in its place.
  bool derivative = false;
  /// The size of ∂F/∂∇u.
  bool stiffness = false;
  /// s.
  bool source = false;
  /// -∂s/∂u.
  bool reaction = false;
};

/// What a WeakForm gives for a batch of points. Each quantity is an array with one entry for each
/// point, as in `output.flux(c, i)[q] = 1`. A form may also fill those that are not wanted.
template <int dim>
class FormOutput
{
public:
  /// Makes room for `n_points` points, and sets what is wanted to zero.
  void reinit(unsigned int n_points, unsigned int n_components, bool isotropic,
              const FormRequest &request);

  /// The quantities that have to be filled.
  const FormRequest &wants() const { return wanted; }

  /// The array of F_ci.
  double *flux(const unsigned int c, const unsigned int i) { return array(1 + pair(c, i)); }

  /// The array of ∂F_ci/∂(∂u_e/∂x_j). An isotropic form has none.
  double *derivative(const unsigned int c, const unsigned int i, const unsigned int e,
                     const unsigned int j)
  {
    return array(1 + n * (dim + 1 + n) + pair(c, i) * n * dim + pair(e, j));
  }

  /// The array of the size of ∂F/∂∇u, which weights the estimator: ν in diffusion, 2μ in
  /// elasticity. Of an isotropic form it is the derivative itself. Others may leave it zero.
  double *stiffness() { return array(0); }

  /// The array of s_c.
  double *source(const unsigned int c = 0) { return array(1 + n * dim + c); }

  /// The array of -∂s_c/∂u_e, which is r in -Δu + r u = f.
  double *reaction(const unsigned int c = 0, const unsigned int e = 0)
  {
    return array(1 + n * (dim + 1 + c) + e);
  }

  /// Sets F_c at point q.
  void set_flux(const unsigned int q, const Tensor<1, dim> &values, const unsigned int c = 0)
  {
    for (unsigned int i = 0; i < dim; ++i)
      flux(c, i)[q] = values[i];
  }

  /// For `dim` components, sets F at point q. Entry [c][i] is F_ci.
  void set_flux(const unsigned int q, const Tensor<2, dim> &values)
  {
    for (unsigned int c = 0; c < dim; ++c)
      set_flux(q, values[c], c);
  }

  /// Sets ∂F_c/∂∇u_e at point q.
  void set_derivative(const unsigned int q, const Tensor<2, dim> &values, const unsigned int c = 0,
                      const unsigned int e = 0)
  {
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = 0; j < dim; ++j)
        derivative(c, i, e, j)[q] = values[i][j];
  }

  /// For `dim` components, sets ∂F/∂∇u at point q, with the indices of derivative().
  void set_derivative(const unsigned int q, const Tensor<4, dim> &values)
  {
    for (unsigned int k = 0; k < dim * dim; ++k)
      for (unsigned int l = 0; l < dim * dim; ++l)
        derivative(k / dim, k % dim, l / dim, l % dim)[q] =
            values[k / dim][k % dim][l / dim][l % dim];
  }

  /// How far apart the arrays of F_ci and F_c(i+1) are, and likewise for the last index of the
  /// others.
  std::size_t step() const { return length; }

private:
  unsigned int pair(const unsigned int c, const unsigned int i) const
  {
    AssertIndexRange(c, n);
    AssertIndexRange(i, dim);
    return c * dim + i;
  }

  double *array(const unsigned int number)
  {
    AssertIndexRange(number, n_arrays);
    return numbers.data() + number * length;
  }

  FormRequest wanted;
  unsigned int n = 0;
  unsigned int n_arrays = 0;
  std::size_t length = 0;
  std::vector<double> numbers;
};

/// A batch of points on one boundary, for WeakForm::evaluate_boundary().
template <int dim>
struct BoundaryInput : FormInput<dim>
{
  /// The normals must outlive this object.
  BoundaryInput(const FormInput<dim> &input, const unsigned int boundary_id,
                const std::vector<Tensor<1, dim>> &normals)
      : FormInput<dim>(input), boundary_id(boundary_id), normals(normals)
  {
  }

  /// The boundary that holds the points.
  const unsigned int boundary_id;
  /// The outward unit normal at each point.
  const std::vector<Tensor<1, dim>> &normals;
};

/// What WeakForm::evaluate_boundary() gives, as in `output.flux(c)[q] = 1`.
class BoundaryOutput
{
public:
  /// Zeros for `n_points` points.
  BoundaryOutput(const unsigned int n_points, const unsigned int n_components)
      : n(n_components), length(n_points), numbers(length * n * (n + 1))
  {
  }

  /// The array of g_c.
  double *flux(const unsigned int c = 0)
  {
    AssertIndexRange(c, n);
    return numbers.data() + c * length;
  }

  /// The array of -∂g_c/∂u_e, which is α in ∂u/∂n + α u = h. It counts only where
  /// WeakForm::has_boundary_reaction() holds.
  double *reaction(const unsigned int c = 0, const unsigned int e = 0)
  {
    AssertIndexRange(c, n);
    AssertIndexRange(e, n);
    return numbers.data() + (n + c * n + e) * length;
  }

private:
  unsigned int n;
  std::size_t length;
  std::vector<double> numbers;
};
} // namespace dealieti
