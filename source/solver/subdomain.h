#pragma once

#include "lac/cholesky.h"
#include "lac/condensation.h"

#include <deal.IETI/base/interface_constraints.h>

#include <deal.II/base/types.h>

#include <array>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace dealieti::internal
{
/// One subdomain of the solver: its Schur complement S, and what the constraints mean for each row.
struct SkeletonSubdomain
{
  /// The functions with which it follows one interface.
  struct FollowerRows
  {
    std::vector<unsigned int> rows;
    /// Where the multiplier of the first row is in a buffer.
    unsigned int first_slot;
    /// The rank of the master, and the follower's number there.
    unsigned int master_owner;
    unsigned int follower;
    unsigned int stage;
    /// The rows at the ends of a curve.
    std::optional<std::array<unsigned int, 2>> ends;
  };

  /// The functions with which it leads one interface, whose multipliers are consecutive.
  struct Interface
  {
    /// Its own rows, and then those of the rim.
    std::vector<unsigned int> rows;
    unsigned int n_own;
    unsigned int stage;
    bool holds_primal_values;
    /// Among this rank's interfaces, followers and multipliers.
    unsigned int index;
    unsigned int first_follower;
    unsigned int end_follower;
    unsigned int first_multiplier;
    unsigned int n_multipliers;
  };

  /// Takes the fixed functions, the ties and C.
  void constrain(const InterfaceConstraints::Subdomain &given);

  /// The rows of S for functions. A tied function has the row of the one that it follows.
  std::vector<unsigned int> rows_of(std::vector<unsigned int> dofs) const;

  /// Refuses functions that have two roles, and ends of curves that have none. Returns the primal
  /// constraints that lie within one follower, as pairs of the row of C and that follower's place
  /// in `followers`.
  std::vector<std::pair<unsigned int, unsigned int>> check_roles() const;

  /// The row in which a primal constraint has its weight, if it has only one.
  std::optional<unsigned int> sole_row(unsigned int constraint) const;

  /// The primal unknown that is the value of a row, or numbers::invalid_unsigned_int.
  unsigned int unknown_at(unsigned int row) const;

  /// S, in which the rows and columns of tied functions have moved onto those that they follow.
  const SymmetricMatrix &schur() const
  {
    return ties.empty() ? condensation->schur_complement() : tied_schur;
  }

  unsigned int size() const { return condensation->schur_complement().n_rows(); }

  bool has_multipliers() const { return !interfaces.empty() || !followers.empty(); }

  /// The inverse of S under the primal constraints, with zeros for fixed and tied functions. It
  /// lacks the first `n_leading_fixed` rows and columns.
  ConstrainedInverse invert() const;

  /// Its number among all subdomains, and among this rank's.
  unsigned int number = 0;
  unsigned int index = 0;
  /// Where its rows start in a skeleton vector.
  std::size_t offset = 0;
  std::shared_ptr<const Condensation> condensation;
  std::vector<unsigned int> fixed_rows;
  /// So many rows at the start are fixed.
  unsigned int n_leading_fixed = 0;
  /// Pairs of rows, sorted.
  std::vector<std::pair<unsigned int, unsigned int>> ties;
  SymmetricMatrix tied_schur;
  /// C, and the primal unknown of each row.
  DenseMatrix constraints;
  std::vector<unsigned int> primal_unknowns;
  std::vector<Interface> interfaces;
  std::vector<FollowerRows> followers;

private:
  unsigned int position_of(unsigned int dof) const;
  unsigned int row_of(unsigned int dof) const;
  void tie(const InterfaceConstraints::Subdomain &given);
};
} // namespace dealieti::internal
