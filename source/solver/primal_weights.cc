#include "solver/primal_weights.h"

#include <deal.II/lac/vector.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace dealieti::internal
{
namespace
{
/// An orthonormal basis that grows.
struct GrowingSpan
{
  /// What is left of a vector outside the span.
  Vector<double> remainder(Vector<double> vector) const
  {
    for (unsigned int pass = 0; pass < 2; ++pass)
      for (const Vector<double> &member : basis)
        vector.add(-(vector * member), member);
    return vector;
  }

  /// Adds the vector if its remainder is longer than `threshold`.
  void add(const Vector<double> &vector, const double threshold)
  {
    Vector<double> rest = remainder(vector);
    if (const double length = rest.l2_norm(); length > threshold)
      basis.push_back(rest /= length);
  }

  std::vector<Vector<double>> basis;
};

/// The motions of a face or an edge, about its centre and of size one on it.
template <int dim>
class EntityMotions
{
public:
  EntityMotions(const std::vector<NodalValue<dim>> &values, const unsigned int n_components)
      : n_components(n_components)
  {
    for (const NodalValue<dim> &value : values)
      centre += value.point / (1. * values.size());
    for (const NodalValue<dim> &value : values)
      radius = std::max(radius, centre.distance(value.point));
  }

  unsigned int size() const
  {
    if (n_components == 1)
      return 1;
    return n_components == dim ? dim * (dim + 1) / 2 : n_components * (dim + 1);
  }

  /// That value of each motion. The translations come first.
  Vector<double> at(const NodalValue<dim> &value) const
  {
    const Tensor<1, dim> x = (value.point - centre) / radius;
    const unsigned int c = value.component;
    Vector<double> motions(size());
    motions[c] = 1;
    if (n_components == dim)
      for (unsigned int a = 0; dim + a < size(); ++a) {
        const unsigned int b = (a + 1) % dim;
        motions[dim + a] = c == a ? -x[b] : c == b ? x[a] : 0;
      }
    else if (n_components > 1)
      for (unsigned int d = 0; d < dim; ++d)
        motions[n_components + c * dim + d] = x[d];
    return motions;
  }

private:
  unsigned int n_components;
  Point<dim> centre;
  double radius = 0;
};

/// Whether the `held` functionals determine the `wanted` ones, and not just by a short lever.
bool are_determined(const std::vector<Vector<double>> &wanted, std::vector<Vector<double>> held)
{
  for (Vector<double> &functional : held)
    functional /= functional.l2_norm();
  GrowingSpan span;
  for (const double threshold : {0.7, 0.4, 0.15})
    for (const Vector<double> &functional : held)
      span.add(functional, threshold);
  return std::all_of(wanted.begin(), wanted.end(), [&](const Vector<double> &functional) {
    return span.remainder(functional).l2_norm() <= 1e-6 * functional.l2_norm();
  });
}
} // namespace

template <int dim>
std::vector<NodalValue<dim>> component_means(const std::vector<NodalValue<dim>> &values)
{
  std::map<unsigned int, std::pair<Point<dim>, unsigned int>> sums;
  for (const auto &[point, component] : values) {
    sums[component].first += point;
    ++sums[component].second;
  }
  std::vector<NodalValue<dim>> means;
  means.reserve(sums.size());
  for (const auto &[component, sum] : sums)
    means.push_back({sum.first / sum.second, component});
  return means;
}

template <int dim>
std::vector<std::vector<double>> choose_primal_weights(const std::vector<NodalValue<dim>> &values,
                                                       const std::vector<NodalValue<dim>> &held,
                                                       const unsigned int n_components,
                                                       const bool wants_means)
{
  const unsigned int n = values.size();
  const auto every_value = [n] {
    std::vector<std::vector<double>> units(n, std::vector<double>(n));
    for (unsigned int i = 0; i < n; ++i)
      units[i][i] = 1;
    return units;
  };
  const unsigned int n_means = component_means(values).size();
  if (n_means == n)
    return every_value();

  // The candidates are the motions themselves, made orthogonal: first the means, then the moments.
  const EntityMotions<dim> motions(values, n_components);
  std::vector<Vector<double>> rows(n);
  for (unsigned int i = 0; i < n; ++i)
    rows[i] = motions.at(values[i]);
  GrowingSpan candidates;
  for (unsigned int j = 0; j < motions.size(); ++j) {
    Vector<double> motion(n);
    for (unsigned int i = 0; i < n; ++i)
      motion[i] = rows[i][j];
    candidates.add(motion, 1e-6 * std::sqrt(n));
  }
  std::vector<Vector<double>> wanted;
  for (Vector<double> &weights : candidates.basis) {
    weights /= weights.l1_norm();
    Vector<double> &functional = wanted.emplace_back(motions.size());
    for (unsigned int i = 0; i < n; ++i)
      functional.add(weights[i], rows[i]);
  }

  std::vector<Vector<double>> given(held.size());
  std::transform(held.begin(), held.end(), given.begin(),
                 [&](const NodalValue<dim> &value) { return motions.at(value); });
  if (!wants_means && are_determined(wanted, given))
    return {};
  given.insert(given.end(), wanted.begin(), wanted.begin() + n_means);
  const unsigned int n_chosen = are_determined(wanted, given) ? n_means : wanted.size();
  if (n_chosen == n)
    return every_value();
  std::vector<std::vector<double>> chosen(n_chosen);
  for (unsigned int j = 0; j < n_chosen; ++j)
    chosen[j].assign(candidates.basis[j].begin(), candidates.basis[j].end());
  return chosen;
}

template std::vector<NodalValue<2>> component_means(const std::vector<NodalValue<2>> &);
template std::vector<NodalValue<3>> component_means(const std::vector<NodalValue<3>> &);
template std::vector<std::vector<double>> choose_primal_weights(const std::vector<NodalValue<2>> &,
                                                                const std::vector<NodalValue<2>> &,
                                                                unsigned int, bool);
template std::vector<std::vector<double>> choose_primal_weights(const std::vector<NodalValue<3>> &,
                                                                const std::vector<NodalValue<3>> &,
                                                                unsigned int, bool);
} // namespace dealieti::internal
