#include "splines/knot_insertion.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace dealieti::internal
{
namespace
{
constexpr double tolerance = KnotVector::tolerance;

/// A span shorter than this share of the mean is a sliver.
constexpr double sliver_share = 1. / 16;

KnotVector from_inner_knots(const unsigned int degree, std::vector<double> knots)
{
  std::sort(knots.begin(), knots.end());
  knots.insert(knots.begin(), degree + 1, 0.);
  knots.insert(knots.end(), degree + 1, 1.);
  return {degree, std::move(knots)};
}

std::vector<double> inner_knots(const KnotVector &knots)
{
  return {knots.knots().begin() + knots.degree() + 1, knots.knots().end() - knots.degree() - 1};
}

/// Appends to `inner` what `knots` lacks of `multiplicity` knots at `position`.
void add_missing(const KnotVector &knots, const double position, const unsigned int multiplicity,
                 std::vector<double> &inner)
{
  const auto first =
      std::lower_bound(knots.knots().begin(), knots.knots().end(), position - tolerance);
  const unsigned int present =
      std::upper_bound(first, knots.knots().end(), position + tolerance) - first;
  if (present < multiplicity)
    inner.insert(inner.end(), multiplicity - present, present > 0 ? *first : position);
}

KnotVector with_inner_knots(const KnotVector &knots, std::vector<double> inner)
{
  if (inner.size() + knots.degree() + 1 == knots.n_functions())
    return knots;
  // Knots that fall together may not exceed the multiplicity of a kink.
  std::sort(inner.begin(), inner.end());
  std::vector<double> kept;
  for (const double knot : inner)
    if (kept.size() < knots.degree() || knot - kept[kept.size() - knots.degree()] > 2 * tolerance)
      kept.push_back(knot);
  return from_inner_knots(knots.degree(), std::move(kept));
}
} // namespace

KnotVector restrict_knots(const KnotVector &knots, const double from, const double to)
{
  if (from == 0 && to == 1)
    return knots;
  std::vector<double> inner;
  for (const double knot : knots.knots())
    if (knot > std::min(from, to) + tolerance && knot < std::max(from, to) - tolerance)
      inner.push_back((knot - from) / (to - from));

  // Scaling magnifies rounding errors, so knots on an even grid go back onto it.
  std::vector<double> distinct = inner;
  const double n_spans =
      1. + static_cast<double>(std::unique(distinct.begin(), distinct.end()) - distinct.begin());
  for (double &knot : inner)
    if (const double on_grid = std::round(knot * n_spans) / n_spans;
        std::abs(knot - on_grid) < 1e-12)
      knot = on_grid;
  return from_inner_knots(knots.degree(), std::move(inner));
}

KnotVector merge_knots(const KnotVector &knots, const KnotVector &other, const double from,
                       const double to)
{
  std::vector<double> inner = inner_knots(knots);
  for (unsigned int i = 1; i < other.n_spans(); ++i)
    add_missing(knots, from + (to - from) * other.breakpoints()[i], other.multiplicity(i), inner);
  return with_inner_knots(knots, std::move(inner));
}

KnotVector insert_kink(const KnotVector &knots, const double position)
{
  std::vector<double> inner = inner_knots(knots);
  add_missing(knots, position, knots.degree(), inner);
  return with_inner_knots(knots, std::move(inner));
}

unsigned int function_at_kink(const KnotVector &knots, const double position)
{
  if (position >= 1 - tolerance)
    return knots.n_functions() - 1;
  return knots.first_function(knots.find_span(position + tolerance));
}

KnotVector discretization_knots(const KnotVector &geometry, const unsigned int degree,
                                const unsigned int n_parts)
{
  std::vector<double> inner;
  for (unsigned int span = 0; span < geometry.n_spans(); ++span) {
    const double begin = geometry.breakpoints()[span];
    const double length = geometry.breakpoints()[span + 1] - begin;
    if (span > 0) {
      const unsigned int smoothness =
          std::min(geometry.degree() - geometry.multiplicity(span), degree - 1);
      inner.insert(inner.end(), degree - smoothness, begin);
    }
    if (length > 4 * tolerance * n_parts)
      for (unsigned int i = 1; i < n_parts; ++i)
        inner.push_back(begin + length * i / n_parts);
  }
  return from_inner_knots(degree, std::move(inner));
}

KnotVector halve_and_cut(const KnotVector &knots, const bool upper_half)
{
  std::vector<double> inner = inner_knots(knots);
  for (unsigned int span = 0; span < knots.n_spans(); ++span) {
    const double begin = knots.breakpoints()[span];
    const double end = knots.breakpoints()[span + 1];
    // The cut itself divides the span that it falls into.
    const bool is_cut = begin < 0.5 - tolerance && end > 0.5 + tolerance;
    if (!is_cut && (end - begin) * knots.n_spans() > sliver_share)
      inner.push_back((begin + end) / 2);
  }
  return restrict_knots(from_inner_knots(knots.degree(), std::move(inner)), upper_half ? 0.5 : 0,
                        upper_half ? 1 : 0.5);
}

BandedRows insertion_matrix(const std::vector<double> &coarse, const KnotVector &fine,
                            const double from, const double to)
{
  const unsigned int p = fine.degree();
  BandedRows matrix{p + 1, {}, std::vector<double>(std::size_t{p + 1} * fine.n_functions())};
  for (unsigned int i = 0; i < fine.n_functions(); ++i) {
    // Row i holds the blossoms of the coarse B-splines at the inner knots of fine B-spline i. Taken
    // on the lowest span of its support with rising knots, all steps are convex combinations.
    std::array<double, KnotVector::max_degree + 2> support{};
    for (unsigned int j = 0; j < p + 2; ++j)
      support[from < to ? j : p + 1 - j] = from + (to - from) * fine.knots()[i + j];
    const double *second = std::upper_bound(support.data(), support.data() + p + 1, support[0]);
    const double *left = std::upper_bound(&coarse[p + 1], &coarse[coarse.size() - p - 1],
                                          (support[0] + *second) / 2) -
                         1;
    matrix.first_column.push_back(left - coarse.data() - p);

    double *row = &matrix.entries[std::size_t{i} * (p + 1)];
    row[0] = 1;
    for (unsigned int q = 1; q <= p; ++q) {
      double carried = 0;
      for (unsigned int j = 0; j < q; ++j) {
        const double upper = left[j + 1];
        const double lower = *(left + j + 1 - q);
        const double x = support[q];
        const double share = x > upper - tolerance && x < upper + tolerance ? 1
                             : x > lower - tolerance && x < lower + tolerance
                                 ? 0
                                 : (x - lower) / (upper - lower);
        const double old = row[j];
        row[j] = carried + (1 - share) * old;
        carried = share * old;
      }
      row[q] = carried;
    }
  }
  return matrix;
}

std::vector<double> interval_means(const KnotVector &knots, const double from, const double to)
{
  // On an open knot vector, ∫ B_i = (t_(i+p+1) - t_i) / (p + 1).
  const KnotVector part = restrict_knots(knots, from, to);
  const unsigned int order = knots.degree() + 1;
  const BandedRows matrix = from == 0 && to == 1 ? BandedRows::identity(knots.n_functions())
                                                 : insertion_matrix(knots.knots(), part, from, to);
  std::vector<double> means(knots.n_functions());
  for (unsigned int i = 0; i < matrix.n_rows(); ++i)
    for (unsigned int j = 0; j < matrix.width; ++j)
      means[matrix.first_column[i] + j] +=
          matrix.row(i)[j] * (part.knots()[i + order] - part.knots()[i]) / order;
  return means;
}
} // namespace dealieti::internal
