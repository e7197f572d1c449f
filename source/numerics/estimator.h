#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/diffusion_problem.h>

namespace dealieti::internal
{
/// η_k for all patches, on all ranks:
///
///     η_k² = h_k² ‖f + div(ν ∇u)‖² + Σ_interfaces (h_k / 2) ‖[ν ∂u/∂n]‖²
///          + h_k ‖[ν ∂u/∂n]‖² on C⁰ knot lines + h_k ‖g - ν ∂u/∂n‖² on Neumann sides,
///
/// with h_k the patch's diameter times its longest knot span. `weighted` divides each integrand by
/// ν, and a jump by the larger of its two, so that the sum measures the energy norm.
Vector<double> estimate_errors(const MultiPatchSpace<2> &space, const DiffusionProblem<2> &problem,
                               const PatchVectors &solution, bool weighted);
} // namespace dealieti::internal
