#include "numerics/form_checks.h"

#include "lac/cholesky.h"
#include "numerics/boundary_samples.h"
#include "numerics/function_roles.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// A form at one point, as a map from the state to what it gives. Both have the `dim` + 1 entries
/// of one component after another: (u_c, ∇u_c), and (-s_c, F_c) or on a boundary (-g_c, 0).
template <int dim>
class PointProbe
{
public:
  using Values = std::vector<double>;

  PointProbe(const WeakForm<dim> &form, const FormInput<dim> &input, const unsigned int q)
      : form(form), n(form.traits.n_components),
        geometry_patch(input.geometry_patch), points{input.points[q]}
  {
    for (unsigned int c = 0; c < n; ++c)
      for (unsigned int i = 0; i <= dim; ++i)
        state.push_back((i == 0 ? input.value(c) : input.gradient(c, i - 1))[q]);
  }

  void move_to_boundary(const unsigned int id, const Tensor<1, dim> &normal)
  {
    boundary_id = id;
    normals = {normal};
  }

  static bool is_value(const unsigned int entry) { return entry % (dim + 1) == 0; }

  /// What the form gives after `step` is added to one entry of the state.
  Values response(const unsigned int entry = 0, const double step = 0) const
  {
    Values moved = state;
    moved[entry] += step;
    return evaluate(moved, nullptr);
  }

  /// The derivative of response() that the form claims.
  DenseMatrix derivative() const
  {
    DenseMatrix matrix(state.size(), state.size());
    evaluate(state, &matrix);
    return matrix;
  }

  /// The largest entry of the state among those of the same kind as `entry`.
  double size_of_kind(const unsigned int entry) const
  {
    double size = 0;
    for (unsigned int i = 0; i < state.size(); ++i)
      size = std::max(size, is_value(i) == is_value(entry) ? std::abs(state[i]) : 0);
    return size;
  }

  std::string place() const
  {
    return concatenate("at ", in_brackets(points[0]), " in patch ", geometry_patch);
  }

  /// As in `F_0,1` and `∂u_0/∂x_1`.
  std::string name_of_response(const unsigned int entry) const
  {
    const unsigned int c = entry / (dim + 1);
    return is_value(entry) ? concatenate(boundary_id ? "-g_" : "-s_", c)
                           : concatenate("F_", c, ",", entry % (dim + 1) - 1);
  }

  static std::string name_of_state(const unsigned int entry)
  {
    const unsigned int c = entry / (dim + 1);
    return is_value(entry) ? concatenate("u_", c)
                           : concatenate("∂u_", c, "/∂x_", entry % (dim + 1) - 1);
  }

  Values state;
  std::optional<unsigned int> boundary_id;

private:
  Values evaluate(const Values &at, DenseMatrix *matrix) const
  {
    const FormInput<dim> input(geometry_patch, points, at.data(), 1, dim + 1);
    Values result(at.size());
    if (boundary_id) {
      BoundaryOutput output(1, n);
      form.evaluate_boundary({input, *boundary_id, normals}, output);
      const std::vector<unsigned int> free = components_where(form, *boundary_id, false);
      for (const unsigned int c : free) {
        result[c * (dim + 1)] = -*output.flux(c);
        for (const unsigned int e : free)
          if (matrix != nullptr && form.has_boundary_reaction(*boundary_id))
            (*matrix)(c * (dim + 1), e * (dim + 1)) = *output.reaction(c, e);
      }
      return result;
    }
    const bool wants_matrix = matrix != nullptr;
    FormOutput<dim> output;
    form.compute(input, {true, wants_matrix, false, true, wants_matrix && form.traits.has_reaction},
                 output);
    for (unsigned int a = 0; a < at.size(); ++a) {
      const unsigned int c = a / (dim + 1);
      const unsigned int i = a % (dim + 1) - 1;
      result[a] = is_value(a) ? -*output.source(c) : *output.flux(c, i);
      for (unsigned int b = 0; b < at.size() && wants_matrix; ++b)
        if (is_value(a) && is_value(b) && form.traits.has_reaction)
          (*matrix)(a, b) = *output.reaction(c, b / (dim + 1));
        else if (!is_value(a) && !is_value(b))
          (*matrix)(a, b) = !form.traits.isotropic
                                ? *output.derivative(c, i, b / (dim + 1), b % (dim + 1) - 1)
                            : a == b ? *output.stiffness()
                                     : 0;
    }
    return result;
  }

