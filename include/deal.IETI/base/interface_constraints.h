#pragma once

#include <deal.IETI/base/coupling.h>
#include <deal.IETI/base/owned_list.h>

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace dealieti
{
/// How subdomains are joined, in any dimension and for any number of components: all that
/// SolverIETIDP knows about a discretisation.
///
/// Each subdomain numbers its own functions from 0. On an *interface*, the functions of each
/// *follower* are combinations of those of the *master*, u_f = E u_m, and each of these rows gets a
/// Lagrange multiplier. *Primal constraints* are weighted sums that several subdomains share
/// exactly. A MultiPatchSpace makes its own constraints:
///
///     solver.initialize(space.interface_constraints(), matrices);
struct InterfaceConstraints
{
  /// A weighted sum of a subdomain's coefficients that equals a global primal unknown.
  using PrimalConstraint = Coupling::PrimalConstraint;

  /// The constraints on one subdomain.
  struct Subdomain : Coupling::Subdomain
  {
    /// Pairs of functions of which the first takes the value of the second, as on a side that is
    /// collapsed. Both are in the skeleton, neither is fixed, and the second is not tied itself.
    std::vector<std::pair<unsigned int, unsigned int>> ties;
  };

  /// A matrix E, by rows. Alike followers share one.
  struct Transfer
  {
    /// The number of rows.
    unsigned int n_rows() const { return row_starts.size() - 1; }

    /// Row i has the `entries` from `row_starts[i]` up to `row_starts[i + 1]`.
    std::vector<unsigned int> row_starts = {0};
    /// Pairs of a place in Interface::dofs and its weight.
    std::vector<std::pair<unsigned int, double>> entries;
    /// For followers that have Follower::ends: the coefficients of a function that grows evenly
    /// from 0 at one end to 1 at the other.
    std::vector<double> positions;
  };

  /// Functions of one subdomain that follow the master of an interface.
  struct Follower
  {
    /// The number of the subdomain.
    unsigned int subdomain = 0;
    /// One function for each row of E. None is fixed, and none follows or leads elsewhere.
    std::vector<unsigned int> dofs;
    /// E.
    std::shared_ptr<const Transfer> transfer;
    /// Optional, for a curve with one component: the functions at its ends, which are fixed or
    /// primal. The adaptive coarse space then judges each side by itself.
    std::optional<std::array<unsigned int, 2>> ends;
  };

  /// A master with all its followers.
  struct Interface
  {
    /// The subdomain of the master.
    unsigned int master = 0;
    /// The functions that E has columns for: first the master's own, which are not fixed and are
    /// in no other interface's followers or own functions, and then those on its rim.
    std::vector<unsigned int> dofs;
    /// How many of them are its own.
    unsigned int n_own = 0;
    /// 0 or 1. The rim may hold functions of interfaces of a lower stage: edges are 0, faces 1.
    unsigned int stage = 0;
    /// False if the followers list every function whose value depends on the master's own. If they
    /// leave out T-junctions, the preconditioner must hold the master's primal values.
    bool holds_primal_values = false;
    /// The followers.
    std::vector<Follower> followers;
  };

  /// A fixed function that takes its value from one of another subdomain.
  struct FixedCopy
  {
    unsigned int from_subdomain; ///< The subdomain that has the value.
    unsigned int from_dof;       ///< Its function, which is fixed and no copy itself.
    unsigned int to_subdomain;   ///< The subdomain that takes it.
    unsigned int to_dof;         ///< Its function.
    double factor = 1;           ///< The copy is this times the value.
  };

  /// No subdomains.
  InterfaceConstraints() = default;

  /// The same constraints as those of a coupling. Throws ExcInvalidInput, with the rule, if this
  /// rank's part of the coupling breaks one.
  explicit InterfaceConstraints(const Coupling &coupling);

  /// Throws ExcInvalidInput on all ranks, with the rule, if the constraints break one. The solver
  /// calls it, and also checks that no function has two roles. Collective.
  void check() const;

  /// The ranks that share the subdomains.
  MPI_Comm communicator = MPI_COMM_SELF;
  /// The rank that holds each subdomain. The same on all ranks.
  std::vector<unsigned int> owners;
  /// The number of primal unknowns. The same on all ranks.
  unsigned int n_primal = 0;
  /// By the number of the subdomain. Only those of this rank are read.
  OwnedList<Subdomain> subdomains;
  /// The interfaces whose master is on this rank.
  std::vector<Interface> interfaces;
  /// A promise that every matrix maps the vector of ones to zero, and that the weights of each
  /// primal constraint sum to one. The solver then stays exact however stiff a floating part is.
  bool constants_in_kernel = false;
  /// The copies of the values that this rank has.
  std::vector<FixedCopy> fixed_copies;
  /// Optional, for several components: roughly the values that the rigid motions, or else the
  /// constants, give to the primal constraints of one of this rank's subdomains, motion after
  /// motion. Multigrid for a large primal problem builds on them.
  std::function<std::vector<double>(unsigned int subdomain)> primal_motions;
};
} // namespace dealieti
