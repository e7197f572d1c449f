#include "solver/adaptive_coarse_space.h"
#include "solver/conjugate_gradients.h"
#include "solver/interface_modes.h"
#include "solver/preconditioners.h"

#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/logstream.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

namespace dealieti
{
using internal::Condensation;

namespace
{
void check_skeleton(const unsigned int k, const std::vector<unsigned int> &skeleton_dofs,
                    const std::size_t n_dofs)
{
  std::vector<bool> seen(n_dofs, false);
  for (const unsigned int dof : skeleton_dofs) {
    if (dof >= n_dofs || seen[dof])
      internal::refuse("the matrix of patch ", k, ", of size ", n_dofs,
                       ", does not fit its skeleton at function ", dof);
    seen[dof] = true;
  }
}

/// Condenses this rank's matrices, each by `condense(matrix, subdomain)`.
template <typename Matrix, typename Condense>
std::vector<std::shared_ptr<const Condensation>>
condense_all(const InterfaceConstraints &constraints, const std::vector<Matrix> &matrices,
             const Condense &condense)
{
  std::vector<std::shared_ptr<const Condensation>> condensations(constraints.owners.size());
  internal::collectively(constraints.communicator, [&] {
    if (matrices.size() != constraints.owners.size() ||
        constraints.subdomains.size() != constraints.owners.size())
      internal::refuse("there are ", matrices.size(), " matrices and ",
                       constraints.subdomains.size(), " subdomains for ", constraints.owners.size(),
                       " patches");
    std::vector<unsigned int> owned;
    const unsigned int rank = internal::this_rank(constraints.communicator);
    for (unsigned int k = 0; k < matrices.size(); ++k)
      if (constraints.owners[k] == rank)
        owned.push_back(k);
    internal::WorkList(owned, [&](const unsigned int k) {
      return matrices[k].m();
    }).run([&](const unsigned int k) {
      const std::vector<unsigned int> &skeleton_dofs = constraints.subdomains[k].skeleton_dofs;
      check_skeleton(k, skeleton_dofs, matrices[k].m());
      internal::on_patch(
          k, [&] { condensations[k] = condense(matrices[k], constraints.subdomains[k]); });
    });
  });
  return condensations;
}

InterfaceConstraints converted(const Coupling &coupling)
{
  InterfaceConstraints constraints;
  internal::collectively(coupling.communicator,
                         [&] { constraints = InterfaceConstraints(coupling); });
  return constraints;
}

/// Those of a follower that a primal constraint does not hold already.
unsigned int count_multipliers(const internal::Skeleton &skeleton)
{
  unsigned int count = 0;
  for (const internal::Skeleton::Follower &follower : skeleton.followers)
    count += follower.n_multipliers() - follower.redundant.n_columns();
  return static_cast<unsigned int>(internal::sum_over_ranks(count, skeleton.communicator));
}
} // namespace

struct SolverIETIDP::Operators
{
  Operators(const InterfaceConstraints &constraints, const Condensations &condensations,
            const AdditionalData &data)
      : n_primal(constraints.n_primal), skeleton(constraints, condensations),
        dual(skeleton, constraints, data.primal_solver)
  {
    if (data.preconditioner == Preconditioner::edge)
      one_level = make_edge_preconditioner(skeleton);
    else {
      const internal::JumpSharing &scaling =
          data.preconditioner == Preconditioner::deluxe
              ? deluxe_sharing()
              : selection.emplace(skeleton, std::vector<internal::DenseMatrix>());
      one_level = [&scaling](double *result, const double *lambda) {
        scaling.precondition(result, lambda);
      };
    }
    if (data.condition_bound > 0)
      add_modes(data);
  }

  const internal::JumpSharing &deluxe_sharing()
  {
    return deluxe ? *deluxe : deluxe.emplace(make_deluxe_sharing(skeleton));
  }

  void add_modes(const AdditionalData &data)
  {
    const bool is_given = data.condition_bound > 0;
    const double bound = is_given ? data.condition_bound : internal::automatic_condition_bound;
    coarse_space.emplace(skeleton, dual, find_interface_modes(skeleton, dual, bound, is_given),
                         n_primal, data.primal_solver);
  }

  void precondition(double *result, const double *residual) const
  {
    if (coarse_space)
      coarse_space->precondition(result, residual, one_level);
    else
      one_level(result, residual);
  }

  /// Sharing a jump along a mode would cost that mode's eigenvalue times the energy that the
  /// iteration has seen in it. So multipliers close that part first, twice for rounding.
  void remove_jump(std::vector<double> &w, std::vector<double> &jump)
  {
    for (unsigned int pass = 0; pass < 2 && coarse_space && coarse_space->n_modes() > 0; ++pass) {
      std::vector<double> lambda(jump.size());
      coarse_space->add_coarse_solution(lambda.data(), jump.data());
      dual.add_response(w, std::vector<double>(w.size()), lambda.data(), jump.data());
    }
    deluxe_sharing().remove_jump(w, jump);
  }

