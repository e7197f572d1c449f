#include "drawing/plan.h"

#include "base/point_text.h"
#include "drawing/curve_paths.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>

namespace dealieti::internal
{
namespace
{
std::vector<Point<2>> followed_by(std::vector<Point<2>> first, const std::vector<Point<2>> &second)
{
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<Point<2>> labels_and_holes(const Drawing &drawing)
{
  std::vector<Point<2>> marks;
  marks.reserve(drawing.labels.size());
  for (const Drawing::Label &label : drawing.labels)
    marks.push_back(label.point);
  marks = followed_by(marks, drawing.holes);
  std::for_each(marks.begin(), marks.end(), check_coordinates);
  return marks;
}

/// Arcs that are meant to be tangent may cross twice, around a face that nobody has seen. It joins
/// a marked neighbour, and by preference one outside the domain, which leaves the boundary alone.
void absorb_lenses(DrawingPlan &plan, std::vector<bool> &is_marked)
{
  const Faces &faces = plan.faces;
  std::vector<std::vector<unsigned int>> edges(is_marked.size());
  for (unsigned int e = 0; e < faces.beside.size(); ++e)
    for (const unsigned int face : faces.beside[e])
      edges[face].push_back(e);
  for (unsigned int face = 1; face < edges.size(); ++face) {
    if (is_marked[face] || edges[face].size() != 2 ||
        faces.areas[face] > 1e-3 * faces.perimeters[face] * faces.perimeters[face])
      continue;
    for (const unsigned int e : edges[face])
      if (const unsigned int other = faces.beside[e][faces.beside[e][0] == face ? 1 : 0];
          is_marked[other] && (!is_marked[face] || !plan.is_in_domain[other])) {
        is_marked[face] = true;
        plan.is_in_domain[face] = plan.is_in_domain[other];
        plan.labels[face] = plan.labels[other];
      }
  }
}
} // namespace

DrawingPlan::DrawingPlan(const Drawing &drawing, const DrawingPatches::AdditionalData &data,
                         const std::vector<Point<2>> &more_points)
    : arrangement(
          arrange(drawing.curves, followed_by(drawing.points, more_points), data.tolerance)),
      faces(arrangement, labels_and_holes(drawing)), is_in_domain(faces.areas.size()),
      labels(faces.areas.size(), DrawingPatches::no_label)
{
  std::vector<bool> is_marked(labels.size());
  for (unsigned int mark = 0; mark < faces.around_marks.size(); ++mark) {
    const unsigned int face = faces.around_marks[mark];
    is_marked[face] = true;
    is_in_domain[face] = face != 0 && mark < drawing.labels.size();
    labels[face] = mark;
  }
  is_marked[0] = true;
  absorb_lenses(*this, is_marked);
  for (unsigned int face = 1; face < labels.size(); ++face)
    if (!is_marked[face]) {
      unlabelled_faces.push_back(faces.inner_points[face]);
      is_in_domain[face] = data.unlabelled == DrawingPatches::Unlabelled::fill;
      labels[face] = data.default_label;
    }
}
} // namespace dealieti::internal
