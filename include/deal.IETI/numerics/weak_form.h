#pragma once

#include <deal.IETI/fe/ring_coupling.h>
#include <deal.IETI/grid/patch_corner.h>
#include <deal.IETI/grid/side_interval.h>
#include <deal.IETI/numerics/form_data.h>

#include <utility>
#include <vector>

namespace dealieti
{
/// An equation -div F(x, ∇u) = s(x, u) for a function u with n components, and its boundary
/// conditions. Assembly, Newton's method and the estimator need no more than this. In weak form,
///
///     ∫ F : ∇v = ∫ s · v + ∫_boundary g · v.
///
/// The minimal surface equation, with u = 0 on the boundary and a unit load, is
///
///     struct Membrane : WeakForm<2>
///     {
///       void evaluate(const FormInput<2> &in, FormOutput<2> &out) const override
///       {
///         const Tensor<2, 2> identity = unit_symmetric_tensor<2>();
///         for (unsigned int q = 0; q < in.size(); ++q) {
///           const Tensor<1, 2> g = in.gradient_at(q);
///           const double a = 1 / std::sqrt(1 + g * g);
///           out.set_flux(q, a * g);
///           out.set_derivative(q, a * identity - a * a * a * outer_product(g, g));
///           out.source()[q] = 1;
///         }
///       }
///     };
///
/// The derivatives must be symmetric. F may also depend on u. The matrix leaves that dependence
/// out, which turns Newton's steps into fixed-point steps.
///
/// On a patch with m B-splines, component c of B-spline i is unknown c m + i. All members are
/// called from several threads at a time.
template <int dim>
class WeakForm
{
public:
  /// What is known of the equation beforehand. The defaults suit any equation whose source does
  /// not depend on u.
  struct Traits
  {
    /// The number of components of u.
    unsigned int n_components = 1;
    /// F, s and g are affine in u and ∇u, so that one linear solve gives the solution.
    bool linear = false;
    /// ∂F/∂∇u is FormOutput::stiffness() times the identity, and FormOutput::derivative() is
    /// unused.
    bool isotropic = false;
    /// s depends on u, and FormOutput::reaction() is filled.
    bool has_reaction = false;
    /// F = 0 where ∇u = 0.
    bool flux_vanishes_with_gradient = false;
    /// Adding a constant to a component of u changes neither F nor s. A reaction overrules this.
    bool constants_in_kernel = true;
    /// The planar domain is the section of a body that turns about the y axis, and F, s and g hold
    /// the factor 2πx. Errors, means and integrals of u are then taken over that body too.
    bool revolved = false;
  };

  /// An equation for `n_components` components.
  explicit WeakForm(const unsigned int n_components = 1) { traits.n_components = n_components; }

  virtual ~WeakForm() = default;

  /// Fills at least what `output` wants. Those arrays arrive as zeros.
  virtual void evaluate(const FormInput<dim> &input, FormOutput<dim> &output) const = 0;

  /// Whether a component is given on a boundary. By default all are, except on the `rings`.
  virtual bool is_fixed(unsigned int boundary_id, unsigned int component) const;

  /// The values of a fixed component at points of a boundary that lie on a patch of the geometry.
  /// `values` arrives as one zero for each point, and by default stays so.
  virtual void fixed_values(unsigned int boundary_id, unsigned int geometry_patch,
                            unsigned int component, const std::vector<Point<dim>> &points,
                            std::vector<double> &values) const;

  /// Fills g = F n for the components that are not fixed. `output` arrives as zeros, and by default
  /// stays so.
  virtual void evaluate_boundary(const BoundaryInput<dim> &input, BoundaryOutput &output) const;

  /// Whether g depends on u on a boundary, as in a Robin condition. By default it does nowhere.
  virtual bool has_boundary_reaction(unsigned int boundary_id) const;

  /// For the estimator, Σ_i ∂F_ci/∂x_i with ∇u held fixed, at entry c `input.size()` + q of
  /// `result`. By default it comes from central differences with the length `step`, over which u
  /// follows its gradient.
  virtual void explicit_divergence(const FormInput<dim> &input, double step,
                                   std::vector<double> &result) const;

  /// Whether the equation and its boundary conditions are linear on a patch of the geometry.
  /// Newton's method factors such a patch only once. By default `traits.linear` decides.
  virtual bool is_linear_on(unsigned int geometry_patch) const;

  /// The integrand of the squared energy norm. `result` arrives empty. If it stays so, the
  /// integrand is (F(∇u) - F(0)) : ∇u - u · (∂s/∂u) u, whose integral is a(u, u) for a linear form.
  virtual void energy_density(const FormInput<dim> &input, std::vector<double> &result) const;

  /// Prepares `output`, and calls evaluate(). If the stiffness is wanted of a form that is not
  /// isotropic and leaves it zero, it becomes the mean of the derivative's diagonal.
  void compute(const FormInput<dim> &input, const FormRequest &request,
               FormOutput<dim> &output) const;

  /// A derived class sets these in its constructor.
  Traits traits;
  /// Rings that join boundaries, on which is_fixed() must be false. They may be changed between
  /// solves, and the patches then keep their factors.
  std::vector<RingCoupling> rings;
  /// Loads at corners of patches. The energy of their solution is infinite.
  std::vector<std::pair<PatchCorner, double>> point_loads;
  /// Values of u at corners of patches. Where nothing else holds u, one settles its constant.
  std::vector<std::pair<PatchCorner, double>> point_values;
  /// Whole sides inside the domain that carry a load g, which is the jump of F n. The members on
  /// boundaries are called for them with the ids that follow the geometry's last.
  std::vector<SideInterval> inner_sides;
};
} // namespace dealieti
