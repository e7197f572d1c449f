#pragma once

#include <deal.IETI/splines/knot_vector.h>

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// Parameters in one direction, with quadrature weights where they belong to a rule.
struct Samples
{
  std::vector<double> points;
  std::vector<double> weights;
  /// For each point, a parameter strictly inside its knot span. It picks the side of a kink.
  std::vector<double> inside;

  unsigned int size() const { return points.size(); }

  /// The samples after mapping 0 and 1 to `from` and `to`.
  Samples mapped(double from, double to) const;

  /// One point, as the limit from the side on which `inside` lies.
  static Samples single(double point, double inside) { return {{point}, {1.}, {inside}}; }

  /// The Gauss rule with `n_per_span` points on each span.
  static Samples gauss(const KnotVector &knots, unsigned int n_per_span);

  /// The same on the parts of the spans that lie between `from` and `to`.
  static Samples gauss(const KnotVector &knots, unsigned int n_per_span, double from, double to);

  /// The end 0 or 1 of the knots, as the limit from within.
  static Samples end(const KnotVector &knots, unsigned int end);

  /// The given points, without weights.
  static Samples at(const std::vector<double> &points) { return {points, {}, points}; }
};

/// The B-splines that are not zero at each sample, with their derivatives. Small patches mostly ask
/// for the same few tables, so each thread remembers the latest.
class BasisTable
{
public:
  /// Derivatives are multiplied by `scale` once per order, as the chain rule does.
  BasisTable(const KnotVector &knots, const Samples &samples, unsigned int order, double scale = 1);

  unsigned int n_points() const { return data->first_functions.size(); }

  unsigned int width() const { return data->n_per_point; }

  unsigned int first_function(const unsigned int point) const
  {
    return data->first_functions[point];
  }

  /// The width() values at a point. Those of the next point follow.
  const double *values(const unsigned int derivative, const unsigned int point) const
  {
    return &data->table[(std::size_t{derivative} * n_points() + point) * width()];
  }

  /// The values of local function i at all points start at entry i * n_points().
  const double *values_by_function(const unsigned int derivative) const
  {
    return &data->transposed[std::size_t{derivative} * n_points() * width()];
  }

  /// The end of the points from `point` on that lie in one span.
  unsigned int end_of_run(const unsigned int point) const { return data->run_ends[point]; }

private:
  struct Data
  {
    Data(const KnotVector &knots, const Samples &samples, unsigned int order, double scale);

    unsigned int n_per_point;
    std::vector<unsigned int> first_functions;
    std::vector<unsigned int> run_ends;
    std::vector<double> table;
    std::vector<double> transposed;
  };

  std::shared_ptr<const Data> data;
};
} // namespace dealieti::internal
