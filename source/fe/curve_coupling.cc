#include "fe/constraints.h"
#include "fe/part_functions.h"

#include <map>
#include <tuple>
#include <utility>

namespace dealieti::internal
{
namespace
{
Coupling::Side whole_side(const PatchLayout<2> &layout, const Part<2> &part)
{
  const PartFunctions<2> functions(layout.patches[part.patch], part);
  Coupling::Side side{part.patch, {}};
  for (const auto &position : functions.closure())
    side.dofs.push_back(functions.dof(position));
  return side;
}

/// A coupling has no ties, so each tied function shares the primal unknown of its leader.
Coupling::Subdomain without_ties(const InterfaceConstraints::Subdomain &given)
{
  Coupling::Subdomain subdomain = static_cast<const Coupling::Subdomain &>(given);
  for (const auto &tie : given.ties)
    for (const auto &[unknown, weights] : given.primal_constraints)
      if (weights.size() == 1 && weights[0].first == tie.second)
        subdomain.primal_constraints.push_back({unknown, {{tie.first, 1.}}});
  return subdomain;
}
} // namespace

Coupling make_coupling(const PatchLayout<2> &layout, const InterfaceConstraints &constraints)
{
  Coupling coupling{constraints.communicator, constraints.owners, constraints.n_primal, {}, {}};
  coupling.subdomains.resize(layout.patches.size());
  for (const unsigned int k : layout.owned_patches)
    coupling.subdomains[k] = without_ties(constraints.subdomains[k]);

  std::map<std::tuple<const void *, const void *, std::array<double, 6>>,
           std::shared_ptr<const Coupling::Interpolation>>
      interpolations;
  unsigned int last_master = numbers::invalid_unsigned_int;
  for (const auto &[master, follower] : list_followers(layout)) {
    const Part<2> &coarse = layout.topology.parts[master];
    const Part<2> &fine = layout.topology.parts[follower];
    if (std::exchange(last_master, master) != master)
      coupling.edges.push_back({whole_side(layout, coarse), {}});
    const unsigned int d = fine.extends(0) ? 0 : 1;
    const unsigned int a = fine.orientation.axis[d];
    const auto [from, to] = ends_in_master(fine, coarse, d);
    auto &known = interpolations[{
        layout.patches[coarse.patch].knots[a].identity(),
        layout.patches[fine.patch].knots[d].identity(),
        {coarse.lower[a], coarse.upper[a], fine.lower[d], fine.upper[d], from, to}}];
    if (!known) {
      const KnotVector knots = knots_of_box(layout, fine, d);
      known = std::make_shared<const Coupling::Interpolation>(
          Coupling::Interpolation{curve_insertion(knots_of_box(layout, coarse, a), knots, from, to),
                                  knots.greville_points()});
    }
    coupling.edges.back().fine.push_back({whole_side(layout, fine), known});
  }
  return coupling;
}
} // namespace dealieti::internal