  /// The seconds in the coarse problems, and the bytes sent, so far.
  std::pair<double, double> costs() const
  {
    std::pair<double, double> sums(0, skeleton.multipliers.bytes_sent());
    for (const internal::CoarseSolver *problem :
         {&dual.primal_problem(), coarse_space ? coarse_space->coarse_problem() : nullptr})
      if (problem != nullptr)
        sums = {sums.first + problem->seconds(), sums.second + problem->layout().bytes_sent()};
    return sums;
  }

  unsigned int n_primal;
  internal::Skeleton skeleton;
  internal::DualOperator dual;
  std::optional<internal::JumpSharing> deluxe;
  std::optional<internal::JumpSharing> selection;
  internal::MultiplierMap one_level;
  std::optional<internal::AdaptiveCoarseSpace> coarse_space;
};

SolverIETIDP::SolverIETIDP(SolverControl &control) : SolverIETIDP(control, AdditionalData()) {}

SolverIETIDP::SolverIETIDP(SolverControl &control, const AdditionalData &data)
    : solver_control(control), data(data)
{
  if (data.condition_bound != 0 && !(data.condition_bound > 1))
    internal::refuse("the condition bound must be above 1, or 0 for none");
  if (data.condition_bound != 0 && data.preconditioner != Preconditioner::deluxe)
    internal::refuse("a condition bound needs the deluxe preconditioner");
}

SolverIETIDP::~SolverIETIDP() = default;

void SolverIETIDP::initialize(const InterfaceConstraints &constraints,
                              const std::vector<PatchMatrix> &matrices)
{
  operators.reset();
  internal::PlanCache plans;
  // solve() has the load and the fixed values together, unless some are copies that come later.
  const bool knows_values = internal::sum_over_ranks(constraints.fixed_copies.empty() ? 0 : 1,
                                                     constraints.communicator) == 0;
  const auto condense = [&](const PatchMatrix &matrix, const Coupling::Subdomain &subdomain) {
    const std::vector<unsigned int> &dofs = subdomain.skeleton_dofs;
    const std::vector<unsigned int> &fixed = subdomain.fixed_dofs;
    const auto end = std::mismatch(dofs.begin(), dofs.end(), fixed.begin(), fixed.end()).first;
    return std::make_shared<Condensation>(matrix, dofs, plans,
                                          knows_values ? end - dofs.begin() : 0);
  };
  initialize(constraints, condense_all(constraints, matrices, condense));
}

void SolverIETIDP::initialize(const InterfaceConstraints &constraints,
                              const std::vector<SparseMatrix<double>> &matrices)
{
  operators.reset();
  initialize(
      constraints,
      condense_all(constraints, matrices,
                   [](const SparseMatrix<double> &matrix, const Coupling::Subdomain &subdomain) {
                     return std::make_shared<Condensation>(matrix, subdomain.skeleton_dofs);
                   }));
}

void SolverIETIDP::initialize(const InterfaceConstraints &constraints,
                              const Condensations &condensations)
{
  const LogStream::Prefix prefix("IETI-DP");
  operators.reset();
  constraints.check();
  operators = std::make_unique<Operators>(constraints, condensations, data);
  counts = {};
  counts.n_multipliers = count_multipliers(operators->skeleton);
  counts.n_primal = constraints.n_primal;
  counts.primal_by_multigrid = operators->dual.primal_problem().is_multigrid();
  counts.n_modes = operators->coarse_space ? operators->coarse_space->n_modes() : 0;
  counts.primal_seconds = operators->costs().first;
  if (solver_control.log_result())
    deallog << counts.n_multipliers << " multipliers, " << counts.n_primal << " primal unknowns, "
            << counts.n_modes << " modes" << std::endl;
}

void SolverIETIDP::initialize(const Coupling &coupling, const std::vector<PatchMatrix> &matrices)
{
  initialize(converted(coupling), matrices);
}

void SolverIETIDP::initialize(const Coupling &coupling,
                              const std::vector<SparseMatrix<double>> &matrices)
{
  initialize(converted(coupling), matrices);
}

void SolverIETIDP::check_vectors(const ListView<Vector<double>> &vectors) const
{
  if (!operators)
    internal::refuse("call SolverIETIDP::initialize() before solve()");
  const internal::Skeleton &skeleton = operators->skeleton;
  skeleton.for_each_checked([&](const internal::SkeletonSubdomain &subdomain) {
    if (vectors.size() != skeleton.owners.size() ||
        vectors[subdomain.number].size() != subdomain.condensation->n_dofs())
      internal::refuse("the vector for patch ", subdomain.number,
                       " does not have the size of its matrix");
  });
}

void SolverIETIDP::solve(std::vector<Vector<double>> &solution,
                         const std::vector<Vector<double>> &load)
{
  check_vectors(load);
  check_vectors(solution);
  OwnedList<Vector<double>> reduced_load(operators->skeleton.owned);
  operators->skeleton.for_each_checked([&](const internal::SkeletonSubdomain &subdomain) {
    const unsigned int k = subdomain.number;
    reduced_load[k] = load[k];
    subdomain.condensation->subtract_detached(solution[k].data(), reduced_load[k].data());
    subdomain.condensation->reduce(reduced_load[k].data());
  });
  solve_skeleton(solution, reduced_load, true, false);
}

void SolverIETIDP::solve_reduced(OwnedList<Vector<double>> &solution,
                                 const ListView<Vector<double>> &reduced_load, const bool expand)
{
  solve_skeleton(solution, reduced_load, expand, false);
}

void SolverIETIDP::solve_correction(OwnedList<Vector<double>> &solution,
                                    const ListView<Vector<double>> &reduced_load)
{
  solve_skeleton(solution, reduced_load, true, true);
}

void SolverIETIDP::require_definite() const
{
  Assert(operators, ExcMessage("Call initialize() first."));
  if (operators->dual.primal_problem().is_proven_definite())
    return;
  std::vector<internal::CoarseSolver::Block> blocks;
  for (const internal::SkeletonSubdomain &subdomain : operators->skeleton.subdomains)
    blocks.push_back(operators->dual.coarse_block(subdomain));
  internal::require_definite_sum(operators->n_primal, blocks, operators->skeleton.communicator);
}

template <typename Vectors>
void SolverIETIDP::solve_skeleton(Vectors &solution, const ListView<Vector<double>> &reduced_load,
                                  const bool expand, const bool is_correction)
{
  const LogStream::Prefix prefix("IETI-DP");
  check_vectors(solution);
  const internal::Skeleton &skeleton = operators->skeleton;
  const internal::DualOperator &dual = operators->dual;
  std::vector<double> w(skeleton.size);
  std::vector<double> g(skeleton.size);
  skeleton.for_each_checked([&](const internal::SkeletonSubdomain &subdomain) {
    const std::vector<unsigned int> &dofs = subdomain.condensation->skeleton_dofs();
    const Vector<double> &load = reduced_load[subdomain.number];
    for (unsigned int i = 0; i < dofs.size(); ++i)
      g[subdomain.offset + i] = load[dofs[i]];
    for (const auto &[row, leader] : subdomain.ties)
      g[subdomain.offset + leader] += std::exchange(g[subdomain.offset + row], 0.);
    double sum = std::accumulate(load.begin(), load.end(), 0.);
    for (const unsigned int i : subdomain.fixed_rows)
      sum += w[subdomain.offset + i] = solution[subdomain.number][dofs[i]];
    if (!std::isfinite(sum))
      internal::fail("the load or a fixed value is not finite");
  });
  dual.lift(w, g);
  if (is_correction)
    operators->deluxe_sharing().share_load(g);

  // The right side is the jump for λ = 0. After the iteration, only the response to λ is missing.
  std::vector<double> lambda(skeleton.n_owned_multipliers());
  std::vector<double> jump(lambda.size());
  const auto work = [&] {
    return is_correction ? std::inner_product(g.begin(), g.end(), w.begin(), 0.) : 0;
  };
  double energy = -work();
  dual.add_response(w, g, jump.data(), lambda.data());
  if (is_correction)
    energy = internal::sum_over_ranks(energy + work(), skeleton.communicator);
  const double bytes_before = operators->costs().second;
  std::function<void()> add_modes;
  if (data.automatic_modes && data.preconditioner == Preconditioner::deluxe &&
      !operators->coarse_space)
    add_modes = [this] {
      operators->add_modes(data);
      counts.n_modes = operators->coarse_space->n_modes();
    };
  // Rounding in an ill-conditioned matrix takes several more solves to correct.
  const unsigned int later_steps = !is_correction                                  ? 0
                                   : dual.primal_problem().least_condition() > 1e8 ? 12
                                                                                   : 3;
  counts.condition_number = conjugate_gradients(
      skeleton,
      [&](double *result, const double *x) {
        // Balancing needs the F that it has factored.
        dual.vmult(result, x, counts.n_modes > 0 ? 0 : internal::harmless_error(solver_control));
      },
      [&](double *result, const double *x) { operators->precondition(result, x); }, add_modes,
      solver_control, lambda, energy, later_steps);
  counts.bytes_sent_per_iteration =
      (operators->costs().second - bytes_before) / std::max(solver_control.last_step(), 1U);
  std::fill(g.begin(), g.end(), 0.);
  dual.add_response(w, g, lambda.data(), jump.data());
  if (is_correction)
    operators->remove_jump(w, jump);
  counts.primal_seconds = operators->costs().first;
  if (!expand)
    return;

  skeleton.for_each_checked([&](const internal::SkeletonSubdomain &subdomain) {
    const std::vector<unsigned int> &dofs = subdomain.condensation->skeleton_dofs();
    double *u = solution[subdomain.number].data();
    std::copy(reduced_load[subdomain.number].begin(), reduced_load[subdomain.number].end(), u);
    for (unsigned int i = 0; i < dofs.size(); ++i)
      u[dofs[i]] = w[subdomain.offset + i];
    for (const auto &[row, leader] : subdomain.ties)
      u[dofs[row]] = u[dofs[leader]];
    subdomain.condensation->expand(u);
  });
}
} // namespace dealieti
