#pragma once

#include "lac/condensation.h"
#include "lac/dense_matrix.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/adaptive_options.h>
#include <deal.IETI/numerics/weak_form.h>

#include <functional>
#include <memory>
#include <vector>

namespace dealieti::internal
{
/// A patch's condensed matrix and load.
struct PatchSystem
{
  std::shared_ptr<Condensation> condensation;
  /// The load, reduced. Empty if only the matrix is still valid.
  Vector<double> load;
  /// On floating pieces, for each free motion m_j: the reduced load of the source m_j, the work of
  /// the load on it, and ∫ m_i · m_j.
  std::vector<Vector<double>> unit_loads;
  std::vector<double> load_sums;
  DenseMatrix motion_products;
};

/// ∫ s · v - F : ∇v + ∮ g · v on this rank's patches, for each B-spline v. Collective.
template <int dim>
OwnedVectors assemble_residuals(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                                const OwnedVectors &state);

/// The same on one patch.
template <int dim>
Vector<double> assemble_residual(const MultiPatchSpace<dim> &space, unsigned int k,
                                 const WeakForm<dim> &form, const Vector<double> &state);

/// The systems of this rank's patches, kept from one mesh to the next.
template <int dim>
class PatchSystems
{
public:
  struct Settings
  {
    Assembler assembler;
    /// Bytes for the factors that this rank keeps.
    double factor_budget;
    /// Hears the share of this rank's work that is done.
    std::function<void(double)> progress;
    /// The u at which to linearise, or null for zero.
    std::shared_ptr<const OwnedVectors> state = nullptr;
    /// Whether new factors will serve only one solve.
    bool for_one_use = false;
  };

  /// Moves the systems of unchanged linear patches to their new owners, and makes the others.
  /// Returns how many this rank made. The form must be the same in each call, and outlive this
  /// object.
  unsigned int update(const std::shared_ptr<const MultiPatchSpace<dim>> &space,
                      const WeakForm<dim> &form, const Settings &settings);

  /// Takes from the systems of another form those whose matrices `form` has too. The next update()
  /// gives them its loads. Collective.
  void take_over(PatchSystems &other, const WeakForm<dim> &other_form, const WeakForm<dim> &form);

  /// Replaces the loads. Collective.
  void set_loads(const MultiPatchSpace<dim> &space, OwnedVectors loads);

  const PatchSystem &operator[](const unsigned int k) const { return systems[k]; }

private:
  Messages keep_or_send_unchanged(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form);
  void receive(Message &message, const MultiPatchSpace<dim> &space, unsigned int n_components);

  std::shared_ptr<const PatchLayout<dim>> layout;
  OwnedList<PatchSystem> systems;
  PlanCache plans;
};
} // namespace dealieti::internal
