#pragma once

#include <deal.IETI/drawing/drawing.h>

#include <cmath>
#include <random>

/// Curves inside a square frame, which is turned and moved. For odd seeds, some faces are of
/// other media.
class RandomDrawing
{
public:
  enum class Kind
  {
    /// Lines, arcs and circles anywhere.
    scattered,
    /// The same through the points of a grid, so that they overlap, touch and form cusps.
    on_grid,
    /// The same with the digits that a CAD program may write.
    rounded,
    /// With ends that miss each other by much less than the tolerance, or by much more.
    shaken,
    /// Circles and lines that nearly coincide.
    thin_gaps,
    /// Cubic splines, which may cross themselves.
    splines
  };

  RandomDrawing(const Kind kind, const unsigned int seed) : kind(kind), random(seed)
  {
    data.unlabelled = dealieti::DrawingPatches::Unlabelled::fill;
    turn = seed % 3 == 0 ? 0 : uniform(0, 7);
    const std::array<Point, 4> corners = {{{-4, -4}, {12, -4}, {12, 12}, {-4, 12}}};
    for (unsigned int i = 0; i < 4; ++i)
      drawing.curves.push_back(Curve::line(turned(corners[i]), turned(corners[(i + 1) % 4])));
    if (kind == Kind::rounded) {
      noise = std::pow(10., uniform(-12, -6));
      data.tolerance = 1e-5;
    } else if (kind == Kind::shaken) {
      noise = std::pow(10., uniform(-8, -2));
      data.tolerance = 2e-6;
    }
    for (unsigned int n_left = 2 + random() % 12; n_left > 0; --n_left)
      if (kind == Kind::thin_gaps && n_left % 3 == 0)
        add_gap();
      else if (kind == Kind::splines && n_left % 2 == 0)
        drawing.curves.push_back(Curve::spline(3, {0, 0, 0, 0, 1, 2, 2, 2, 2},
                                               {point(), point(), point(), point(), point()}));
      else
        add_curve();
    for (unsigned int medium = 0; medium < seed % 2 * 6; ++medium)
      drawing.labels.push_back({turned({uniform(1, 7), uniform(1, 7)}), "", medium % 3});
  }

  static constexpr double area = 256;

  dealieti::Drawing drawing;
  dealieti::DrawingPatches::AdditionalData data;
  /// The centres and radii of the whole circles.
  std::vector<std::pair<dealii::Point<2>, double>> circles;

private:
  using Point = dealii::Point<2>;
  using Curve = dealieti::Drawing::Curve;

  /// The distributions of the standard library differ between its makers.
  double uniform(const double low, const double high)
  {
    return low + (high - low) * (random() / 4294967296.);
  }

  bool is_on_grid() const
  {
    return kind == Kind::on_grid || kind == Kind::rounded || kind == Kind::shaken;
  }

  Point turned(const Point &p) const
  {
    return {std::cos(turn) * p[0] - std::sin(turn) * p[1] + 3,
            std::sin(turn) * p[0] + std::cos(turn) * p[1]};
  }

  double coordinate()
  {
    const double exact = is_on_grid() ? 2. + random() % 5 : uniform(1, 7);
    return exact + uniform(-noise, noise);
  }

  Point point() { return turned({coordinate(), coordinate()}); }

  void add_circle(const Point &centre, const double radius)
  {
    drawing.curves.push_back(Curve::circle(centre, radius));
    circles.emplace_back(centre, radius);
  }

  void add_curve()
  {
    const unsigned int shape = random() % 4;
    const Point start = point();
    const Point end = point();
    if (shape == 0)
      add_circle(start, is_on_grid() ? 1. + random() % 3 : uniform(0.05, 3));
    else if (shape == 1)
      drawing.curves.push_back(Curve::arc(
          start, end, is_on_grid() ? (1. + random() % 2) * dealii::numbers::PI_2 : uniform(-3, 3)));
    else
      drawing.curves.push_back(Curve::line(start, end));
  }

  void add_gap()
  {
    const double gap = std::pow(10., uniform(-3.5, -1));
    const Point start = point();
    const Point across{uniform(-gap, gap), uniform(-gap, gap)};
    if (random() % 2 == 0) {
      const double radius = uniform(0.5, 3);
      add_circle(start, radius);
      add_circle(start + across * (random() % 2 / 2.), radius + gap);
    } else {
      const Point end = point();
      drawing.curves.push_back(Curve::line(start, end));
      drawing.curves.push_back(Curve::line(start + across, end + across * uniform(0, 2)));
    }
  }

  Kind kind;
  std::mt19937 random;
  double turn = 0;
  double noise = 0;
};

/// The number of patches whose Jacobian is not positive all over their inside.
inline unsigned int count_folds(const dealieti::Geometry<2> &geometry, const unsigned int n = 7)
{
  unsigned int n_folded = 0;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k) {
    bool is_folded = false;
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j) {
        const dealii::Point<2> at(0.01 + 0.98 * i / (n - 1), 0.01 + 0.98 * j / (n - 1));
        is_folded = is_folded || !(determinant(geometry.patch(k).derivatives(at, 1).jacobian) > 0);
      }
    n_folded += is_folded ? 1 : 0;
  }
  return n_folded;
}

/// The area of the patches whose middles lie in a circle.
inline double area_within(const dealieti::Geometry<2> &geometry, const dealii::Point<2> &centre,
                          const double radius)
{
  double area = 0;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    if (geometry.patch(k).value({0.5, 0.5}).distance(centre) < radius)
      area += geometry.area(k);
  return area;
}
