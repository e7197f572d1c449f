#include "splines/tensor_grid.h"

#include <deal.II/base/quadrature_lib.h>

#include <boost/container_hash/hash.hpp>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>

namespace dealieti::internal
{
namespace
{
const Quadrature<1> &gauss_rule(const unsigned int n_points)
{
  static const std::vector<Quadrature<1>> rules = [] {
    std::vector<Quadrature<1>> all;
    for (unsigned int n = 1; n <= KnotVector::max_degree + 12; ++n)
      all.push_back(QGauss<1>(n));
    return all;
  }();
  return rules.at(n_points - 1);
}
} // namespace

Samples Samples::mapped(const double from, const double to) const
{
  Samples result = *this;
  for (unsigned int i = 0; i < size(); ++i) {
    result.points[i] = from + (to - from) * points[i];
    result.inside[i] = from + (to - from) * inside[i];
  }
  for (double &weight : result.weights)
    weight *= std::abs(to - from);
  return result;
}

Samples Samples::gauss(const KnotVector &knots, const unsigned int n_per_span)
{
  return gauss(knots, n_per_span, 0, 1);
}

Samples Samples::gauss(const KnotVector &knots, const unsigned int n_per_span, const double from,
                       const double to)
{
  Assert(from < to, ExcMessage("The interval must run forwards."));
  const Quadrature<1> &rule = gauss_rule(n_per_span);
  Samples samples;
  samples.points.reserve(std::size_t{knots.n_spans()} * n_per_span);
  samples.weights.reserve(samples.points.capacity());
  double begin = from;
  const auto add_span_to = [&](const double end) {
    for (unsigned int q = 0; q < n_per_span; ++q) {
      samples.points.push_back(begin + (end - begin) * rule.point(q)[0]);
      samples.weights.push_back((end - begin) * rule.weight(q));
    }
    begin = end;
  };
  // A knot that only rounding keeps from an end of the interval would leave a sliver.
  const double margin = KnotVector::tolerance / 2 * (to - from);
  for (const double knot : knots.breakpoints())
    if (knot > from + margin && knot < to - margin)
      add_span_to(knot);
  add_span_to(to);
  samples.inside = samples.points;
  return samples;
}

Samples Samples::end(const KnotVector &knots, const unsigned int end)
{
  const unsigned int span = end == 0 ? 0 : knots.n_spans() - 1;
  return single(end, (knots.breakpoints()[span] + knots.breakpoints()[span + 1]) / 2);
}

BasisTable::BasisTable(const KnotVector &knots, const Samples &samples, const unsigned int order,
                       const double scale)
{
  constexpr unsigned int most_remembered_numbers = 400;
  if (samples.size() == 0 || samples.size() * (knots.degree() + 1) > most_remembered_numbers ||
      knots.n_spans() > most_remembered_numbers) {
    data = std::make_shared<const Data>(knots, samples, order, scale);
    return;
  }

  struct Remembered
  {
    /// It holds the knots, so that no others can get their identity.
    std::optional<KnotVector> knots;
    std::vector<double> points;
    std::vector<double> inside;
    unsigned int order = 0;
    double scale = 0;
    std::shared_ptr<const Data> data;
  };

  thread_local std::vector<Remembered> latest(251);
  std::size_t hash = boost::hash_value(knots.identity()) + order;
  for (const double number : {samples.points.front(), samples.inside.back(), scale}) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &number, sizeof(bits));
    boost::hash_combine(hash, bits);
  }
  Remembered &known = latest[hash % latest.size()];
  if (!known.knots || known.knots->identity() != knots.identity() || known.order != order ||
      known.scale != scale || known.points != samples.points || known.inside != samples.inside)
    known = {knots, samples.points, samples.inside,
             order, scale,          std::make_shared<const Data>(knots, samples, order, scale)};
  data = known.data;
}

BasisTable::Data::Data(const KnotVector &knots, const Samples &samples, const unsigned int order,
                       const double scale)
    : n_per_point(knots.degree() + 1), first_functions(samples.size()), run_ends(samples.size()),
      table(std::size_t{order + 1} * samples.size() * n_per_point), transposed(table.size())
{
  const std::size_t n = samples.size();
  double at_point[3 * (KnotVector::max_degree + 1)];
  for (unsigned int q = 0; q < n; ++q) {
    const unsigned int span = knots.find_span(samples.inside[q]);
    first_functions[q] = knots.first_function(span);
    knots.evaluate(span, samples.points[q], order, at_point);
    double factor = 1;
    for (std::size_t d = 0; d <= order; ++d, factor *= scale)
      for (unsigned int i = 0; i < n_per_point; ++i)
        table[(d * n + q) * n_per_point + i] = transposed[(d * n_per_point + i) * n + q] =
            factor * at_point[d * n_per_point + i];
  }
  for (unsigned int q = n; q-- > 0;)
    run_ends[q] =
        q + 1 < n && first_functions[q + 1] == first_functions[q] ? run_ends[q + 1] : q + 1;
}
} // namespace dealieti::internal
