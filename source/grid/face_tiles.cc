#include "grid/face_tiles.h"

#include "base/tensor_index.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// A tile is halved while it bends by more than this share of its length, but only so often.
constexpr double largest_bend = 0.02;
constexpr unsigned int most_halvings = 5;

double distance_from_line(const Point<3> &point, const Point<3> &from, const Point<3> &to)
{
  const double length = from.distance(to);
  return length > 0 ? cross_product_3d(point - from, to - from).norm() / length
                    : point.distance(from);
}

void add_tiles(const FaceSurface &face, const Box<3> &span, const Box<3> &range,
               std::array<unsigned int, 2> n_halvings, std::vector<FaceTile> &tiles)
{
  const auto directions = face.directions();
  Point<3> grid[4][4];
  for (const auto &at : TensorIndex<2>::cube(4)) {
    Point<3> parameter = range.first;
    for (unsigned int i = 0; i < 2; ++i)
      parameter[directions[i]] += (range.second - range.first)[directions[i]] * at[i] / 3;
    grid[at[0]][at[1]] = face.value(parameter);
  }
  FaceTile tile{span,
                (range.first + range.second) / 2,
                {{grid[0][0], grid[3][0], grid[3][3], grid[0][3]}},
                {},
                0};
  if (face.outward_sign() < 0)
    std::swap(tile.corners[1], tile.corners[3]);
  tile.normal =
      cross_product_3d(tile.corners[2] - tile.corners[0], tile.corners[3] - tile.corners[1]);
  const double twice_area = tile.normal.norm();
  if (twice_area > 0)
    tile.normal /= twice_area;

  const double twist = std::abs((tile.corners[0] - tile.centre()) * tile.normal);
  std::array<double, 2> length{};
  std::array<double, 2> bend{};
  for (const auto &[i, line, j] : TensorIndex<3>({2, 4, 2})) {
    const auto on_line = [&, i = i, line = line](const unsigned int n) -> const Point<3> & {
      return i == 0 ? grid[n][line] : grid[line][n];
    };
    length[i] = std::max(length[i], on_line(0).distance(on_line(3)));
    bend[i] = std::max(bend[i], distance_from_line(on_line(1 + j), on_line(0), on_line(3)));
  }
  for (unsigned int i = 0; i < 2; ++i)
    if (n_halvings[i] < most_halvings &&
        (bend[i] > largest_bend * length[i] ||
         (twist > 2 * largest_bend * length[1 - i] && length[i] >= length[1 - i]))) {
      ++n_halvings[i];
      Box<3> lower = range;
      Box<3> upper = range;
      lower.second[directions[i]] = upper.first[directions[i]] = tile.middle[directions[i]];
      add_tiles(face, span, lower, n_halvings, tiles);
      add_tiles(face, span, upper, n_halvings, tiles);
      return;
    }
  tile.roughness = twist + 1.5 * (bend[0] + bend[1]);
  if (twice_area > 0)
    tiles.push_back(tile);
}

/// The points in which the edges of a polygon pass through the plane where `height` is zero, and,
/// if asked, the corners above that plane.
template <typename Polygon, typename Height>
std::vector<Point<3>> cut_polygon(const Polygon &polygon, const Height &height,
                                  const bool keep_corners)
{
  std::vector<Point<3>> result;
  for (unsigned int i = 0; i < polygon.size(); ++i) {
    const Point<3> &from = polygon[i];
    const Point<3> &to = polygon[(i + 1) % polygon.size()];
    const double a = height(from);
    const double b = height(to);
    if (keep_corners && a > 0)
      result.push_back(from);
    if ((a > 0) != (b > 0))
      result.push_back(from + a / (a - b) * (to - from));
  }
  return result;
}
} // namespace

std::vector<FaceTile> tile_face(const FaceSurface &face)
{
  const std::vector<double> &s = face.knots(0).breakpoints();
  const std::vector<double> &t = face.knots(1).breakpoints();
  std::vector<FaceTile> tiles;
  for (const auto &[i, j] : TensorIndex<2>({face.knots(0).n_spans(), face.knots(1).n_spans()})) {
    const Box<3> span(face.parameter(s[i], t[j]), face.parameter(s[i + 1], t[j + 1]));
    add_tiles(face, span, span, {}, tiles);
  }
  return tiles;
}

std::optional<Point<3>> middle_of_common_area(const FaceTile &first, const FaceTile &second)
{
  std::vector<Point<3>> common(second.corners.begin(), second.corners.end());
  const double diagonal = first.corners[0].distance(first.corners[2]);
  for (unsigned int i = 0; i < 4; ++i) {
    const Tensor<1, 3> inwards =
        cross_product_3d(first.normal, first.corners[(i + 1) % 4] - first.corners[i]);
    // A collapsed edge has no direction.
    if (inwards.norm() > 1e-7 * diagonal)
      common = cut_polygon(
          common, [&](const Point<3> &x) { return (x - first.corners[i]) * inwards; }, true);
  }
  if (common.size() < 3)
    return std::nullopt;
  Point<3> middle;
  for (const Point<3> &corner : common)
    middle += corner / static_cast<double>(common.size());
  return middle;
}

std::optional<Point<3>> middle_of_crossing(const FaceTile &first, const FaceTile &second,
                                           const double depth)
{
  // Each tile has a stretch of the line that both planes share. These are the ends of what both
  // have.
  const Tensor<1, 3> line = cross_product_3d(first.normal, second.normal);
  const auto is_before = [&](const Point<3> &a, const Point<3> &b) { return (b - a) * line > 0; };
  std::array<Point<3>, 2> common;
  for (const auto &[tile, other] : {std::pair(&first, &second), std::pair(&second, &first)}) {
    const auto height = [centre = other->centre(), normal = other->normal](const Point<3> &x) {
      return (x - centre) * normal;
    };
    const auto &[a, b, c, d] = tile->corners;
    const auto [lowest, highest] = std::minmax({height(a), height(b), height(c), height(d)});
    if (!(lowest < -depth && highest > depth))
      return std::nullopt;
    const std::vector<Point<3>> cuts = cut_polygon(tile->corners, height, false);
    const auto [begin, end] = std::minmax_element(cuts.begin(), cuts.end(), is_before);
    common[0] = tile == &first ? *begin : std::max(common[0], *begin, is_before);
    common[1] = tile == &first ? *end : std::min(common[1], *end, is_before);
  }
  if (!is_before(common[0], common[1]))
    return std::nullopt;
  return (common[0] + common[1]) / 2;
}
} // namespace dealieti::internal
