#include "numerics/missed_data.h"

#include "base/communication.h"
#include "numerics/patch_measures.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <mutex>

namespace dealieti::internal
{
namespace
{
/// In the energy norm, for a share of a feature in a patch with the given integrals.
template <int dim>
double cost_of_missing(const NarrowFeature<dim> &feature, const double share,
                       const double stiffness, const PatchIntegrals &integrals)
{
  const double spread = std::pow(feature.length, dim / 2. - 1);
  if (feature.role == Role::dirichlet || feature.role == Role::ambient)
    return feature.height * std::sqrt(stiffness * share) * spread;
  const double as_load = share * feature.height * feature.measure / (spread * std::sqrt(stiffness));
  // A factor of u acts as a load, and at most as one that holds u at zero.
  if (feature.role == Role::reaction || feature.role == Role::robin)
    return std::min(as_load, std::sqrt(stiffness * share) * spread) *
           std::max(std::abs(integrals.values[0]) / integrals.area,
                    integrals.energy_norm /
                        std::sqrt(stiffness * std::pow(integrals.area, 1 - 2. / dim)));
  if (feature.role != Role::coefficient)
    return as_load;
  // A thin layer of high contrast disturbs the field as far as it is long.
  const double effect = std::min(std::expm1(feature.height), feature.length / feature.width);
  return integrals.energy_norm * std::sqrt(share * feature.measure * effect / integrals.area);
}
} // namespace

template <int dim>
MissedData<dim>::MissedData(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                            const VectorsView &solution, const DataSurvey<dim> &survey,
                            const OwnedList<PatchIntegrals> &integrals, const bool weighted)
    : survey(survey), by_patch(space.n_patches()), by_feature(survey.features.size())
{
  if (survey.features.empty())
    return;
  std::mutex mutex;
  OwnedList<double> of_specks(space.owned_indices());
  const Vector<double> errors = gather_by_patch(space, [&](const unsigned int k) {
    double of_loads = 0;
    double of_others = 0;
    for (std::size_t i = 0; i < by_feature.size(); ++i) {
      NarrowFeature<dim> feature = survey.features[i];
      if (form.traits.revolved)
        feature.measure *= 2 * numbers::PI * std::max(feature.position[0], feature.width / 2);
      const double share = unresolved_share(feature, space.patch(k));
      if (share == 0)
        continue;
      const double cost = cost_of_missing(
          feature, share, typical_stiffness(space.layout(), form, k, solution[k]), integrals[k]);
      if (feature.role == Role::source || feature.role == Role::neumann)
        of_loads += cost;
      else
        of_others = std::hypot(of_others, cost);
      if (unresolved_share(feature, space.patch(k), 3) > 0)
        of_specks[k] = std::hypot(of_specks[k], cost);
      const std::lock_guard lock(mutex);
      by_feature[i] += cost;
    }
    return std::hypot(of_loads, of_others);
  });
  sum_over_ranks(by_feature, space.communicator());
  energy_error = root_of_squares(errors);
  error_of_specks =
      root_of_squares(gather_by_patch(space, [&](const unsigned int k) { return of_specks[k]; }));
  by_patch = weighted ? errors : gather_by_patch(space, [&](const unsigned int k) {
    return errors[k] * std::sqrt(typical_stiffness(space.layout(), form, k, solution[k]));
  });
}

template <int dim>
std::string MissedData<dim>::warning() const
{
  const NarrowFeature<dim> &feature =
      survey.features[std::max_element(by_feature.begin(), by_feature.end()) - by_feature.begin()];
  return concatenate(name_of(feature.role), " has a feature near ", in_brackets(feature.position),
                     ", about ", std::setprecision(2), feature.width,
                     " wide, that is too narrow for this mesh, so the solution may be far off "
                     "until the patches there are split");
}

template <int dim>
void MissedData<dim>::resolve(PatchMesh<dim> &mesh, const MeshLimits<dim> &limits,
                              const double most_dofs) const
{
  const double largest = *std::max_element(by_feature.begin(), by_feature.end());
  limits.split_repeatedly(mesh, most_dofs, [&] {
    std::vector<bool> flags(mesh.n_patches());
    for (std::size_t i = 0; i < by_feature.size(); ++i)
      for (unsigned int k = 0; k < flags.size() && by_feature[i] > 0.01 * largest; ++k)
        flags[k] = flags[k] || unresolved_share(survey.features[i], mesh.patch(k)) > 0;
    return flags;
  });
}

template <int dim>
std::vector<std::string> warn_of_blanks(const DataSurvey<dim> &survey,
                                        const bool solution_is_constant)
{
  std::vector<std::string> warnings;
  for (const auto &[role, value, spacing] : survey.blanks)
    if (role == Role::source || (is_on_boundary(role) && solution_is_constant))
      warnings.push_back(concatenate(
          name_of(role), " is no constant, and yet is ", value, " at all points of a search ",
          std::setprecision(2), spacing,
          " apart; if it has a narrower feature, the solution lacks it, so give that a patch of "
          "its own"));
  return warnings;
}

template class MissedData<2>;
template class MissedData<3>;
template std::vector<std::string> warn_of_blanks(const DataSurvey<2> &, bool);
template std::vector<std::string> warn_of_blanks(const DataSurvey<3> &, bool);
} // namespace dealieti::internal