  const WeakForm<dim> &form;
  unsigned int n;
  unsigned int geometry_patch;
  std::vector<Point<dim>> points;
  std::vector<Tensor<1, dim>> normals;
};

/// Calls `work` with a PointProbe at points inside patch k and on its natural boundaries.
template <int dim, typename Work>
void probe_patch(const PatchLayout<dim> &layout, const unsigned int k, const WeakForm<dim> &form,
                 const Vector<double> *state, const Search search, const Work &work)
{
  const Patch<dim> &patch = layout.patches[k];
  const auto visit = [&](const PatchGrid<dim> &grid, const Facet<dim> *facet) {
    std::optional<GridField<dim>> u;
    if (state != nullptr)
      u.emplace(grid, state->begin(), 1, form.traits.n_components).update();
    const FormInput<dim> input = form_input(grid, u ? &*u : nullptr);
    for (unsigned int q = 0; q < grid.size(); ++q) {
      PointProbe<dim> probe(form, input, q);
      if (facet != nullptr)
        probe.move_to_boundary(facet->partner, grid.normal(facet->side, q));
      work(probe);
    }
  };
  // Formulas tend to be singular at round numbers.
  GridSamples<dim> samples;
  for (unsigned int d = 0; d < dim; ++d)
    samples[d] = search == Search::thorough ? Samples::gauss(patch.knots[d], 2)
                 : d == 0 ? Samples{{0.2618034, 0.7236068}, {1., 1.}, {0.2618034, 0.7236068}}
                          : Samples::single(0.4618034 + 0.0271828 * d, 0.4618034 + 0.0271828 * d);
  visit(PatchGrid<dim>(layout.map_of(k), patch, samples, 1, PatchGrid<dim>::one_block), nullptr);
  for_boundary_facets(layout, k, [&](const Facet<dim> &facet) {
    if (components_where(form, facet.partner, false).empty())
      return;
    GridSamples<dim> on_facet;
    for (unsigned int d = 0; d < dim; ++d)
      on_facet[d] = samples[d].mapped(facet.lower[d], facet.upper[d]);
    visit(PatchGrid<dim>::on_side(layout.map_of(k), patch, facet.side, on_facet), &facet);
  });
}

/// Compares one column of the derivative with differences. With `is_affine`, any step is exact.
template <int dim>
void compare_column(const PointProbe<dim> &probe, const DenseMatrix &claimed, const unsigned int b,
                    const bool is_affine)
{
  const double step = is_affine ? 1 : 1e-5 * probe.size_of_kind(b);
  if (step == 0)
    return;
  const std::vector<double> here = probe.response();
  const std::vector<double> ahead = probe.response(b, step);
  const std::vector<double> behind = probe.response(b, is_affine ? -2 * step : -step);
  for (unsigned int a = 0; a < here.size(); ++a) {
    const bool is_mixed = probe.is_value(a) != probe.is_value(b);
    // Newton's method takes what its matrix leaves out by fixed-point steps.
    if (!is_affine && (is_mixed || (probe.is_value(a) && claimed(a, a) == 0)))
      continue;
    double scale = 0;
    double rounding = 0;
    for (unsigned int i = 0; i < here.size(); ++i)
      if (probe.is_value(i) == probe.is_value(a)) {
        scale = std::max(scale, is_mixed ? 0 : std::abs(claimed(i, i)));
        rounding = std::max(rounding, 1e-13 * (std::abs(here[i]) + std::abs(ahead[i])) / step);
      }
    const double forward = (ahead[a] - here[a]) / step;
    const double backward = (here[a] - behind[a]) / (is_affine ? 2 * step : step);
    const double slack = (is_affine ? 1e-8 : 1e-3) * scale + rounding;
    const auto by = [&] { return probe.name_of_response(a) + " by " + probe.name_of_state(b); };
    if (is_affine && std::abs(forward - backward) > slack)
      refuse_option("form", "the weak form says that it is linear, but the derivative of ", by(),
                    " varies ", probe.place(), "; leave traits.linear false");
    // A kink within the step allows any value between the two sides.
    if (!(std::abs(claimed(a, b) - (forward + backward) / 2) >
          slack + std::abs(forward - backward)))
      continue;
    if (is_mixed)
      refuse_option(
          "form",
          "the weak form is not symmetric, as the solver needs it to be: the "
          "derivative of ",
          by(), " is ", forward, " ", probe.place(),
          ". A weak term of this kind can be taken by fixed-point steps, with traits.linear false");
    refuse_option("form", "the weak form has a wrong ",
                  probe.is_value(a) ? "reaction" : "derivative", " ", probe.place(), ": it gives ",
                  claimed(a, b), " for that of ", by(), ", but differences give ",
                  (forward + backward) / 2);
  }
}

