#pragma once

#include <deal.IETI/base/config.h>

#include <boost/smart_ptr/intrusive_ptr.hpp>
#include <boost/smart_ptr/intrusive_ref_counter.hpp>

#include <memory>
#include <vector>

namespace dealieti
{
/// An open knot vector on [0, 1] and its B-splines. Copies share their data.
///
/// A *span* is an interval between two neighbouring *breakpoints*, the distinct knots. On span s
/// the B-splines first_function(s) to first_function(s) + degree() are not zero.
class KnotVector
{
public:
  /// The highest degree.
  static constexpr unsigned int max_degree = 20;
  /// Knots closer than this count as one.
  static constexpr double tolerance = 1e-8;

  /// Equal spans with single knots between them.
  explicit KnotVector(unsigned int degree = 1, unsigned int n_spans = 1);

  /// From knots that do not decrease, with each end repeated `degree` + 1 times and no other more
  /// than `degree` times. They are scaled to [0, 1]. Throws ExcInvalidInput otherwise.
  KnotVector(unsigned int degree, std::vector<double> knots);

  /// The degree of the B-splines.
  unsigned int degree() const { return data->degree; }

  /// The number of B-splines.
  unsigned int n_functions() const { return data->knots.size() - data->degree - 1; }

  /// The number of spans.
  unsigned int n_spans() const { return data->first_functions.size(); }

  /// All knots, with their repeats.
  const std::vector<double> &knots() const { return data->knots; }

  /// The distinct knots.
  const std::vector<double> &breakpoints() const { return data->breakpoints; }

  /// How often breakpoint `i` is repeated.
  unsigned int multiplicity(unsigned int i) const;

  /// The first B-spline that is not zero on a span.
  unsigned int first_function(const unsigned int span) const { return data->first_functions[span]; }

  /// The span that holds `x`. A breakpoint belongs to the span on its right, and 1 to the last.
  unsigned int find_span(double x) const;
  /// The length of the longest span.
  double longest_span() const;
  /// The mean of each B-spline's inner knots.
  std::vector<double> greville_points() const;

  /// Writes derivative d of the span's B-spline i at `x` to `result[d * (degree() + 1) + i]`, for
  /// d up to `n_derivatives`.
  void evaluate(unsigned int span, double x, unsigned int n_derivatives, double *result) const;

  /// Whether both have the same degree and, within the tolerance, the same knots.
  bool operator==(const KnotVector &other) const;

  /// The opposite of operator==().
  bool operator!=(const KnotVector &other) const { return !(*this == other); }

  /// The same for copies of one object, and so a quick key for caches.
  const void *identity() const { return data.get(); }

private:
  struct Data : boost::intrusive_ref_counter<Data>
  {
    unsigned int degree = 1;
    std::vector<double> knots;
    std::vector<double> breakpoints;
    std::vector<unsigned int> first_functions;
  };

  /// Half the size of a shared pointer, which counts since every rank lists all patches.
  boost::intrusive_ptr<const Data> data;
};
} // namespace dealieti
