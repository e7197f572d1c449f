#include "base/communication.h"
#include "fe/mapped_grid.h"
#include "grid/box_search.h"

#include <deal.IETI/numerics/vector_tools.h>

#include <algorithm>

namespace dealieti
{
namespace
{
using namespace internal;

/// Finds the patch of a layout that holds a point, and the point's parameter in it.
class PointLocator
{
public:
  explicit PointLocator(const PatchLayout<2> &layout) : layout(layout), search(geometry_boxes()) {}

  std::optional<std::pair<unsigned int, Point<2>>> locate(const Point<2> &point) const
  {
    // Deep refinement needs the exact patch. Only then do points just outside count.
    for (const double slack : {1e-5, 1.})
      for (const unsigned int g : search.touching({point, point}))
        if (const auto parameter = layout.geometry->patch(g).find_parameter(
                point, slack * tolerances[g] + 1e-15 * point.norm()))
          return descend(g, *parameter);
    return std::nullopt;
  }

private:
  std::vector<Box<2>> geometry_boxes()
  {
    std::vector<Box<2>> boxes;
    for (unsigned int g = 0; g < layout.geometry->n_patches(); ++g) {
      const std::vector<Point<2>> &net = layout.geometry->patch(g).control_points();
      const Box<2> tight = box_around(net, 0);
      tolerances.push_back(1e-8 * tight.first.distance(tight.second));
      boxes.push_back(box_around(net, tolerances.back()));
    }
    return boxes;
  }

  std::pair<unsigned int, Point<2>> descend(const unsigned int g, const Point<2> &parameter) const
  {
    auto patch = std::partition_point(layout.patches.begin(), layout.patches.end(),
                                      [g](const Patch<2> &p) { return p.geometry_patch < g; });
    while (!contains({patch->lower, patch->lower + patch->extent}, parameter))
      ++patch;
    const Tensor<1, 2> offset = parameter - patch->lower;
    return {static_cast<unsigned int>(patch - layout.patches.begin()),
            Point<2>{offset[0] / patch->extent[0], offset[1] / patch->extent[1]}};
  }

  const PatchLayout<2> &layout;
  std::vector<double> tolerances;
  BoxSearch<2> search;
};

std::pair<double, Tensor<1, 2>> evaluate(const PatchLayout<2> &layout, const unsigned int k,
                                         const Vector<double> &coefficients,
                                         const Point<2> &parameter)
{
  const auto inside = [&](const unsigned int d) {
    return std::clamp(parameter[d], 1e-9, 1 - 1e-9);
  };
  const auto grid = MappedGrid::on_line(layout, k, 0, Samples::single(parameter[0], inside(0)),
                                        parameter[1], inside(1));
  FieldOnGrid field(*grid, coefficients.begin(), 1);
  field.update();
  return {field.values()[0], field.gradient_at(0)};
}

/// Whether the map is all but singular, as on a collapsed side. There a gradient is only a limit.
bool is_singular(const PatchLayout<2> &layout, const unsigned int k, const Point<2> &parameter)
{
  const auto jacobian = [&](const Point<2> &at) {
    return std::abs(
        determinant(layout.map_of(k).derivatives(layout.patches[k].to_geometry(at), 1).jacobian));
  };
  return jacobian(parameter) < 1e-7 * jacobian({0.5, 0.5});
}
} // namespace

template <int dim>
std::vector<std::optional<PointValue<dim>>>
evaluate_at_points(const MultiPatchSpace<dim> &space, const PatchVectors &solution,
                   const std::vector<Point<dim>> &points)
{
  space.check_sizes(solution);
  const PatchLayout<2> &layout = space.layout();
  const PointLocator locator(layout);
  const unsigned int rank = this_rank(space.communicator());
  std::vector<std::optional<PointValue<dim>>> results(points.size());
  std::vector<double> numbers(3 * points.size());
  WorkList(points.size()).run([&](const std::size_t i) {
    const auto place = locator.locate(points[i]);
    if (!place)
      return;
    const auto &[k, parameter] = *place;
    results[i] = {0, {}, k};
    if (layout.owners[k] != rank)
      return;
    auto [value, gradient] = evaluate(layout, k, solution[k], parameter);
    if (is_singular(layout, k, parameter))
      gradient =
          evaluate(layout, k, solution[k], parameter + 1e-5 * (Point<2>(0.5, 0.5) - parameter))
              .second;
    numbers[3 * i] = value;
    gradient.unroll(&numbers[3 * i + 1], &numbers[3 * i + 1] + dim);
  });
  sum_over_ranks(numbers, space.communicator());
  for (std::size_t i = 0; i < results.size(); ++i)
    if (results[i])
      results[i] = {numbers[3 * i], Point<2>(numbers[3 * i + 1], numbers[3 * i + 2]),
                    results[i]->patch};
  return results;
}

template std::vector<std::optional<PointValue<2>>>
evaluate_at_points(const MultiPatchSpace<2> &, const PatchVectors &, const std::vector<Point<2>> &);
} // namespace dealieti
