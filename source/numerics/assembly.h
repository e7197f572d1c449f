#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/lac/patch_matrix.h>
#include <deal.IETI/numerics/diffusion_problem.h>

namespace dealieti::internal
{
/// The functions of -div(ν ∇u) + c u = f on one patch. ν or c may be left out.
struct PatchEquation
{
  const Function<2> *coefficient;
  const Function<2> *reaction;
  const Function<2> *source;
};

struct LocalSystem
{
  explicit LocalSystem(const Patch<2> &patch)
      : matrix(patch.size(), patch.degree()), load(patch.n_dofs())
  {
  }

  PatchMatrix matrix;
  Vector<double> load;
};

/// With p + 1 Gauss points in each span and direction, by sum factorisation over the whole patch:
/// O(p²) operations for each point instead of O(p⁴).
LocalSystem assemble_by_sum_factorization(const PatchLayout<2> &layout, unsigned int k,
                                          const PatchEquation &equation);

/// The same, by a loop over the cells.
LocalSystem assemble_with_fe_values(const MultiPatchSpace<2> &space, unsigned int k,
                                    const PatchEquation &equation);

/// ∫ φ_i for each B-spline.
Vector<double> integrate_basis(const PatchLayout<2> &layout, unsigned int k);

/// Adds ∫ g φ_i over the patch's Neumann sides.
void add_neumann_load(const PatchLayout<2> &layout, unsigned int k,
                      const PiecewiseFunction<2> &neumann, Vector<double> &load);
} // namespace dealieti::internal
