#include "solver/subdomain.h"

#include <deal.IETI/base/exceptions.h>

#include <boost/container/small_vector.hpp>

#include <algorithm>

namespace dealieti::internal
{
unsigned int SkeletonSubdomain::position_of(const unsigned int dof) const
{
  if (dof >= condensation->n_dofs() || condensation->skeleton_position(dof) >= size())
    refuse("function ", dof, " of patch ", number, " is constrained but not in its skeleton");
  return condensation->skeleton_position(dof);
}

unsigned int SkeletonSubdomain::row_of(const unsigned int dof) const
{
  const unsigned int row = position_of(dof);
  const auto found = std::lower_bound(ties.begin(), ties.end(), std::pair(row, 0U));
  return found != ties.end() && found->first == row ? found->second : row;
}

std::vector<unsigned int> SkeletonSubdomain::rows_of(std::vector<unsigned int> dofs) const
{
  for (unsigned int &dof : dofs)
    dof = row_of(dof);
  return dofs;
}

void SkeletonSubdomain::tie(const InterfaceConstraints::Subdomain &given)
{
  for (const auto &[dof, leader] : given.ties)
    ties.emplace_back(position_of(dof), position_of(leader));
  std::sort(ties.begin(), ties.end());
  std::vector<bool> is_taken(size(), false);
  for (const unsigned int row : fixed_rows)
    is_taken[row] = true;
  bool is_valid = true;
  for (const auto &pair : ties) {
    is_valid = is_valid && !is_taken[pair.first];
    is_taken[pair.first] = true;
  }
  if (!is_valid || std::any_of(ties.begin(), ties.end(),
                               [&](const auto &pair) { return bool(is_taken[pair.second]); }))
    refuse("on patch ", number,
           ", a function may be tied only once, to one that is not tied, and neither may be fixed");

  // Tᵀ S T, where T copies each value to the functions that are tied to it.
  DenseMatrix s = condensation->schur_complement().to_square();
  for (const auto &[row, leader] : ties)
    for (unsigned int i = 0; i < size(); ++i)
      s(i, leader) += std::exchange(s(i, row), 0.);
  for (unsigned int j = 0; j < size(); ++j)
    for (const auto &[row, leader] : ties)
      s(leader, j) += std::exchange(s(row, j), 0.);
  tied_schur = SymmetricMatrix(std::move(s));
}

void SkeletonSubdomain::constrain(const InterfaceConstraints::Subdomain &given)
{
  fixed_rows = rows_of(given.fixed_dofs);
  while (n_leading_fixed < fixed_rows.size() && fixed_rows[n_leading_fixed] == n_leading_fixed)
    ++n_leading_fixed;
  if (!given.ties.empty())
    tie(given);
  constraints = DenseMatrix(given.primal_constraints.size(), size());
  primal_unknowns.reserve(constraints.n_rows());
  for (const auto &[unknown, weights] : given.primal_constraints) {
    for (const auto &[dof, weight] : weights)
      constraints(primal_unknowns.size(), row_of(dof)) += weight;
    primal_unknowns.push_back(unknown);
  }
}

std::optional<unsigned int> SkeletonSubdomain::sole_row(const unsigned int constraint) const
{
  std::optional<unsigned int> found;
  for (unsigned int row = 0; row < size(); ++row)
    if (constraints(constraint, row) != 0 && std::exchange(found, row))
      return std::nullopt;
  return found;
}

unsigned int SkeletonSubdomain::unknown_at(const unsigned int row) const
{
  for (unsigned int i = 0; i < constraints.n_rows(); ++i)
    if (sole_row(i) == row)
      return primal_unknowns[i];
  return numbers::invalid_unsigned_int;
}

std::vector<std::pair<unsigned int, unsigned int>> SkeletonSubdomain::check_roles() const
{
  // A role is the place of a follower, or one of these.
  constexpr unsigned int no_role = numbers::invalid_unsigned_int;
  constexpr unsigned int fixed = no_role - 1;
  constexpr unsigned int leading = no_role - 2;
  boost::container::small_vector<unsigned int, 256> roles(size(), no_role);
  const auto broken = [&](const unsigned int row, const char *rule) {
    refuse("function ", condensation->skeleton_dofs()[row], " of patch ", number, rule);
  };
  const auto assign = [&](const unsigned int row, const unsigned int role) {
    if (roles[row] != no_role)
      broken(row, " lies inside a side or interface, and so must not be fixed or lie on another");
    roles[row] = role;
  };
  for (const unsigned int row : fixed_rows)
    roles[row] = fixed;
  for (const Interface &interface : interfaces)
    for (unsigned int i = 0; i < interface.n_own; ++i)
      assign(interface.rows[i], leading);
  for (unsigned int f = 0; f < followers.size(); ++f)
    for (const unsigned int row : followers[f].rows)
      assign(row, f);

  for (const FollowerRows &follower : followers)
    for (unsigned int end = 0; end < 2 && follower.ends; ++end) {
      const unsigned int row = (*follower.ends)[end];
      const double *weights = constraints.column(row);
      if (roles[row] != fixed && std::all_of(weights, weights + constraints.n_rows(),
                                             [](const double weight) { return weight == 0; }))
        broken(row, " ends a side, and so must be fixed or primal");
    }

  // A function that is primal by itself has no jump, and so does not count in longer sums.
  std::vector<std::pair<unsigned int, unsigned int>> within_one;
  for (unsigned int i = 0; i < constraints.n_rows(); ++i)
    if (const std::optional<unsigned int> row = sole_row(i); row && roles[*row] < leading) {
      if (followers[roles[*row]].ends)
        broken(*row, " lies inside a fine side, and so must not be primal");
      within_one.emplace_back(i, std::exchange(roles[*row], no_role));
    }
  for (unsigned int i = 0; i < constraints.n_rows(); ++i) {
    unsigned int touched = no_role;
    for (unsigned int row = 0; row < size(); ++row)
      if (constraints(i, row) != 0 && roles[row] < fixed)
        touched = touched == no_role || touched == roles[row] ? roles[row] : leading;
    if (touched < leading)
      within_one.emplace_back(i, touched);
  }
  return within_one;
}

ConstrainedInverse SkeletonSubdomain::invert() const
{
  const unsigned int first = n_leading_fixed;
  const unsigned int n = size() - first;
  std::vector<unsigned int> idle_rows;
  for (const unsigned int row : fixed_rows)
    if (row >= first)
      idle_rows.push_back(row - first);
  for (const auto &pair : ties)
    idle_rows.push_back(pair.first - first);
  DenseMatrix matrix = schur().lower_triangle(first);
  DenseMatrix rows = constraints.block(0, first, constraints.n_rows(), n);
  for (const unsigned int idle : idle_rows) {
    std::fill_n(matrix.column(idle), n, 0.);
    std::fill_n(rows.column(idle), rows.n_rows(), 0.);
  }
  for (unsigned int j = 0; j < n; ++j)
    for (const unsigned int idle : idle_rows)
      matrix(idle, j) = idle == j ? 1 : 0;
  ConstrainedInverse result(std::move(matrix), rows);
  for (const unsigned int idle : idle_rows)
    result.inverse(idle, idle) = 0;
  return result;
}
} // namespace dealieti::internal
