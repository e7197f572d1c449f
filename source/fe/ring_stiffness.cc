#include "fe/ring_traces.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dealieti::internal
{
namespace
{
/// Sums ∬ k(θ - φ) (u(θ) - v(φ))² over panels of u and of v, where those of v are moved by `shift`.
class PanelPairSum
{
public:
  PanelPairSum(const RingQuadrature &quadrature, const RingElement &first,
               const RingElement &second, const double shift)
      : quadrature(quadrature), n(quadrature.nodes.size()), n_first(first.functions.size()),
        size(n_first + second.functions.size()), is_opposite(first.circle != second.circle),
        shift(shift), upper_half(std::size_t{size} * size), kernel(std::size_t{n} * n), row_sums(n),
        column_sums(n), products(n)
  {
  }

  /// For panels on which the integrand is smooth. Those that are the `same` count half.
  void add_smooth(const RingPanel &u, const RingPanel &v, const bool same = false)
  {
    const double sinh = std::sinh(quadrature.rate * (u.middle() - v.middle() - shift));
    const double cosh = std::sqrt(1 + sinh * sinh);
    std::fill(column_sums.begin(), column_sums.end(), 0.);
    for (unsigned int a = 0; a < n; ++a) {
      double *row = &kernel[std::size_t{a} * n];
      if (same)
        weigh_others(u, a, row);
      else
        quadrature.weigh(sinh * u.cosh[a] + cosh * u.sinh[a], cosh * u.cosh[a] + sinh * u.sinh[a],
                         v, is_opposite, row);
      const double weight = (same ? 0.5 : 1) * quadrature.weights[a] * u.length();
      double sum = 0;
      for (unsigned int b = 0; b < n; ++b) {
        row[b] *= weight;
        sum += row[b];
        column_sums[b] += row[b];
      }
      row_sums[a] = sum;
    }
    add_squares(u, row_sums, 0);
    add_squares(v, column_sums, n_first);
    for (unsigned int i = 0; i < n_first; ++i) {
      std::fill(products.begin(), products.end(), 0.);
      for (unsigned int a = 0; a < n; ++a)
        for (unsigned int b = 0; b < n; ++b)
          products[b] += u.values[i * n + a] * kernel[a * n + b];
      for (unsigned int j = n_first; j < size; ++j)
        upper_half[i * size + j] -= times_products(v, j - n_first);
    }
    if (same)
      add_slopes(u);
  }

  /// For panels of one circle that may be close. Where they touch, the integrand is bounded but has
  /// no limit, so the halving can stop at a small corner.
  void add_graded(const RingPanel &u, const RingPanel &v, const double shortest)
  {
    const double longer = std::max(u.length(), v.length());
    const double distance = std::max(v.lower + shift - u.upper, u.lower - v.upper - shift);
    if (RingQuadrature::is_clear(longer, distance) || longer <= shortest)
      return add_smooth(u, v);
    const bool halves_u = u.length() == longer;
    const RingPanel &whole = halves_u ? u : v;
    for (const RingPanel &half : {quadrature.part_of(whole, whole.lower, whole.middle()),
                                  quadrature.part_of(whole, whole.middle(), whole.upper)})
      add_graded(halves_u ? half : u, halves_u ? v : half, shortest);
  }

  std::vector<double> matrix() const
  {
    std::vector<double> whole = upper_half;
    for (unsigned int i = 0; i < size; ++i)
      for (unsigned int j = 0; j < i; ++j)
        whole[i * size + j] = whole[j * size + i];
    return whole;
  }

private:
  /// As RingQuadrature::weigh() from the panel's own point `a`, which gets zero.
  void weigh_others(const RingPanel &u, const unsigned int a, double *row) const
  {
    for (unsigned int b = 0; b < n; ++b) {
      const double root = (u.sinh[a] * u.cosh[b] - u.cosh[a] * u.sinh[b]) / quadrature.rate;
      row[b] = a == b ? 0 : quadrature.weights[b] * u.length() / (numbers::PI * root * root);
    }
  }

  /// Where θ = φ, the integrand is u'² / π.
  void add_slopes(const RingPanel &u)
  {
    RingPanel slopes = u;
    for (unsigned int a = 0; a < n; ++a) {
      row_sums[a] = std::pow(quadrature.weights[a], 2) / (2 * numbers::PI);
      for (std::size_t first = 0; first < u.values.size(); first += n)
        slopes.values[first + a] = quadrature.nodes.slope_at_node(a, &u.values[first]);
    }
    add_squares(slopes, row_sums, 0);
  }

  void add_squares(const RingPanel &u, const std::vector<double> &weights, const unsigned int first)
  {
    const unsigned int count = u.values.size() / n;
    for (unsigned int i = 0; i < count; ++i) {
      for (unsigned int a = 0; a < n; ++a)
        products[a] = weights[a] * u.values[i * n + a];
      for (unsigned int j = i; j < count; ++j)
        upper_half[(first + i) * size + first + j] += times_products(u, j);
    }
  }

  double times_products(const RingPanel &u, const std::size_t function) const
  {
    return std::inner_product(products.begin(), products.end(), &u.values[function * n], 0.);
  }

  const RingQuadrature &quadrature;
  unsigned int n;
  unsigned int n_first;
  unsigned int size;
  bool is_opposite;
  double shift;
  std::vector<double> upper_half;
  std::vector<double> kernel;
  std::vector<double> row_sums;
  std::vector<double> column_sums;
  std::vector<double> products;
};
} // namespace

std::vector<double> pair_stiffness(const RingTraces &traces, const RingElement &first,
                                   const RingElement &second, const int n_sectors)
{
  const double shift = n_sectors * traces.sector();
  // A little more, so that elements that are just within reach have a pair of panels.
  const double reach = 1.001 * traces.quadrature.reach();
  const bool is_itself = &first == &second && n_sectors == 0;
  PanelPairSum sum(traces.quadrature, first, second, shift);
  for (auto u = first.panels.begin(); u != first.panels.end(); ++u) {
    auto v = is_itself ? u
                       : std::partition_point(second.panels.begin(), second.panels.end(),
                                              [&](const RingPanel &panel) {
                                                return panel.upper + shift < u->lower - reach;
                                              });
    for (; v != second.panels.end() && v->lower + shift <= u->upper + reach; ++v)
      if (is_itself || first.circle != second.circle)
        sum.add_smooth(*u, *v, is_itself && u == v);
      else
        sum.add_graded(*u, *v, std::min(u->length(), v->length()) / 20);
  }
  return sum.matrix();
}
} // namespace dealieti::internal
