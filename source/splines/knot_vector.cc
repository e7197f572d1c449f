#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/splines/knot_vector.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace dealieti
{
namespace
{
std::vector<double> uniform_knots(const unsigned int degree, const unsigned int n_spans)
{
  std::vector<double> knots(degree, 0.);
  for (unsigned int i = 0; i < n_spans; ++i)
    knots.push_back(static_cast<double>(i) / n_spans);
  knots.insert(knots.end(), degree + 1, 1.);
  return knots;
}

void check_and_scale(const unsigned int degree, std::vector<double> &knots)
{
  if (degree < 1 || degree > KnotVector::max_degree)
    internal::refuse("the degree is ", degree, ", but must be from 1 to ", KnotVector::max_degree);
  if (knots.size() < 2 * std::size_t{degree} + 2)
    internal::refuse("degree ", degree, " needs at least ", 2 * degree + 2,
                     " knots, but there are ", knots.size());
  for (unsigned int i = 1; i < knots.size(); ++i)
    if (!(knots[i] >= knots[i - 1]))
      internal::refuse("the knots decrease from ", knots[i - 1], " to ", knots[i], "; sort them");
  const double first = knots.front();
  const double length = knots.back() - first;
  if (!(length > 0) || !std::isfinite(length))
    internal::refuse("the knots must cover an interval of finite, positive length");

  double previous = 0;
  for (double &knot : knots) {
    knot = (knot - first) / length;
    if (knot - previous <= KnotVector::tolerance)
      knot = previous;
    else if (1 - knot <= KnotVector::tolerance)
      knot = 1;
    previous = knot;
  }
}
} // namespace

KnotVector::KnotVector(const unsigned int degree, const unsigned int n_spans)
    : KnotVector(degree, uniform_knots(degree, n_spans))
{
}

KnotVector::KnotVector(const unsigned int degree, std::vector<double> knots)
{
  check_and_scale(degree, knots);
  Data built;
  built.degree = degree;
  built.knots = std::move(knots);
  for (auto knot = built.knots.begin(); knot != built.knots.end();) {
    const auto next = std::upper_bound(knot, built.knots.end(), *knot);
    const bool is_end = *knot == 0 || *knot == 1;
    if (is_end ? next - knot != degree + 1 : next - knot > degree)
      internal::refuse(
          "the knot ", *knot, " (scaled to [0, 1]) appears ", next - knot, " times, but degree ",
          degree, is_end ? " needs exactly " : " allows at most ", is_end ? degree + 1 : degree);
    built.breakpoints.push_back(*knot);
    if (next != built.knots.end())
      built.first_functions.push_back(next - built.knots.begin() - degree - 1);
    knot = next;
  }
  data = new Data(std::move(built));
}

unsigned int KnotVector::multiplicity(const unsigned int i) const
{
  return i == 0 || i == n_spans() ? degree() + 1 : first_function(i) - first_function(i - 1);
}

unsigned int KnotVector::find_span(const double x) const
{
  const auto inner = breakpoints().begin() + 1;
  return std::upper_bound(inner, breakpoints().end() - 1, x) - inner;
}

double KnotVector::longest_span() const
{
  double longest = 0;
  for (unsigned int span = 0; span < n_spans(); ++span)
    longest = std::max(longest, breakpoints()[span + 1] - breakpoints()[span]);
  return longest;
}

std::vector<double> KnotVector::greville_points() const
{
  std::vector<double> points(n_functions());
  for (unsigned int i = 0; i < points.size(); ++i)
    points[i] = std::accumulate(&knots()[i + 1], &knots()[i + 1 + degree()], 0.) / degree();
  return points;
}

void KnotVector::evaluate(const unsigned int span, const double x, const unsigned int n_derivatives,
                          double *result) const
{
  const unsigned int p = degree();
  const double *left = &knots()[first_function(span) + p];
  std::fill_n(result, (n_derivatives + 1) * (p + 1), 0.);

  // Derivative d raises the degree p - d times by the Cox-de Boor recurrence, and d times by
  // B'_(i,q) = q B_(i,q-1) / (t_(i+q) - t_i) - q B_(i+1,q-1) / (t_(i+q+1) - t_(i+1)).
  result[0] = 1;
  for (unsigned int q = 1; q <= p; ++q) {
    const unsigned int n_rows = p - q < n_derivatives ? n_derivatives + 1 : 1;
    const unsigned int new_derivative = p - q + 1;
    if (new_derivative <= n_derivatives)
      std::copy_n(result, q, result + std::size_t{new_derivative} * (p + 1));
    for (unsigned int d = 0; d < n_rows; ++d) {
      if (d > 0 && d < new_derivative)
        continue;
      double *row = result + std::size_t{d} * (p + 1);
      double carried = 0;
      for (unsigned int i = 0; i < q; ++i) {
        const double upper = left[i + 1];
        const double lower = *(left + i + 1 - q);
        const double share = row[i] / (upper - lower);
        row[i] = carried + share * (d == 0 ? upper - x : -1. * q);
        carried = share * (d == 0 ? x - lower : q);
      }
      row[q] = carried;
    }
  }
}

bool KnotVector::operator==(const KnotVector &other) const
{
  const auto close = [](const double a, const double b) { return std::abs(a - b) <= tolerance; };
  return data == other.data || (degree() == other.degree() &&
                                std::equal(knots().begin(), knots().end(), other.knots().begin(),
                                           other.knots().end(), close));
}
} // namespace dealieti
