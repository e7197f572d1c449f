#include "drawing/meshing.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

namespace dealieti::internal
{
namespace
{
/// The cosines of the largest angle of a triangle, and of that under which a new node may see a
/// segment.
constexpr double most_obtuse = -0.7;
constexpr double most_encroaching = -0.3;

/// One round of Delaunay refinement: it mends those bad triangles that do not affect each other.
class RefinementRound
{
public:
  /// Triangles by their corners.
  using Known = std::set<std::array<unsigned int, 3>>;

  RefinementRound(Outline &outline, const Faces &faces, const std::vector<double> &corner_sizes,
                  const double elongation, Known &unfolded)
      : outline(outline), delaunay(outline.triangulate()),
        triangles(delaunay.triangles()), complex{outline.nodes, outline.segments, corner_sizes},
        elongation(elongation), unfolded(unfolded), triangle_faces(triangles.size(), no_index),
        is_touched(triangles.size())
  {
    for (const Segment &segment : outline.segments)
      for (unsigned int side = 0; side < 2; ++side)
        if (const unsigned int t = triangle_beside(segment, side); triangle_faces[t] == no_index)
          flood_face(delaunay, t, faces.beside[segment.edge][side], triangle_faces);
  }

  /// The triangles, if there is nothing left to do. Unless `is_fussy`, only folds count.
  std::optional<CellComplex> run(const std::vector<bool> &is_in_domain, const bool is_fussy)
  {
    std::vector<std::tuple<Fault, double, unsigned int, unsigned int>> faults;
    std::optional<Point<2>> fold;
    for (unsigned int t = 0; t < triangles.size(); ++t)
      if (is_in_domain[triangle_faces[t]]) {
        complex.cells.push_back(cell_of(t));
        const Measures measures = measure(t);
        if (is_folded(t)) {
          faults.emplace_back(Fault::folded, -measures.lengths[measures.longest], t, 0);
          fold = corner(t, 0);
        } else if (is_fussy && measures.cosines[measures.widest] < most_obtuse)
          faults.emplace_back(Fault::obtuse, -measures.lengths[measures.longest], t,
                              measures.widest);
        else if (const unsigned int i = oversized_side(t, measures); is_fussy && i != no_index)
          faults.emplace_back(Fault::oversized, -measures.lengths[i], t, i);
        else if (is_fussy && is_too_long(t, measures))
          faults.emplace_back(Fault::long_one, measures.lengths[measures.shortest], t, 0);
      }
    std::sort(faults.begin(), faults.end());
    const std::size_t n_nodes = outline.nodes.size();
    for (const auto &[fault, rank, t, i] : faults)
      if (is_touched[t])
        continue;
      else if (fault == Fault::folded)
        mend_fold(t);
      else if (fault == Fault::obtuse)
        mend_obtuse(t, i);
      else if (fault == Fault::oversized)
        mend_oversized(t, i);
      else
        mend_long(t);
    if (outline.nodes.size() > n_nodes)
      return std::nullopt;
    if (fold)
      Outline::give_up(*fold);
    return std::move(complex);
  }

private:
  enum class Fault
  {
    folded,
    obtuse,
    oversized,
    long_one
  };

  /// The angles are those between the tangents.
  struct Measures
  {
    std::array<double, 3> lengths;
    std::array<double, 3> cosines;
    unsigned int shortest;
    unsigned int longest;
    unsigned int widest;
  };

  unsigned int triangle_beside(const Segment &segment, const unsigned int side) const
  {
    return delaunay.find_side(segment.ends[side], segment.ends[1 - side])->first;
  }

  Point<2> corner(const unsigned int t, const unsigned int i) const
  {
    return outline.nodes[triangles[t].corners[i]];
  }

  DrawingCell cell_of(const unsigned int t) const
  {
    DrawingCell cell{3, {}, triangle_faces[t]};
    for (unsigned int i = 0; i < 3; ++i)
      cell.sides[i] = {triangles[t].corners[after(i)], triangles[t].corners[before(i)],
                       triangles[t].segments[i]};
    return cell;
  }

  Measures measure(const unsigned int t) const
  {
    const DrawingCell cell = cell_of(t);
    const std::array<SideShape, 3> sides = {
        complex.shape(cell.sides[0]), complex.shape(cell.sides[1]), complex.shape(cell.sides[2])};
    Measures m{};
    for (unsigned int i = 0; i < 3; ++i) {
      m.lengths[i] = sides[i].length;
      const Tensor<1, 2> &in = sides[after(i)].directions[1];
      const Tensor<1, 2> &out = sides[before(i)].directions[0];
      m.cosines[i] = in * out > 0 && wedge(in, out) < 0 ? -1 : -(in * out);
      m.shortest = m.lengths[i] < m.lengths[m.shortest] ? i : m.shortest;
      m.longest = m.lengths[i] > m.lengths[m.longest] ? i : m.longest;
      m.widest = m.cosines[i] < m.cosines[m.widest] ? i : m.widest;
    }
    return m;
  }

