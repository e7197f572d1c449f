#include "physics/magnetostatics/magnetic_device.h"

#include <deal.IETI/numerics/ring_solution.h>
#include <deal.IETI/numerics/solution_integrals.h>
#include <deal.IETI/physics/magnetostatics/magnetic_integrals.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace dealieti
{
namespace
{
using internal::MagneticDevice;

/// Integrals over the volume of a patch. `linked` is that of A + u J, and `constant` that of the A
/// with u = 1. Each is followed by the same over r.
enum MagneticTerm : unsigned int
{
  energy_term,
  coenergy_term,
  linked_term,
  constant_term = linked_term + 2,
  n_magnetic_terms = constant_term + 2
};

void write_magnetic_terms(const MagneticDevice &device, const FormInput<2> &input, double *result)
{
  const internal::MagneticMedium &medium = device.media[input.geometry_patch];
  thread_local internal::MagneticState state;
  medium.respond(input, state);
  for (unsigned int q = 0; q < input.size(); ++q, result += n_magnetic_terms) {
    const Point<2> &point = input.points[q];
    const double thickness = device.thickness(point);
    const double density = medium.current_density(point);
    const double in_wire = medium.wire_coefficient * density;
    const auto [energy, coenergy] = medium.energy_densities(state, q);
    result[energy_term] = thickness * (energy + in_wire * density / 2);
    result[coenergy_term] = thickness * (coenergy + in_wire * density / 2);
    result[constant_term] = thickness * medium.potential_factor(point);
    result[linked_term] = result[constant_term] * input.value()[q] + thickness * in_wire;
    for (const unsigned int term : {linked_term, constant_term})
      result[term + 1] = medium.is_axisymmetric ? result[term] / point[0] : 0;
  }
}

std::optional<double> circuit_linkage(const std::vector<MagneticDevice::Linkage> &shares,
                                      const std::vector<std::vector<double>> &terms,
                                      const std::map<unsigned int, unsigned int> &pieces)
{
  double linkage = 0;
  double all_turns = 0;
  std::map<unsigned int, double> net_turns;
  for (const auto &[patch, uniform, radial] : shares) {
    const std::vector<double> &own = terms[patch];
    linkage += uniform * own[linked_term] + radial * own[linked_term + 1];
    const double turns = uniform * own[constant_term] + radial * own[constant_term + 1];
    all_turns += std::abs(turns);
    if (const auto piece = pieces.find(patch); piece != pieces.end())
      net_turns[piece->second] += turns;
  }
  for (const auto &[piece, turns] : net_turns)
    if (std::abs(turns) > 1e-4 * all_turns)
      return std::nullopt;
  return shares.empty() ? std::nullopt : std::optional(linkage);
}

double sum_on_patches(const std::vector<double> &values, const std::vector<unsigned int> &patches)
{
  double sum = 0;
  for (const unsigned int patch : patches)
    sum += values.at(patch);
  return sum;
}
} // namespace

MagneticIntegrals::MagneticIntegrals(const MagnetostaticProblem &problem,
                                     const MultiPatchSpace<2> &space, const VectorsView &solution)
{
  const Geometry<2> &geometry = space.geometry();
  const MagneticDevice device(geometry, problem);
  const auto terms = integrate<2>(
      space, solution, {"terms", "", n_magnetic_terms, [&](const FormInput<2> &input, double *to) {
                          write_magnetic_terms(device, input, to);
                        }});
  for (const std::vector<double> &on_patch : terms) {
    energies.push_back(on_patch[energy_term]);
    coenergies.push_back(on_patch[coenergy_term]);
  }
  for (unsigned int gap = 0; gap < problem.air_gaps.size(); ++gap) {
    const RingSolution ring = evaluate_ring(space, solution, gap);
    gap_energy += problem.depth * ring.energy;
    const double whole = problem.depth * 2 * numbers::PI / ring.sector_angle;
    gap_torques.push_back(whole * ring.torque);
    gross_torques.push_back(whole * ring.energy / std::log(ring.outer_radius / ring.inner_radius));
  }
  is_singular.resize(geometry.n_patches());
  for (const Point<2> &wire : device.thin_wires)
    for (const PatchCorner &corner : internal::corners_at(geometry, wire))
      is_singular[corner.patch] = true;
  for (const auto &shares : device.linkages)
    linkages.push_back(circuit_linkage(shares, terms, device.unfixed_pieces));
  if (!problem.circuits.empty())
    return;

  double outgoing = 0;
  double returning = 0;
  for (unsigned int patch = 0; patch < problem.current_density.size(); ++patch) {
    const double density = problem.current_density[patch];
    (density > 0 ? outgoing : returning) += std::abs(density) * geometry.area(patch);
    linked_current += density * terms[patch][linked_term];
  }
  winding_current = std::max(outgoing, returning) / problem.turns;
}

double MagneticIntegrals::stored_energy() const
{
  return std::accumulate(energies.begin(), energies.end(), gap_energy);
}

double MagneticIntegrals::stored_energy(const std::vector<unsigned int> &patches) const
{
  return sum_on_patches(energies, patches);
}

double MagneticIntegrals::coenergy() const
{
  return std::accumulate(coenergies.begin(), coenergies.end(), gap_energy);
}

double MagneticIntegrals::coenergy(const std::vector<unsigned int> &patches) const
{
  return sum_on_patches(coenergies, patches);
}

bool MagneticIntegrals::touch_point_current(const std::vector<unsigned int> &patches) const
{
  return std::any_of(patches.begin(), patches.end(),
                     [this](const unsigned int patch) { return is_singular.at(patch); });
}

std::optional<double> MagneticIntegrals::flux_linkage() const
{
  return winding_current > 0 ? std::optional(linked_current / winding_current) : std::nullopt;
}

std::optional<double> MagneticIntegrals::inductance() const
{
  const std::optional<double> linkage = flux_linkage();
  return linkage ? std::optional(*linkage / winding_current) : std::nullopt;
}
} // namespace dealieti
