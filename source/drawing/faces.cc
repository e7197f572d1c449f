#include "drawing/faces.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// A point in a triangle, and how far it is from the true sides.
std::pair<double, Point<2>> inner_point(const Outline &outline, const Delaunay::Triangle &triangle)
{
  Point<2> centre;
  for (const unsigned int corner : triangle.corners)
    centre += outline.nodes[corner] / 3;
  double clearance = std::numeric_limits<double>::max();
  for (unsigned int i = 0; i < 3; ++i) {
    const unsigned int from = triangle.corners[after(i)];
    const Path chord(outline.nodes[from], outline.nodes[triangle.corners[before(i)]]);
    const Segment *segment =
        triangle.segments[i] == no_index ? nullptr : &outline.segments[triangle.segments[i]];
    clearance = std::min(clearance, segment == nullptr ? chord.foot(centre).offset
                                                       : segment->path.foot(centre).offset *
                                                             (segment->ends[0] == from ? 1 : -1));
  }
  return {clearance, centre};
}
} // namespace

void flood_face(const Delaunay &delaunay, const unsigned int triangle, const unsigned int face,
                std::vector<unsigned int> &triangle_faces)
{
  for (std::vector<unsigned int> front = {triangle}; !front.empty();) {
    const unsigned int t = front.back();
    front.pop_back();
    if (t == no_index || triangle_faces[t] != no_index)
      continue;
    triangle_faces[t] = face;
    for (unsigned int i = 0; i < 3; ++i)
      if (delaunay.triangles()[t].segments[i] == no_index)
        front.push_back(delaunay.triangles()[t].neighbours[i]);
  }
}

Faces::Faces(const Arrangement &arrangement, const std::vector<Point<2>> &marks)
    : beside(arrangement.edges.size())
{
  Outline outline(arrangement, std::vector<bool>(arrangement.edges.size(), true), {});
  outline.divide({});
  const Delaunay delaunay = outline.triangulate(marks);
  const std::vector<Delaunay::Triangle> &triangles = delaunay.triangles();

  std::vector<unsigned int> faces(triangles.size(), no_index);
  flood_face(delaunay, delaunay.triangle_at(outline.nodes.size()), 0, faces);
  std::vector<std::pair<double, Point<2>>> best(1);
  for (unsigned int t = 0; t < triangles.size(); ++t) {
    if (faces[t] == 0)
      continue;
    const auto candidate = inner_point(outline, triangles[t]);
    if (faces[t] == no_index) {
      flood_face(delaunay, t, best.size(), faces);
      best.push_back(candidate);
    } else if (candidate.first > best[faces[t]].first)
      best[faces[t]] = candidate;
  }
  for (const auto &[clearance, point] : best)
    inner_points.push_back(point);

  for (const Segment &segment : outline.segments)
    for (unsigned int side = 0; side < 2; ++side)
      beside[segment.edge][side] =
          faces[delaunay.find_side(segment.ends[side], segment.ends[1 - side])->first];
  for (unsigned int v = 0; v < arrangement.vertices.size(); ++v)
    at_vertices.push_back(faces[delaunay.triangle_at(v)]);
  unsigned int triangle = 0;
  for (const Point<2> &mark : marks)
    around_marks.push_back(
        contains(arrangement.box, mark) ? faces[triangle = delaunay.locate(mark, triangle)] : 0);

  areas.resize(best.size());
  perimeters.resize(best.size());
  for (unsigned int e = 0; e < beside.size(); ++e) {
    const Path &path = arrangement.edges[e].path;
    const double bulge = path.bulge_area();
    for (unsigned int side = 0; side < 2; ++side) {
      const unsigned int face = beside[e][side];
      const double area = wedge(path.end(0) - inner_points[face], path.end(1) - path.end(0)) / 2;
      areas[face] += side == 0 ? area + bulge : -area - bulge;
      perimeters[face] += path.length();
    }
  }
}
} // namespace dealieti::internal
