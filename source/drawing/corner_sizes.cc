#include "drawing/plan.h"
#include "grid/box_search.h"

#include <algorithm>
#include <limits>

namespace dealieti::internal
{
namespace
{
/// The cosine of the least turn that makes a corner.
constexpr double least_kink = 0.8;
} // namespace

std::vector<double> corner_sizes(const Drawing &drawing, const DrawingPlan &plan)
{
  const Arrangement &arrangement = plan.arrangement;
  const auto medium = [&](const unsigned int e, const unsigned int side) {
    const unsigned int label = plan.labels[plan.faces.beside[e][side]];
    return label == DrawingPatches::no_label ? 0 : drawing.labels[label].medium;
  };
  std::vector<const Arrangement::Edge *> borders;
  std::vector<Box<2>> boxes;
  std::vector<std::vector<Tensor<1, 2>>> directions(arrangement.vertices.size());
  for (unsigned int e = 0; e < arrangement.edges.size(); ++e)
    if (plan.has_domain(e, 0) && plan.has_domain(e, 1) && medium(e, 0) != medium(e, 1)) {
      const Arrangement::Edge &edge = *borders.emplace_back(&arrangement.edges[e]);
      boxes.push_back(edge.path.box(0));
      directions[edge.vertices[0]].push_back(edge.path.direction(0));
      directions[edge.vertices[1]].push_back(-edge.path.direction(1));
    }

  const BoxSearch<2> search(boxes);
  const double extent = arrangement.box.first.distance(arrangement.box.second);
  std::vector<double> sizes(directions.size(), std::numeric_limits<double>::infinity());
  for (unsigned int v = 0; v < sizes.size(); ++v) {
    if (directions[v].size() < 2 ||
        (directions[v].size() == 2 && -(directions[v][0] * directions[v][1]) > least_kink))
      continue;
    const Point<2> &corner = arrangement.vertices[v];
    double gap = extent;
    for (double reach = 1e-3 * extent; reach < 4 * gap; reach *= 4)
      for (const unsigned int b : search.touching(box_around<2>({corner}, reach)))
        if (borders[b]->vertices[0] != v && borders[b]->vertices[1] != v)
          gap = std::min(gap, borders[b]->path.distance(corner));
    // A hairline is a flaw of the drawing, and holds no energy.
    sizes[v] = std::max(gap, 1e-5 * extent);
  }
  return sizes;
}
} // namespace dealieti::internal
