#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/diffusion_problem.h>

namespace dealieti::internal
{
/// Integrals over one patch, with the Gauss rule of the assembly.
struct PatchIntegrals
{
  double area = 0;
  double value = 0;
  double energy = 0;
};

/// For this rank's patches. The entries of the others are zero.
std::vector<PatchIntegrals> integrate_solution(const MultiPatchSpace<2> &space,
                                               const PiecewiseFunction<2> &coefficient,
                                               const PatchVectors &solution);

/// The L2 norm and the H1 seminorm of the error. Collective.
std::pair<double, double> measure_errors(const MultiPatchSpace<2> &space, const Function<2> &exact,
                                         const PatchVectors &solution);
} // namespace dealieti::internal
