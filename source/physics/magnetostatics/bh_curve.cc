#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/physics/magnetostatics/bh_curve.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace dealieti
{
namespace
{
/// H'' at the points of the natural spline, by elimination in its tridiagonal system.
std::vector<double> natural_curvatures(const BHCurve::Points &points)
{
  const std::size_t n = points.size();
  std::vector<double> curvatures(n);
  std::vector<double> upper(n);
  for (std::size_t i = 1; i + 1 < n; ++i) {
    const double left = points[i][0] - points[i - 1][0];
    const double right = points[i + 1][0] - points[i][0];
    const double bend =
        (points[i + 1][1] - points[i][1]) / right - (points[i][1] - points[i - 1][1]) / left;
    const double pivot = 2 * (left + right) - left * upper[i - 1];
    upper[i] = right / pivot;
    curvatures[i] = (6 * bend - left * curvatures[i - 1]) / pivot;
  }
  for (std::size_t i = n - 2; i > 0; --i)
    curvatures[i] -= upper[i] * curvatures[i + 1];
  return curvatures;
}

double cubic_slope(const std::array<double, 4> &c, const double t)
{
  return c[1] + t * (2 * c[2] + 3 * t * c[3]);
}

double cubic_value(const std::array<double, 4> &c, const double t)
{
  return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

double cubic_integral(const std::array<double, 4> &c, const double t)
{
  return t * (c[0] + t * (c[1] / 2 + t * (c[2] / 3 + t * c[3] / 4)));
}

bool cubic_rises(const std::array<double, 4> &c, const double length)
{
  const double flattest = c[3] > 0 ? std::clamp(-c[2] / (3 * c[3]), 0., length) : 0;
  return c[1] > 0 && cubic_slope(c, length) > 0 && cubic_slope(c, flattest) > 0;
}
} // namespace

BHCurve::BHCurve(Points points) : knots(std::move(points))
{
  if (knots.size() > max_points)
    internal::refuse("a B-H curve has ", knots.size(), " points; the limit is ", max_points);
  for (const auto &[b, h] : knots)
    if (!(b >= 0 && h >= 0 && b < 1e30 && h < 1e30))
      internal::refuse("a B-H curve has the point B = ", b, ", H = ", h,
                       "; give the first quadrant only, and move a magnet's curve to the right by "
                       "its coercivity");
  if (knots.empty() || (knots[0][0] > 0 && knots[0][1] > 0))
    knots.insert(knots.begin(), {0., 0.});
  if (knots[0][0] != 0 || knots[0][1] != 0)
    internal::refuse("a B-H curve starts at B = ", knots[0][0], ", H = ", knots[0][1],
                     "; start it at the origin");
  if (knots.back()[0] == 0 || knots.back()[1] == 0)
    internal::refuse("a B-H curve must end with a point at which B and H are positive");

  constexpr unsigned int max_passes = 5000;
  for (unsigned int pass = 0; !fit_rising_spline(); ++pass) {
    if (pass == max_passes)
      internal::refuse("a B-H curve does not rise, even after smoothing; sort its points");
    const Points old = knots;
    for (std::size_t i = 1; i + 1 < knots.size(); ++i)
      for (unsigned int d = 0; d < 2; ++d)
        knots[i][d] = (old[i - 1][d] + old[i][d] + old[i + 1][d]) / 3;
  }
}

bool BHCurve::fit_rising_spline()
{
  for (std::size_t i = 1; i < knots.size(); ++i)
    if (knots[i][0] <= knots[i - 1][0])
      return false;
  const std::vector<double> curvatures = natural_curvatures(knots);
  pieces.clear();
  double energy = 0;
  double end_slope = 0;
  for (std::size_t i = 0; i + 1 < knots.size(); ++i) {
    const double length = knots[i + 1][0] - knots[i][0];
    const std::array<double, 4> c = {knots[i][1],
                                     (knots[i + 1][1] - knots[i][1]) / length -
                                         length * (2 * curvatures[i] + curvatures[i + 1]) / 6,
                                     curvatures[i] / 2,
                                     (curvatures[i + 1] - curvatures[i]) / (6 * length)};
    if (!cubic_rises(c, length))
      return false;
    pieces.push_back({knots[i][0], c, energy});
    energy += cubic_integral(c, length);
    end_slope = cubic_slope(c, length);
  }
  pieces.push_back({knots.back()[0], {knots.back()[1], end_slope, 0, 0}, energy});
  return true;
}

BHCurve BHCurve::laminated(const double fill) const
{
  Assert(fill > 0, ExcMessage("The fill factor must be positive."));
  Points mixed = knots;
  for (auto &[b, h] : mixed)
    b = fill * b + (1 - fill) * vacuum_permeability * h;
  return BHCurve(std::move(mixed));
}

std::size_t BHCurve::find_piece(const double flux_density) const
{
  return std::partition_point(pieces.begin() + 1, pieces.end(),
                              [&](const Piece &piece) { return piece.start <= flux_density; }) -
         pieces.begin() - 1;
}

double BHCurve::field_strength(const double flux_density) const
{
  const Piece &piece = pieces[find_piece(flux_density)];
  return cubic_value(piece.c, flux_density - piece.start);
}

double BHCurve::energy_density(const double flux_density) const
{
  const Piece &piece = pieces[find_piece(flux_density)];
  return piece.energy + cubic_integral(piece.c, flux_density - piece.start);
}

double BHCurve::flux_density(const double field_strength) const
{
  const Piece &last = pieces.back();
  if (field_strength >= last.c[0])
    return last.start + (field_strength - last.c[0]) / last.c[1];
  double low = 0;
  double high = last.start;
  for (unsigned int i = 0; i < 64; ++i)
    (this->field_strength((low + high) / 2) < field_strength ? low : high) = (low + high) / 2;
  return low;
}

void BHCurve::evaluate(const std::size_t n, const double *flux_densities, double *reluctivities,
                       double *slopes) const
{
  std::size_t i = 0;
  for (std::size_t q = 0; q < n; ++q) {
    const double b = flux_densities[q];
    if (b < pieces[i].start || (i + 1 < pieces.size() && b >= pieces[i + 1].start))
      i = find_piece(b);
    const std::array<double, 4> &c = pieces[i].c;
    const double t = b - pieces[i].start;
    reluctivities[q] = i == 0 ? c[1] + t * (c[2] + t * c[3]) : cubic_value(c, t) / b;
    slopes[q] = cubic_slope(c, t);
  }
}
} // namespace dealieti
