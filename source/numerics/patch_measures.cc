#include "numerics/patch_measures.h"

#include "base/tensor_index.h"
#include "numerics/form_assembly.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dealieti::internal
{
template <int dim>
Tensor<1, dim> parameter_speeds(const PatchLayout<dim> &layout, const unsigned int k,
                                const Point<dim> &parameter)
{
  const Patch<dim> &patch = layout.patches[k];
  const Tensor<2, dim> tangents =
      transpose(layout.map_of(k).derivatives(patch.to_geometry(parameter), 1).jacobian);
  Tensor<1, dim> speeds;
  for (unsigned int d = 0; d < dim; ++d)
    speeds[d] = tangents[d].norm() * patch.extent[d];
  return speeds;
}

template <int dim>
Tensor<1, dim> side_lengths(const PatchLayout<dim> &layout, const PatchBox<dim> &box)
{
  // Three chords in a row, which unlike a derivative do not vanish where a map comes to rest.
  Tensor<1, dim> lengths;
  for (unsigned int d = 0; d < dim; ++d) {
    Point<dim> parameter = (box.lower + box.upper) / 2;
    Point<dim> previous;
    for (unsigned int i = 0; i <= 3 && box.extends(d); ++i) {
      parameter[d] = (box.lower[d] * (3 - i) + box.upper[d] * i) / 3;
      const Point<dim> point = layout.point(box.patch, parameter);
      lengths[d] += i > 0 ? point.distance(previous) : 0;
      previous = point;
    }
  }
  return lengths;
}

template <int dim>
double mesh_size(const PatchLayout<dim> &layout, const unsigned int k)
{
  const unsigned int n = layout.map_of(k).control_points().size() == 1U << dim ? 2 : 3;
  std::vector<Point<dim>> points;
  double diameter = 0;
  for (const auto &at : TensorIndex<dim>::cube(n)) {
    Point<dim> parameter;
    for (unsigned int d = 0; d < dim; ++d)
      parameter[d] = at[d] / (n - 1.);
    points.push_back(layout.point(k, parameter));
    for (const Point<dim> &other : points)
      diameter = std::max(diameter, other.distance_square(points.back()));
  }
  double longest = 0;
  for (const KnotVector &knots : layout.patches[k].knots)
    longest = std::max(longest, knots.longest_span());
  return std::sqrt(diameter) * longest;
}

template <int dim>
double cell_width(const PatchLayout<dim> &layout, const unsigned int k)
{
  const Tensor<1, dim> lengths = side_lengths(layout, whole_patch<dim>(k));
  double narrowest = std::numeric_limits<double>::infinity();
  for (unsigned int d = 0; d < dim; ++d)
    narrowest = std::min(narrowest, lengths[d] * layout.patches[k].knots[d].longest_span());
  return std::max(narrowest, 1e-16 * lengths.norm());
}

template <int dim>
double typical_stiffness(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                         const unsigned int k, const Vector<double> &state)
{
  // Formulas tend to be singular at round numbers.
  Point<dim> parameter;
  for (unsigned int d = 0; d < dim; ++d)
    parameter[d] = 0.4618034 + 0.0271828 * d;
  FormRequest request;
  request.stiffness = true;
  FormOutput<dim> output;
  const Patch<dim> &patch = layout.patches[k];
  if (form.is_linear_on(patch.geometry_patch))
    form.compute({patch.geometry_patch, {layout.point(k, parameter)}}, request, output);
  else {
    GridSamples<dim> samples;
    for (unsigned int d = 0; d < dim; ++d)
      samples[d] = Samples::single(parameter[d], parameter[d]);
    const PatchGrid<dim> grid(layout.map_of(k), patch, samples, 1, PatchGrid<dim>::one_block);
    GridField<dim> u(grid, state.begin(), 1, form.traits.n_components);
    u.update();
    form.compute(form_input(grid, &u), request, output);
  }
  return output.stiffness()[0];
}

template Tensor<1, 2> parameter_speeds(const PatchLayout<2> &, unsigned int, const Point<2> &);
template Tensor<1, 3> parameter_speeds(const PatchLayout<3> &, unsigned int, const Point<3> &);
template Tensor<1, 2> side_lengths(const PatchLayout<2> &, const PatchBox<2> &);
template Tensor<1, 3> side_lengths(const PatchLayout<3> &, const PatchBox<3> &);
template double mesh_size(const PatchLayout<2> &, unsigned int);
template double mesh_size(const PatchLayout<3> &, unsigned int);
template double cell_width(const PatchLayout<2> &, unsigned int);
template double cell_width(const PatchLayout<3> &, unsigned int);
template double typical_stiffness(const PatchLayout<2> &, const WeakForm<2> &, unsigned int,
                                  const Vector<double> &);
template double typical_stiffness(const PatchLayout<3> &, const WeakForm<3> &, unsigned int,
                                  const Vector<double> &);
} // namespace dealieti::internal
