#include "drawing/plan.h"

#include "base/point_text.h"
#include "drawing/curve_paths.h"
#include "grid/box_search.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>
#include <utility>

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

/// For each mark, the faces beside the edges that are within `reach(edge)` of it.
template <typename Reach>
std::vector<std::set<unsigned int>>
faces_near(const DrawingPlan &plan, const std::vector<Point<2>> &marks, const Reach &reach)
{
  std::vector<Box<2>> boxes;
  boxes.reserve(marks.size());
  for (const Point<2> &mark : marks)
    boxes.emplace_back(mark, mark);
  const BoxSearch<2> search(boxes);
  std::vector<std::set<unsigned int>> faces(marks.size());
  for (unsigned int e = 0; e < plan.arrangement.edges.size(); ++e) {
    const Path &path = plan.arrangement.edges[e].path;
    const double distance = reach(plan.arrangement.edges[e]);
    for (const unsigned int mark : search.touching(path.box(distance)))
      if (path.distance(marks[mark]) <= distance)
        faces[mark].insert(plan.faces.beside[e].begin(), plan.faces.beside[e].end());
  }
  return faces;
}

/// Returns which faces have a mark, as the outside always has. Marks on or beside curves come last,
/// and take a face that is still free.
std::vector<bool> apply_marks(const Drawing &drawing, DrawingPlan &plan)
{
  const std::vector<Point<2>> marks = labels_and_holes(drawing);
  const DrawingTolerances &tolerances = plan.arrangement.tolerances;
  const auto on = faces_near(plan, marks, [&](const auto &) { return tolerances.fine; });
  const auto beside = faces_near(plan, marks, [&](const Arrangement::Edge &edge) {
    return std::max(tolerances.gap, drawing.curves[edge.origins[0].curve].label_margin);
  });
  std::vector<bool> is_marked(plan.labels.size());
  is_marked[0] = true;
  std::vector<unsigned int> &marked_faces = plan.faces.around_marks;
  const auto apply = [&](const unsigned int mark, const unsigned int face) {
    marked_faces[mark] = face;
    is_marked[face] = true;
    plan.is_in_domain[face] = face != 0 && mark < drawing.labels.size();
    plan.labels[face] = mark;
  };
  std::vector<unsigned int> doubtful;
  for (unsigned int mark = 0; mark < marks.size(); ++mark)
    if (beside[mark].size() > 1)
      doubtful.push_back(mark);
    else
      apply(mark, marked_faces[mark]);
  // Those that must move come first, since each may push the next on.
  for (unsigned int round = 0; round < 8; ++round)
    for (const unsigned int mark : std::exchange(doubtful, {})) {
      std::vector<unsigned int> free;
      std::copy_if(beside[mark].begin(), beside[mark].end(), std::back_inserter(free),
                   [&](const unsigned int face) { return !is_marked[face]; });
      const bool may_stay = on[mark].size() < 2 && !is_marked[marked_faces[mark]];
      if (may_stay ? round >= 4 : free.size() == 1)
        apply(mark, may_stay ? marked_faces[mark] : free[0]);
      else if (may_stay || free.size() > 1)
        doubtful.push_back(mark);
      else if (marked_faces[mark] == 0 && on[mark].size() > 1)
        marked_faces[mark] = *on[mark].rbegin();
    }
  for (const unsigned int mark : doubtful)
    if (on[mark].size() > 1)
      refuse(mark < drawing.labels.size() ? "the label at " : "the hole at ",
             point_text(marks[mark]), " lies on a curve between two regions; move it into one");
  return is_marked;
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

/// An arc may cut off the tip of a neighbour that its chords had missed. A face without a mark that
/// fits between the arc and a chord joins the face across the arc.
void absorb_chips(const Drawing &drawing, DrawingPlan &plan, std::vector<bool> &is_marked)
{
  for (unsigned int e = 0; e < plan.arrangement.edges.size(); ++e) {
    const Arrangement::Edge &edge = plan.arrangement.edges[e];
    const double height = drawing.curves[edge.origins[0].curve].label_margin;
    if (!(height > 0) || edge.path.is_line())
      continue;
    const double chord = std::sqrt(8 * height * edge.path.length() / edge.path.turning());
    const unsigned int inner_side = edge.path.bulge_area() > 0 ? 0 : 1;
    const unsigned int face = plan.faces.beside[e][inner_side];
    const unsigned int other = plan.faces.beside[e][1 - inner_side];
    if (!is_marked[face] && is_marked[other] && plan.faces.areas[face] < chord * height &&
        plan.faces.perimeters[face] < 2.2 * chord) {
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
  std::vector<bool> is_marked = apply_marks(drawing, *this);
  absorb_chips(drawing, *this, is_marked);
  absorb_lenses(*this, is_marked);
  for (unsigned int face = 1; face < labels.size(); ++face)
    if (!is_marked[face]) {
      unlabelled_faces.push_back(faces.inner_points[face]);
      is_in_domain[face] = data.unlabelled == DrawingPatches::Unlabelled::fill;
      labels[face] = data.default_label;
    }
}
} // namespace dealieti::internal
