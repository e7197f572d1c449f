#pragma once

#include "numerics/data_survey.h"
#include "numerics/mesh_limits.h"
#include "numerics/norms.h"

#include <cstddef>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// The error that a mesh makes by missing narrow features of the data. The same on all ranks.
///
/// A missed load of total M and extent w costs an energy of M² w^(2 - dim) / ν, a missed fixed
/// value of height e costs ν e² w^(dim - 2), and a missed inclusion the energy that it displaces.
template <int dim>
class MissedData
{
public:
  /// Collective. The survey must outlive this object.
  MissedData(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
             const VectorsView &solution, const DataSurvey<dim> &survey,
             const OwnedList<PatchIntegrals> &integrals, bool weighted);

  /// For each patch, in the units of the indicators.
  const Vector<double> &indicators() const { return by_patch; }

  /// In the energy norm.
  double error() const { return energy_error; }

  /// The same for the features that are much too narrow, whatever the residuals see of them.
  double gross_error() const { return error_of_specks; }

  /// Names the feature that costs most.
  std::string warning() const;

  /// Splits the patches at the costly features until their points hit them, as far as the limits
  /// and `most_dofs` functions in all allow.
  void resolve(PatchMesh<dim> &mesh, const MeshLimits<dim> &limits, double most_dofs) const;

private:
  const DataSurvey<dim> &survey;
  Vector<double> by_patch;
  std::vector<double> by_feature;
  double energy_error = 0;
  double error_of_specks = 0;
};

/// For each formula of the survey that never varied and may matter, a warning.
template <int dim>
std::vector<std::string> warn_of_blanks(const DataSurvey<dim> &survey, bool solution_is_constant);
} // namespace dealieti::internal
