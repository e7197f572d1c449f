#include "base/threads.h"
#include "grid/box_search.h"
#include "grid/side_matching.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
using Chord = std::array<Point<2>, 2>;

double cross(const Tensor<1, 2> &a, const Tensor<1, 2> &b)
{
  return a[0] * b[1] - a[1] * b[0];
}

/// Whether the ends of `a` are on both sides of the line through `b`, by at least `margin`.
bool straddles(const Chord &a, const Chord &b, const double margin)
{
  const Tensor<1, 2> direction = b[1] - b[0];
  const double first = cross(direction, a[0] - b[0]);
  const double second = cross(direction, a[1] - b[0]);
  const double least = margin * direction.norm();
  return std::min(first, second) <= -least && std::max(first, second) >= least;
}

/// A short part of a boundary segment.
struct Step
{
  SideInterval segment;
  double middle;
  double half_width;
  Chord chord;
};

class OverlapSearch
{
public:
  OverlapSearch(const std::vector<NURBSPatch<2>> &patches, const std::vector<PatchShape<2>> &shapes,
                const double tolerance)
      : patches(patches), shapes(shapes), tolerance(tolerance)
  {
  }

  void run(const std::vector<SideInterval> &boundary) const
  {
    std::vector<Box<2>> boxes;
    boxes.reserve(patches.size());
    for (const auto &patch : patches)
      boxes.push_back(box_around(patch.control_points(), 0));
    const BoxSearch<2> patch_search(boxes);
    WorkList(patches.size()).run([&](const unsigned int k) {
      probe(k, patches[k].value({0.5, 0.5}), patch_search);
    });

    const std::vector<Step> steps = divide(boundary);
    boxes.clear();
    for (const Step &step : steps)
      boxes.push_back(box_around<2>({step.chord[0], step.chord[1]}, 0));
    const BoxSearch<2> step_search(boxes);
    WorkList(steps.size()).run([&](const unsigned int i) {
      probe(steps[i].segment.patch, steps[i].chord[0], patch_search);
      for (const unsigned int j : step_search.touching(boxes[i]))
        if (j > i + 1)
          refuse_crossing(steps[i], steps[j]);
    });
  }

private:
  [[noreturn]] static void refuse_overlap(const unsigned int k, const unsigned int l,
                                          const Point<2> &point)
  {
    refuse(k == l ? concatenate("patch ", k, " overlaps itself")
                  : concatenate("patches ", std::min(k, l), " and ", std::max(k, l), " overlap"),
           " near (", point[0], ", ", point[1], "); patches may only share sides and corners");
  }

  /// Anything shallower is left to the matching of sides.
  double least_depth(const unsigned int k, const unsigned int l) const
  {
    const double size = std::min(shapes[k].size, shapes[l].size);
    return std::max(
        {1e-4 * size, std::min(tolerance, size / 5), shapes[k].resolution, shapes[l].resolution});
  }

  Chord chord(const SideInterval &segment, const double middle, const double half_width) const
  {
    const auto point = [&](const double t) {
      return patches[segment.patch].value(
          on_side(segment.side, std::clamp(t, segment.begin, segment.end)));
    };
    return {point(middle - half_width), point(middle + half_width)};
  }

  std::vector<Step> divide(const std::vector<SideInterval> &boundary) const
  {
    std::vector<Step> steps;
    for (const SideInterval &segment : boundary) {
      const unsigned int n_functions =
          patches[segment.patch].knots(along(segment.side)).n_functions();
      const unsigned int n_steps = n_functions == 2 ? 5 : 25 + 2 * n_functions;
      const double half_width = (segment.end - segment.begin) / (2 * n_steps);
      for (unsigned int i = 0; i < n_steps; ++i) {
        const double middle = segment.begin + (2 * i + 1) * half_width;
        steps.push_back({segment, middle, half_width, chord(segment, middle, half_width)});
      }
    }
    return steps;
  }

  /// Refuses a point of patch `k` that is also deep inside another.
  void probe(const unsigned int k, const Point<2> &point, const BoxSearch<2> &search) const
  {
    for (const unsigned int other : search.touching({point, point})) {
      const double size = std::min(shapes[k].size, shapes[other].size);
      bool is_deep = other != k &&
                     patches[other].find_parameter(point, 1e-9 * size + shapes[other].resolution);
      for (unsigned int side = 0; side < sides_per_patch && is_deep; ++side)
        is_deep = !SideCurve(patches[other], side).project(point, least_depth(k, other));
      if (is_deep)
        refuse_overlap(k, other, point);
    }
  }

  /// Chords also cross along a curved slit. So they are centred on their crossing and halved a few
  /// times, after which only those of curves that really cross still do.
  void refuse_crossing(Step a, Step b) const
  {
    if (!straddles(a.chord, b.chord, 0) || !straddles(b.chord, a.chord, 0))
      return;
    const double depth = least_depth(a.segment.patch, b.segment.patch);
    for (unsigned int halving = 0; halving < 4; ++halving) {
      const Tensor<1, 2> along_a = a.chord[1] - a.chord[0];
      const Tensor<1, 2> along_b = b.chord[1] - b.chord[0];
      const Tensor<1, 2> offset = b.chord[0] - a.chord[0];
      const double sine = cross(along_a, along_b);
      if (!(std::abs(sine) > 0.05 * along_a.norm() * along_b.norm()))
        return;
      a.middle += (2 * cross(offset, along_b) / sine - 1) * a.half_width;
      b.middle += (2 * cross(offset, along_a) / sine - 1) * b.half_width;
      for (Step *step : {&a, &b}) {
        step->half_width /= 2;
        step->chord = chord(step->segment, step->middle, step->half_width);
      }
    }
    if (straddles(a.chord, b.chord, depth) && straddles(b.chord, a.chord, depth))
      refuse_overlap(a.segment.patch, b.segment.patch, chord(a.segment, a.middle, 0)[0]);
  }

  const std::vector<NURBSPatch<2>> &patches;
  const std::vector<PatchShape<2>> &shapes;
  double tolerance;
};
} // namespace

void refuse_overlapping_patches(const std::vector<NURBSPatch<2>> &patches,
                                const std::vector<PatchShape<2>> &shapes,
                                const std::vector<SideInterval> &boundary, const double tolerance)
{
  OverlapSearch(patches, shapes, tolerance).run(boundary);
}
} // namespace dealieti::internal
