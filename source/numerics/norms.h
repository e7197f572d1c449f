#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/weak_form.h>

#include <deal.II/base/function.h>

#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace dealieti::internal
{
/// sqrt(Σ weights_q values_q²), even where the squares would underflow.
double weighted_norm(const double *values, const double *weights, std::size_t n);

/// The Euclidean norm. Unlike Vector::l2_norm(), it passes on what is not finite.
double root_of_squares(const Vector<double> &values);

/// On all ranks, the numbers that the owners of the patches give.
template <int dim>
Vector<double> gather_by_patch(const MultiPatchSpace<dim> &space,
                               const std::function<double(unsigned int)> &of_patch);

/// Integrals over one patch or the body that it sweeps out, with the Gauss rule of the assembly.
struct PatchIntegrals
{
  double area = 0;
  /// sqrt(a(u, u)).
  double energy_norm = 0;
  /// ∫ u_c.
  std::vector<double> values;
};

/// For this rank's patches. Collective.
template <int dim>
OwnedList<PatchIntegrals> integrate_solution(const MultiPatchSpace<dim> &space,
                                             const WeakForm<dim> &form,
                                             const VectorsView &solution);

/// sqrt(a(d, d)) over the cells for d = `solution` - `other`, with the form linearised at
/// `solution`. Collective.
template <int dim>
double energy_distance(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                       const VectorsView &solution, const VectorsView &other);

/// The L2 norm and the H1 seminorm of the error, if `revolved` over the body of revolution.
/// Collective.
template <int dim>
std::pair<double, double> measure_errors(const MultiPatchSpace<dim> &space,
                                         const Function<dim> &exact, const VectorsView &solution,
                                         bool revolved = false);
} // namespace dealieti::internal