template <int dim>
void compare_derivatives(const PointProbe<dim> &probe, const bool is_affine)
{
  const DenseMatrix claimed = probe.derivative();
  for (unsigned int b = 0; b < probe.state.size(); ++b)
    compare_column(probe, claimed, b, is_affine);
}

/// Whether the block of the values, or that of the gradients, has no negative eigenvalue.
template <int dim>
bool is_semidefinite(const DenseMatrix &derivative, const bool of_values)
{
  std::vector<unsigned int> entries;
  for (unsigned int a = 0; a < derivative.n_rows(); ++a)
    if (PointProbe<dim>::is_value(a) == of_values)
      entries.push_back(a);
  DenseMatrix block = derivative.submatrix(entries);
  const unsigned int n = entries.size();
  double size = 0;
  for (unsigned int j = 0; j < n; ++j)
    for (unsigned int i = 0; i < n; ++i)
      size = std::max(size, std::abs(block(i, j)));
  for (unsigned int i = 0; i < n; ++i)
    block(i, i) += 1e-10 * size;
  return size == 0 || factor_columns(block);
}
} // namespace

template <int dim>
void check_linearity(const PatchLayout<dim> &layout, const WeakForm<dim> &form)
{
  const unsigned int stride = layout.geometry->n_patches() / 200 + 1;
  layout.for_owned_patches([&](const unsigned int k) {
    const Patch<dim> &patch = layout.patches[k];
    if (form.traits.linear && patch.lower == Point<dim>() && patch.geometry_patch % stride == 0)
      probe_patch(layout, k, form, nullptr, Search::quick,
                  [](const PointProbe<dim> &probe) { compare_derivatives(probe, true); });
  });
}

template <int dim>
void check_derivatives(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                       const OwnedVectors *state)
{
  space.layout().for_owned_patches([&](const unsigned int k) {
    const bool is_affine = form.is_linear_on(space.patch(k).geometry_patch);
    probe_patch(space.layout(), k, form, is_affine || state == nullptr ? nullptr : &(*state)[k],
                Search::quick,
                [&](const PointProbe<dim> &probe) { compare_derivatives(probe, is_affine); });
  });
}

template <int dim>
std::optional<std::string> find_indefinite_point(const MultiPatchSpace<dim> &space,
                                                 const WeakForm<dim> &form,
                                                 const OwnedVectors *state, const Search search)
{
  const auto check = [](const PointProbe<dim> &probe) {
    const DenseMatrix derivative = probe.derivative();
    if (!is_semidefinite<dim>(derivative, false))
      fail("its derivative has a negative eigenvalue ", probe.place());
    if (!is_semidefinite<dim>(derivative, true))
      fail(probe.boundary_id ? "its boundary reaction" : "its reaction", " is negative ",
           probe.place());
  };
  try {
    space.layout().for_owned_patches([&](const unsigned int k) {
      probe_patch(space.layout(), k, form, state != nullptr ? &(*state)[k] : nullptr, search,
                  check);
    });
  } catch (const ExcComputationFailed &finding) {
    return finding.what();
  }
  return std::nullopt;
}

template void check_linearity(const PatchLayout<2> &, const WeakForm<2> &);
template void check_linearity(const PatchLayout<3> &, const WeakForm<3> &);
template void check_derivatives(const MultiPatchSpace<2> &, const WeakForm<2> &,
                                const OwnedVectors *);
template void check_derivatives(const MultiPatchSpace<3> &, const WeakForm<3> &,
                                const OwnedVectors *);
template std::optional<std::string> find_indefinite_point(const MultiPatchSpace<2> &,
                                                          const WeakForm<2> &, const OwnedVectors *,
                                                          Search);
template std::optional<std::string> find_indefinite_point(const MultiPatchSpace<3> &,
                                                          const WeakForm<3> &, const OwnedVectors *,
                                                          Search);
} // namespace dealieti::internal
