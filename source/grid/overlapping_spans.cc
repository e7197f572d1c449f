#include "grid/side_matching.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// Whether a control polygon never turns back along its chord. Its curve then cannot meet itself.
bool runs_one_way(const std::vector<Point<2>> &points, const unsigned int first,
                  const unsigned int last)
{
  const Tensor<1, 2> chord = points[last] - points[first];
  for (unsigned int i = first; i < last; ++i)
    if ((points[i + 1] - points[i]) * chord < 0)
      return false;
  return chord.norm_square() > 0;
}

bool boxes_touch(const Box<2> &a, const Box<2> &b)
{
  return a.first[0] <= b.second[0] && b.first[0] <= a.second[0] && a.first[1] <= b.second[1] &&
         b.first[1] <= a.second[1];
}

/// What single spans have in common, in the order of the first curve.
std::vector<Overlap> compare_spans(const SideCurve &first, const SideCurve &second,
                                   const double radius)
{
  const bool is_one_curve = &first == &second;
  const KnotVector &knots = first.knots();
  std::vector<SideCurve> spans;
  std::vector<Box<2>> boxes;
  for (unsigned int j = 0; j < second.knots().n_spans(); ++j) {
    spans.push_back(second.span(j));
    boxes.push_back(box_around(spans.back().control_points(), radius));
  }
  std::vector<Overlap> pieces;
  for (unsigned int i = 0; i < knots.n_spans(); ++i) {
    const SideCurve span = first.span(i);
    const Box<2> box = box_around(span.control_points(), 0);
    for (unsigned int j = is_one_curve ? i + 1 : 0; j < spans.size(); ++j)
      if (boxes_touch(box, boxes[j]) &&
          !(is_one_curve && runs_one_way(first.control_points(), knots.first_function(i),
                                         knots.first_function(j) + knots.degree())))
        for (const Overlap &piece : find_overlaps(span, spans[j], radius, radius))
          pieces.push_back(piece);
  }
  std::stable_sort(pieces.begin(), pieces.end(),
                   [](const auto &a, const auto &b) { return a.on_first[0] < b.on_first[0]; });
  return pieces;
}

/// Whether `next` goes on where `stretch` ends, with the parameters in the same proportion.
bool is_continued(const Overlap &stretch, const Overlap &next, const SideCurve &first,
                  const SideCurve &second, const double radius)
{
  const auto is_one_place = [&](const SideCurve &curve, const double s, const double t) {
    const Point<2> point = curve.value(s);
    // The ends of a closed curve are one point, but the middle between them is not.
    return point.distance(curve.value(t)) <= 2 * radius &&
           point.distance(curve.value((s + t) / 2)) <= 2 * radius;
  };
  if (stretch.gap > radius || next.gap > radius ||
      !is_one_place(first, stretch.on_first[1], next.on_first[0]) ||
      !is_one_place(second, stretch.on_second[1], next.on_second[0]))
    return false;
  const double share =
      (stretch.on_first[1] - stretch.on_first[0]) / (next.on_first[1] - stretch.on_first[0]);
  const double proportional =
      stretch.on_second[0] + share * (next.on_second[1] - stretch.on_second[0]);
  return first.value(stretch.on_first[1]).distance(second.value(proportional)) <= radius;
}
} // namespace

std::vector<Overlap> find_overlapping_spans(const SideCurve &first, const SideCurve &second,
                                            const double radius)
{
  const std::vector<Point<2>> &points = first.control_points();
  if (&first == &second && runs_one_way(points, 0, points.size() - 1))
    return {};
  std::vector<Overlap> stretches;
  for (const Overlap &piece : compare_spans(first, second, radius)) {
    const auto before = std::find_if(stretches.rbegin(), stretches.rend(), [&](const Overlap &s) {
      return is_continued(s, piece, first, second, radius);
    });
    if (before == stretches.rend())
      stretches.push_back(piece);
    else
      *before = {{before->on_first[0], piece.on_first[1]},
                 {before->on_second[0], piece.on_second[1]},
                 std::max(before->gap, piece.gap)};
  }
  return stretches;
}
} // namespace dealieti::internal
