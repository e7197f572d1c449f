#pragma once

#include "solver/coarse_solver.h"
#include "solver/fixed_copies.h"
#include "solver/local_solver.h"
#include "solver/skeleton.h"

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// F = B S̃⁻¹ Bᵀ, where S̃⁻¹ = diag(X_k) + Ψ (Ψᵀ S Ψ)⁻¹ Ψᵀ with the X_k and Ψ_k of a LocalSolver.
class DualOperator
{
public:
  DualOperator(const Skeleton &skeleton, const InterfaceConstraints &constraints,
               SolverIETIDP::PrimalSolver primal_solver);

  /// result = F λ, to within `accuracy` times λ in the energy norms of F and its inverse.
  void vmult(double *result, const double *lambda, double accuracy = 0) const;

  /// Turns the fixed values in `w`, which is zero elsewhere, into a function that meets the primal
  /// constraints, and takes what it causes out of the load `g`.
  void lift(std::vector<double> &w, std::vector<double> &g) const;

  /// w += S̃⁻¹ (g - Bᵀ λ), and then jump = B w.
  void add_response(std::vector<double> &w, const std::vector<double> &g, const double *lambda,
                    double *jump) const;

  const LocalSolver &local(const Skeleton::Subdomain &subdomain) const
  {
    return *locals[subdomain.index].solver;
  }

  /// Ψ_kᵀ S_k Ψ_k, for the subdomain's own primal constraints.
  const DenseMatrix &primal_energy(const Skeleton::Subdomain &subdomain) const
  {
    return locals[subdomain.index].energy;
  }

  /// The subdomain's block of the primal problem, and the Ψ_k for the unknowns of that block. They
  /// differ from the two above where StiffClusters has changed the unknowns.
  CoarseSolver::Block coarse_block(const Skeleton::Subdomain &subdomain) const;
  const DenseMatrix &coarse_basis(const Skeleton::Subdomain &subdomain) const;

  const CoarseSolver &primal_problem() const { return *primal; }

private:
  using Subdomain = Skeleton::Subdomain;

  struct Changed
  {
    CoarseSolver::Block block;
    DenseMatrix basis;
  };

  struct Local
  {
    std::unique_ptr<LocalSolver> solver;
    DenseMatrix energy;
    std::unique_ptr<Changed> changed;
    /// Where the unknowns of its block start in `shares` and `slots`.
    std::size_t first_share = 0;
  };

  void change_unknowns(unsigned int n_primal, std::vector<CoarseSolver::Block> &blocks);

  /// Replaces a subdomain's load by `factor` X_k times it, and keeps its share of the primal load.
  void solve_locally(const Skeleton::Subdomain &subdomain, double factor, double *load) const;
  void solve_primal(double accuracy = 0) const;
  void add_primal_part(const Skeleton::Subdomain &subdomain, double *w) const;

  const Skeleton &skeleton;
  FixedCopies fixed_copies;
  std::vector<Local> locals;
  std::unique_ptr<CoarseSolver> primal;
  /// For each unknown of each block: where it is in `primal_values`, and the load on it.
  std::vector<unsigned int> slots;
  mutable std::vector<double> shares;
  mutable std::vector<double> primal_values;
  mutable std::vector<double> scratch;
};
} // namespace dealieti::internal
