#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/weak_form.h>

namespace dealieti::internal
{
/// η_k for all patches, on all ranks:
///
///     η_k² = h_k² ‖s + div F‖² + Σ_interfaces (h_k / 2) ‖[F n]‖²
///          + h_k ‖[F n]‖² across C⁰ knots + h_k ‖g - F n‖² for free components on the boundary,
///
/// with h_k the patch's diameter times its longest knot span. `weighted` divides each integrand by
/// the stiffness, and a jump by the larger of its two, so that the sum measures the energy norm.
/// The rule has p + 1 + `extra_points` Gauss points in each span and direction.
template <int dim>
Vector<double> estimate_errors(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                               const VectorsView &solution, bool weighted,
                               unsigned int extra_points = 0);

/// The two parts of an indicator.
struct ResidualTerms
{
  double interior = 0;
  double jumps = 0;
};

struct ResidualRule
{
  bool weighted;
  unsigned int extra_points;
  /// Jumps on the long sides of a thin patch count for more, since it yields more easily.
  bool softens_strips;
};

/// For this rank's patches. Collective.
template <int dim>
OwnedList<ResidualTerms> residual_terms(const MultiPatchSpace<dim> &space,
                                        const WeakForm<dim> &form, const VectorsView &solution,
                                        const ResidualRule &rule);

/// For all patches, sqrt(ν / h_k) times the L2 distance of the solution from the fixed values on
/// the boundary. The residuals do not see that error. Without `weighted`, ν takes the place of √ν.
template <int dim>
Vector<double> estimate_boundary_errors(const MultiPatchSpace<dim> &space,
                                        const WeakForm<dim> &form, const VectorsView &solution,
                                        bool weighted);
} // namespace dealieti::internal
