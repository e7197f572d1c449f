#include "grid/point_locator.h"

#include <algorithm>

namespace dealieti::internal
{
template <int dim>
unsigned int patch_at_parameter(const PatchLayout<dim> &layout, const unsigned int g,
                                const Point<dim> &parameter)
{
  using Iterator = typename std::vector<Patch<dim>>::const_iterator;
  const auto box_of = [](const Iterator begin, const Iterator end) {
    return Box<dim>{begin->lower, end[-1].lower + end[-1].extent};
  };
  const Iterator patches = layout.patches.begin();
  // Cuts make several trees of a long patch.
  auto tree = std::partition_point(
      layout.tree_starts.begin(), layout.tree_starts.end() - 1,
      [&](const unsigned int first) { return patches[first].geometry_patch < g; });
  while (!contains(box_of(patches + tree[0], patches + tree[1]), parameter))
    ++tree;

  // The last direction is the slowest among children, so each halving leaves consecutive patches.
  Iterator begin = patches + tree[0];
  Iterator end = patches + tree[1];
  for (unsigned int d = dim - 1; end - begin > 1; d = (d + dim - 1) % dim) {
    const auto [lower, upper] = box_of(begin, end);
    const double middle = (lower[d] + upper[d]) / 2;
    (parameter[d] <= middle ? end : begin) = std::partition_point(
        begin, end, [&](const Patch<dim> &patch) { return patch.lower[d] < middle; });
  }
  return begin - patches;
}

template <int dim>
const PointLocator<dim> &PointLocator<dim>::of(const PatchLayout<dim> &layout)
{
  auto &[is_made, locator] = *layout.point_search;
  std::call_once(is_made, [&, &made = locator] {
    made = std::make_shared<const PointLocator>(*layout.geometry);
  });
  return *locator;
}

template <int dim>
PointLocator<dim>::PointLocator(const Geometry<dim> &geometry) : search(widened_boxes(geometry))
{
}

template <int dim>
std::vector<Box<dim>> PointLocator<dim>::widened_boxes(const Geometry<dim> &geometry)
{
  std::vector<Box<dim>> boxes;
  for (unsigned int g = 0; g < geometry.n_patches(); ++g) {
    const std::vector<Point<dim>> &net = geometry.patch(g).control_points();
    const Box<dim> tight = box_around(net, 0);
    tolerances.push_back(1e-8 * tight.first.distance(tight.second));
    boxes.push_back(box_around(net, tolerances.back()));
  }
  return boxes;
}

template <int dim>
std::optional<std::pair<unsigned int, Point<dim>>>
PointLocator<dim>::locate(const PatchLayout<dim> &layout, const Point<dim> &point) const
{
  // Deep refinement needs the exact patch. Only then do points just outside count.
  for (const double slack : {1e-5, 1.})
    for (const unsigned int g : search.touching({point, point}))
      if (auto parameter = layout.geometry->patch(g).find_parameter(
              point, slack * tolerances[g] + 1e-15 * point.norm())) {
        const unsigned int k = patch_at_parameter(layout, g, *parameter);
        const Patch<dim> &patch = layout.patches[k];
        for (unsigned int d = 0; d < dim; ++d)
          (*parameter)[d] = ((*parameter)[d] - patch.lower[d]) / patch.extent[d];
        return std::pair(k, *parameter);
      }
  return std::nullopt;
}

template class PointLocator<2>;
template class PointLocator<3>;
template unsigned int patch_at_parameter(const PatchLayout<2> &, unsigned int, const Point<2> &);
template unsigned int patch_at_parameter(const PatchLayout<3> &, unsigned int, const Point<3> &);
} // namespace dealieti::internal
