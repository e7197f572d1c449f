#pragma once

#include "lac/condensation.h"
#include "numerics/assembly.h"

namespace dealieti::internal
{
/// The condensed matrices and loads of this rank's patches, kept from one mesh to the next.
class PatchSystems
{
public:
  struct System
  {
    std::shared_ptr<Condensation> condensation;
    /// The load, reduced.
    Vector<double> load;
    /// On floating pieces: the reduced load of f = 1, and the sums of both loads before reducing.
    Vector<double> unit_load;
    double load_sum = 0;
    double area = 0;
  };

  struct Settings
  {
    bool use_fe_values;
    /// Bytes for the factors that this rank keeps.
    double factor_budget;
    /// Hears the share of this rank's work that is done.
    std::function<void(double)> progress;
  };

  /// Moves the systems of unchanged patches to their new owners, and makes the others. Returns how
  /// many this rank made. The problem must be the same in each call, and outlive this object.
  unsigned int update(const std::shared_ptr<const MultiPatchSpace<2>> &space,
                      const DiffusionProblem<2> &problem, const Settings &settings);

  const System &operator[](const unsigned int k) const { return systems[k]; }

private:
  void keep_unchanged(const MultiPatchSpace<2> &space);
  void receive(Message &message, const MultiPatchSpace<2> &space);

  std::shared_ptr<const PatchLayout<2>> layout;
  std::vector<System> systems;
  PlanCache plans;
};
} // namespace dealieti::internal
