#include "base/communication.h"
#include "fe/grid_field.h"
#include "grid/point_locator.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
namespace
{
using namespace internal;

template <int dim>
PointValue<dim> evaluate_in_patch(const PatchLayout<dim> &layout, const unsigned int k,
                                  const double *coefficients, const Point<dim> &parameter)
{
  GridSamples<dim> samples;
  for (unsigned int d = 0; d < dim; ++d)
    samples[d] = Samples::single(parameter[d], std::clamp(parameter[d], 1e-9, 1 - 1e-9));
  const PatchGrid<dim> grid(layout.map_of(k), layout.patches[k], std::move(samples), 1,
                            PatchGrid<dim>::one_block);
  GridField<dim> field(grid, coefficients, 1);
  field.update();
  return {field.values()[0], field.gradient_at(0), k};
}

/// Where the map is all but singular, as on a collapsed side, the gradient is that close by.
template <int dim>
PointValue<dim> value_or_limit(const PatchLayout<dim> &layout, const unsigned int k,
                               const double *coefficients, const Point<dim> &parameter)
{
  const auto jacobian = [&](const Point<dim> &at) {
    return std::abs(
        determinant(layout.map_of(k).derivatives(layout.patches[k].to_geometry(at), 1).jacobian));
  };
  const Point<dim> middle = SideBox<dim>::whole(0).upper / 2;
  PointValue<dim> result = evaluate_in_patch(layout, k, coefficients, parameter);
  if (jacobian(parameter) < 1e-7 * jacobian(middle))
    result.gradient =
        evaluate_in_patch(layout, k, coefficients, parameter + 1e-5 * (middle - parameter))
            .gradient;
  return result;
}
} // namespace

template <int dim>
std::vector<std::optional<PointValue<dim>>>
evaluate_at_points(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                   const std::vector<Point<dim>> &points, const unsigned int component)
{
  space.check_sizes(solution);
  const PatchLayout<dim> &layout = space.layout();
  const unsigned int rank = this_rank(space.communicator());
  constexpr std::size_t per_point = 1 + dim;
  std::vector<std::optional<PointValue<dim>>> results;
  std::vector<double> numbers;
  const auto n_points = static_cast<double>(points.size());
  const bool differs =
      n_points * n_ranks(space.communicator()) != sum_over_ranks(n_points, space.communicator());
  collectively(space.communicator(), [&] {
    if (differs)
      refuse("the ranks ask for values at different numbers of points; all must pass the same");
    results.resize(points.size());
    numbers.resize(per_point * points.size());
    const PointLocator<dim> &locator = PointLocator<dim>::of(layout);
    WorkList(points.size()).run([&](const std::size_t i) {
      const auto place = locator.locate(layout, points[i]);
      if (!place)
        return;
      const auto &[k, parameter] = *place;
      results[i] = {0, {}, k};
      if (layout.owners[k] != rank)
        return;
      const std::size_t first = std::size_t{component} * space.patch(k).n_dofs();
      if (first >= solution[k].size())
        refuse("the space has no component ", component);
      const PointValue<dim> found =
          value_or_limit(layout, k, solution[k].begin() + first, parameter);
      numbers[per_point * i] = found.value;
      for (unsigned int d = 0; d < dim; ++d)
        numbers[per_point * i + 1 + d] = found.gradient[d];
    });
  });
  sum_over_ranks(numbers, space.communicator());
  for (std::size_t i = 0; i < results.size(); ++i)
    if (results[i]) {
      results[i]->value = numbers[per_point * i];
      for (unsigned int d = 0; d < dim; ++d)
        results[i]->gradient[d] = numbers[per_point * i + 1 + d];
    }
  return results;
}

template std::vector<std::optional<PointValue<2>>> evaluate_at_points(const MultiPatchSpace<2> &,
                                                                      const VectorsView &,
                                                                      const std::vector<Point<2>> &,
                                                                      unsigned int);
template std::vector<std::optional<PointValue<3>>> evaluate_at_points(const MultiPatchSpace<3> &,
                                                                      const VectorsView &,
                                                                      const std::vector<Point<3>> &,
                                                                      unsigned int);
} // namespace dealieti
