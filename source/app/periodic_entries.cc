#include "periodic_entries.h"

#include "base/text.h"
#include "lists.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// The two sets of `a, b` or of `a, b: c, d`.
std::vector<std::string> halves_of_pair(const std::string &pair)
{
  std::vector<std::string> halves = split(pair, pair.find(':') == std::string::npos ? "," : ":");
  if (halves.size() != 2)
    refuse(quote(pair),
           " is not a pair of boundaries; write \"left: right\", with a semicolon between pairs");
  return halves;
}

/// In a body of revolution, only a shift along the axis maps one surface on another.
void require_equal_radii(const Geometry<2> &geometry, const std::vector<unsigned int> &first,
                         const std::vector<unsigned int> &second)
{
  const auto reach = [&](const std::vector<unsigned int> &ids) {
    std::vector<double> radii;
    for (const unsigned int id : ids) {
      const SideInterval &side = geometry.boundary()[id];
      for (const double t : {side.begin, side.end})
        radii.push_back(geometry.patch(side.patch).value(on_side(side.side, t))[0]);
    }
    const auto [least, most] = std::minmax_element(radii.begin(), radii.end());
    return Point<2>(*least, *most);
  };
  if (reach(first).distance(reach(second)) > 1e-5 * reach(first).norm())
    refuse("the sides lie at different radii, but a body of revolution can repeat only along its "
           "axis");
}
} // namespace

template <int dim>
void join_listed_sides(Geometry<dim> &geometry, const Settings &settings)
{
  const Selectable sides{"", "boundary", static_cast<unsigned int>(geometry.boundary().size()),
                         geometry.boundaries};
  for (const int sign : {1, -1}) {
    const TextEntry &entry = sign > 0 ? settings.geometry.periodic : settings.geometry.antiperiodic;
    for (const std::string &pair : split(entry.text, ";"))
      in_context(entry.origin, [&] {
        const std::vector<std::string> halves = halves_of_pair(pair);
        const std::vector<unsigned int> first = select(halves[0], sides);
        const std::vector<unsigned int> second = select(halves[1], sides);
        in_context(quote(pair), [&] {
          geometry.make_periodic(first, second, sign);
          if constexpr (dim == 2)
            if (settings.problem.symmetry == "axisymmetric" ||
                settings.magnetostatics.symmetry == "axisymmetric")
              require_equal_radii(geometry, first, second);
        });
      });
  }
}

template void join_listed_sides(Geometry<2> &, const Settings &);
template void join_listed_sides(Geometry<3> &, const Settings &);
} // namespace dealieti::internal
