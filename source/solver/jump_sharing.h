#pragma once

#include "solver/skeleton.h"

#include <vector>

namespace dealieti::internal
{
/// B_D, whose transpose builds a function with the jump λ stage by stage. On each interface,
///
///     w_f = λ + E w_m,    c = -D w_f,    w_m += c,    w_f += P c,
///
/// where w_m at first holds only what earlier stages have put on the rim. Then B B_Dᵀ = I.
class JumpSharing
{
public:
  /// `shares` holds D for each interface, or nothing for D = 0.
  JumpSharing(const Skeleton &skeleton, std::vector<DenseMatrix> shares);

  /// result = B_D S B_Dᵀ λ: the scaled Dirichlet preconditioner.
  void precondition(double *result, const double *lambda) const;

  /// g -= Bᵀ B_D g. The sum of the loads over the subdomains stays, and each side of an interface
  /// gets its share of it.
  void share_load(std::vector<double> &g) const;

  /// w -= B_Dᵀ `jump`, which leaves no jump if that is B w.
  void remove_jump(std::vector<double> &w, const std::vector<double> &jump) const;

private:
  /// scratch = B_Dᵀ λ, and then `finish` runs on each subdomain. It overwrites `workspace`.
  void extend(const double *lambda, double *workspace, const Skeleton::Work &finish) const;
  /// result = B_D scratch.
  void weigh(double *result) const;

  void share_jump(const Skeleton::Interface &interface, const double *jump, double *on_followers,
                  double *on_master) const;
  void weigh_forces(const Skeleton::Interface &interface, double *on_master,
                    double *on_followers) const;

  const Skeleton &skeleton;
  std::vector<DenseMatrix> shares;
  mutable std::vector<double> scratch;
};
} // namespace dealieti::internal
