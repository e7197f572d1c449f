#pragma once

#include "base/tensor_index.h"
#include "fe/patch_grid.h"

#include <deal.IETI/numerics/derived_field.h>

#include <deal.II/lac/vector.h>

#include <array>
#include <vector>

namespace dealieti::internal
{
/// A function and its derived fields on a grid in one patch, for drawing. The first direction is
/// fastest. Where the map is singular, ∇u is extrapolated from inside.
template <int dim>
struct PatchSamples
{
  PatchSamples() = default;

  /// Only the points.
  PatchSamples(const NURBSPatch<dim> &map, const Patch<dim> &patch, GridSamples<dim> samples);

  /// `solution` holds the coefficients of the patch's B-splines, one component after the other.
  PatchSamples(const NURBSPatch<dim> &map, const Patch<dim> &patch, GridSamples<dim> samples,
               const Vector<double> &solution, const std::vector<DerivedField<dim>> &derived);

  TensorIndex<dim> index() const;

  GridSamples<dim> parameters;
  std::vector<Point<dim>> points;
  /// u and then the derived fields, each as DerivedField::evaluate writes it.
  std::vector<std::vector<double>> fields;
};

/// About `n_steps` steps from 0 to 1, and at least one in each span. A knot at which the gradient
/// may jump is there twice, once for each side.
Samples sample_spans(const KnotVector &knots, double n_steps);

/// The same with a given number of even steps in each span.
Samples sample_spans(const KnotVector &knots, const std::vector<unsigned int> &steps_by_span);

/// How sample_spans() shares `n_steps` among the spans.
std::vector<unsigned int> share_steps(const KnotVector &knots, double n_steps);

/// Throws ExcInvalidInput unless each field has a name of its own, components and a function.
template <int dim>
void check_fields(const std::vector<DerivedField<dim>> &fields);

/// The determinant of the Jacobian, by the patch's own parameters, at a point that is not special.
template <int dim>
double typical_jacobian(const NURBSPatch<dim> &map, const Patch<dim> &patch);
} // namespace dealieti::internal