  bool is_folded(const unsigned int t)
  {
    const DrawingCell cell = cell_of(t);
    if (!std::isfinite(complex.price(cell, elongation)))
      return true;
    if (std::none_of(cell.begin(), cell.end(), [&](const CellSide &side) {
          return side.segment != no_index && outline.segments[side.segment].turning > 0;
        }))
      return false;
    std::array<unsigned int, 3> key = triangles[t].corners;
    std::sort(key.begin(), key.end());
    if (unfolded.count(key) == 0 && !complex.is_unfolded(cell))
      return true;
    unfolded.insert(key);
    return false;
  }

  /// The tip of a wedge is as long as the wedge, however it is cut.
  bool is_wedge(const unsigned int t, const unsigned int tip) const
  {
    return triangles[t].segments[after(tip)] != no_index &&
           triangles[t].segments[before(tip)] != no_index;
  }

  bool is_too_long(const unsigned int t, const Measures &m) const
  {
    return m.lengths[m.longest] > elongation * m.lengths[m.shortest] && !is_wedge(t, m.shortest);
  }

  /// The longest side that is too long for a corner at its ends, if there is one.
  unsigned int oversized_side(const unsigned int t, const Measures &m) const
  {
    const DrawingCell cell = cell_of(t);
    unsigned int found = no_index;
    for (unsigned int i = 0; i < 3; ++i)
      if (m.lengths[i] > 1.5 * complex.size_limit(cell.sides[i]) &&
          (found == no_index || m.lengths[i] > m.lengths[found]))
        found = i;
    return found;
  }

  bool split(const unsigned int s, const double t)
  {
    const std::array<unsigned int, 2> beside = {triangle_beside(outline.segments[s], 0),
                                                triangle_beside(outline.segments[s], 1)};
    if (is_touched[beside[0]] || is_touched[beside[1]] || !outline.split(s, t))
      return false;
    is_touched[beside[0]] = is_touched[beside[1]] = true;
    return true;
  }

  /// Splits opposite a point, or in the middle if that would leave a stub.
  bool split_opposite(const unsigned int s, const Point<2> &point)
  {
    const Path::Foot foot = outline.segments[s].path.foot(point);
    const double stub = std::min(foot.parameter, 1 - foot.parameter) * outline.segments[s].length;
    return split(s, stub > std::min(0.5 * std::abs(foot.offset), 0.2 * outline.segments[s].length)
                        ? foot.parameter
                        : 0.5);
  }

  void mend_fold(const unsigned int t)
  {
    const Measures m = measure(t);
    if (m.cosines[m.widest] < most_obtuse && mend_obtuse(t, m.widest))
      return;
    std::pair<double, unsigned int> most_bulging(0, no_index);
    for (unsigned int i = 0; i < 3; ++i)
      if (const unsigned int s = triangles[t].segments[i]; s != no_index)
        most_bulging = std::max(most_bulging, {outline.segments[s].turning * m.lengths[i], i});
    unsigned int i = most_bulging.second;
    if (i == no_index)
      return;
    // The two sides of a cusp must stay equally long.
    unsigned int other = no_index;
    if (is_wedge(t, m.shortest) && m.cosines[m.shortest] > 0.95) {
      i = m.longest;
      other = triangles[t].segments[3 - m.shortest - m.longest];
    }
    const unsigned int s = triangles[t].segments[i];
    const Path &path = outline.segments[s].path;
    const double foot = path.foot(corner(t, i)).parameter;
    if (foot > 0.15 && foot < 0.85)
      split(s, foot);
    else if (split(s, 0.5) && other != no_index)
      outline.split(other, std::clamp(outline.segments[other].path.foot(path.value(0.5)).parameter,
                                      0.1, 0.9));
  }

  bool mend_obtuse(const unsigned int t, const unsigned int i)
  {
    if (const unsigned int s = triangles[t].segments[i]; s != no_index)
      return split_opposite(s, corner(t, i));
    const Point<2> target = circumcentre(t);
    if (const unsigned int s = insert(t, target); s != no_index)
      return is_touched[t] = split_opposite(s, corner(t, i));
    return is_touched[t];
  }

