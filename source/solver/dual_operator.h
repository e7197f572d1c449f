#pragma once

#include "solver/coarse_problem.h"
#include "solver/skeleton.h"

namespace dealieti::internal
{
/// F = B S̃⁻¹ Bᵀ, where S̃⁻¹ = diag(X_k) + Ψ (Ψᵀ S Ψ)⁻¹ Ψᵀ and [S_k C_kᵀ; C_k 0]⁻¹ = [X_k Ψ_k; Ψ_kᵀ
/// *].
class DualOperator
{
public:
  /// X_k and Ψ_k, with zeros in the rows of fixed functions.
  struct Local
  {
    DenseMatrix inverse;
    DenseMatrix basis;
    /// Where its rows of C start in `shares` and `slots`.
    std::size_t first_share = 0;
  };

  DualOperator(const Skeleton &skeleton, unsigned int n_primal, bool parallel_primal_solver);

  /// result = F λ.
  void vmult(double *result, const double *lambda) const;

  /// Turns the fixed values in `w`, which is zero elsewhere, into a function that meets the primal
  /// constraints, and takes what it causes out of the load `g`.
  void lift(std::vector<double> &w, std::vector<double> &g) const;

  /// w += S̃⁻¹ (g - Bᵀ λ), and then jump = B w.
  void add_response(std::vector<double> &w, const std::vector<double> &g, const double *lambda,
                    double *jump) const;

  const Local &local(const Skeleton::Subdomain &subdomain) const { return locals[subdomain.index]; }

  const CoarseProblem &primal_problem() const { return *primal; }

  /// Ψ_kᵀ S_k Ψ_k.
  DenseMatrix primal_matrix(const Skeleton::Subdomain &subdomain) const;

private:
  /// Replaces a subdomain's load by `factor` X_k times it, and keeps its share of the primal load.
  void solve_locally(const Skeleton::Subdomain &subdomain, double factor, double *load) const;
  void solve_primal() const;
  void add_primal_part(const Skeleton::Subdomain &subdomain, double *w) const;

  const Skeleton &skeleton;
  std::vector<Local> locals;
  std::unique_ptr<CoarseProblem> primal;
  /// For each row of each C_k: where its unknown is in `primal_values`, and the load on it.
  std::vector<unsigned int> slots;
  mutable std::vector<double> shares;
  mutable std::vector<double> primal_values;
  mutable std::vector<double> scratch;
};
} // namespace dealieti::internal
