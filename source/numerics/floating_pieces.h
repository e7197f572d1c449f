#pragma once

#include "fe/free_motions.h"
#include "lac/dense_matrix.h"

#include <deal.IETI/numerics/weak_form.h>

#include <functional>
#include <vector>

// A floating piece is a connected piece of the domain that has FreeMotions m_j.

namespace dealieti::internal
{
/// The motions of one patch in its B-splines. A rotation is only interpolated, unless the map is a
/// spline of the patch's space.
template <int dim>
std::vector<Vector<double>> motion_coefficients(const MultiPatchSpace<dim> &space, unsigned int k);

/// What it takes to project onto the motions of one patch.
struct PatchMotions
{
  template <int dim>
  PatchMotions(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form, unsigned int k);

  std::vector<Vector<double>> coefficients;
  /// ∫ m_j · v for each B-spline v.
  std::vector<Vector<double>> loads;
  /// ∫ m_i · m_j.
  DenseMatrix products;
};

/// The product of each of some vectors with another.
std::vector<double> products_with(const std::vector<Vector<double>> &vectors,
                                  const Vector<double> &other);

/// For each floating piece, the solution of the sum of its patches' systems. Collective.
template <int dim>
std::vector<std::vector<double>>
solve_by_piece(const MultiPatchSpace<dim> &space,
               const std::function<const DenseMatrix &(unsigned int)> &matrix,
               const std::function<std::vector<double>(unsigned int)> &right_side);

/// Makes the solution orthogonal to the motions, which for constants gives it mean zero.
template <int dim>
void remove_motions(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                    OwnedVectors &solution);
} // namespace dealieti::internal