  void mend_oversized(const unsigned int t, const unsigned int i)
  {
    CellSide side = cell_of(t).sides[i];
    const double limit = complex.size_limit(side);
    if (complex.size_limit({side.from, side.from}) > limit)
      std::swap(side.from, side.to);
    const double share = std::clamp(0.9 * limit / complex.shape(side).length, 0.1, 0.5);
    const Point<2> point = outline.nodes[side.from] * (1 - share) + outline.nodes[side.to] * share;
    if (side.segment != no_index)
      split(side.segment, outline.segments[side.segment].ends[0] == side.from ? share : 1 - share);
    else if (const unsigned int s = insert(t, point); s != no_index)
      is_touched[t] = split_opposite(s, point);
  }

  void mend_long(const unsigned int t)
  {
    const Measures m = measure(t);
    const Point<2> base = (corner(t, after(m.shortest)) + corner(t, before(m.shortest))) / 2;
    const Tensor<1, 2> way = circumcentre(t) - base;
    // A node nearer than the circumcentre is enough to make a good triangle on the short side.
    const double reach = 0.4 * elongation * m.lengths[m.shortest];
    const unsigned int s = insert(t, base + way * std::min(1., reach / way.norm()));
    if (s == no_index)
      return;
    // A sliver is not cut into thousands of patches.
    const Segment &segment = outline.segments[s];
    if (segment.parameters[1] - segment.parameters[0] > 1. / 24 || segment.turning > 0.07)
      is_touched[t] = split(s, 0.5);
  }

  Point<2> circumcentre(const unsigned int t) const
  {
    const Tensor<1, 2> a = corner(t, 1) - corner(t, 0);
    const Tensor<1, 2> b = corner(t, 2) - corner(t, 0);
    const double area = std::max(wedge(a, b), 1e-14 * a.norm() * b.norm());
    return corner(t, 0) + cross_product_2d(b * a.norm_square() - a * b.norm_square()) / (2 * area);
  }

  /// Adds a node, unless this round has changed its surroundings, or a segment hides it from the
  /// triangle or is too near. That segment is returned.
  unsigned int insert(const unsigned int start, const Point<2> &point)
  {
    const Point<2> source = (corner(start, 0) + corner(start, 1) + corner(start, 2)) / 3;
    unsigned int t = start;
    for (unsigned int step = 0;; ++step) {
      unsigned int exit = no_index;
      for (unsigned int i = 0; i < 3; ++i) {
        const Point<2> right = corner(t, after(i));
        const Point<2> left = corner(t, before(i));
        if (wedge(left - right, point - right) < 0 && wedge(point - source, right - source) <= 0 &&
            wedge(point - source, left - source) >= 0)
          exit = i;
      }
      if (exit == no_index)
        break;
      if (triangles[t].segments[exit] != no_index)
        return triangles[t].segments[exit];
      t = triangles[t].neighbours[exit];
      if (step == triangles.size())
        return no_index;
    }
    if (!contains(outline.arrangement.box, point) || !delaunay.circle_holds(t, point))
      return no_index;

    std::vector<unsigned int> cavity = {t};
    std::pair<double, unsigned int> encroached(most_encroaching, no_index);
    for (unsigned int k = 0; k < cavity.size(); ++k)
      for (unsigned int i = 0; i < 3; ++i) {
        const Tensor<1, 2> a = corner(cavity[k], after(i)) - point;
        const Tensor<1, 2> b = corner(cavity[k], before(i)) - point;
        const unsigned int next = triangles[cavity[k]].neighbours[i];
        if (is_touched[cavity[k]] || a.norm() < outline.arrangement.tolerances.fine)
          return no_index;
        if (const unsigned int s = triangles[cavity[k]].segments[i]; s != no_index)
          encroached = std::min(encroached, {a * b / (a.norm() * b.norm()), s});
        else if (delaunay.circle_holds(next, point) &&
                 std::find(cavity.begin(), cavity.end(), next) == cavity.end())
          cavity.push_back(next);
      }
    if (encroached.second != no_index)
      return encroached.second;
    cavity.push_back(start);
    for (const unsigned int changed : cavity)
      is_touched[changed] = true;
    outline.add_node(point);
    return no_index;
  }

  Outline &outline;
  Delaunay delaunay;
  const std::vector<Delaunay::Triangle> &triangles;
  CellComplex complex;
  double elongation;
  Known &unfolded;
  std::vector<unsigned int> triangle_faces;
  std::vector<bool> is_touched;
};
} // namespace

CellComplex fill_with_triangles(Outline &outline, const Faces &faces,
                                const std::vector<bool> &is_in_domain,
                                const std::vector<double> &corner_sizes, const double elongation)
{
  RefinementRound::Known unfolded;
  for (unsigned int round = 0; round < 160; ++round)
    if (auto complex = RefinementRound(outline, faces, corner_sizes, elongation, unfolded)
                           .run(is_in_domain, round < 80))
      return std::move(*complex);
  Outline::give_up(outline.nodes.back());
}
} // namespace dealieti::internal
