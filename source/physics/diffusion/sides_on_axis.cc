#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
std::vector<unsigned int> sides_on_axis(const Geometry<2> &geometry)
{
  std::vector<unsigned int> ids;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id) {
    const SideInterval &side = geometry.boundary()[id];
    const NURBSPatch<2> &patch = geometry.patch(side.patch);
    double width = 0;
    double height = 0;
    for (const Point<2> &point : patch.control_points()) {
      width = std::max(width, std::abs(point[0]));
      height = std::max(height, std::abs(point[1]));
    }
    const double tolerance = 1e-7 * width + 1e-15 * height;
    const unsigned int n_steps = 8 * patch.knots(1 - side.side / 2).n_functions();
    std::vector<bool> is_on_axis;
    for (unsigned int i = 0; i <= n_steps; ++i) {
      Point<2> parameter(side.side % 2, side.side % 2);
      parameter[1 - side.side / 2] = side.begin + (side.end - side.begin) * i / n_steps;
      const Point<2> point = patch.value(parameter);
      if (point[0] < -tolerance)
        internal::refuse_option(
            "is_axisymmetric", "patch ", side.patch, " reaches (", point[0], ", ", point[1],
            "), but x is the radius of a body of revolution; model only the half with x ≥ 0");
      is_on_axis.push_back(point[0] <= tolerance);
    }
    if (std::count(is_on_axis.begin(), is_on_axis.end(), false) == 0)
      ids.push_back(id);
    else if (std::search_n(is_on_axis.begin(), is_on_axis.end(), 4, true) != is_on_axis.end())
      internal::refuse_option(
          "is_axisymmetric", "a side of patch ", side.patch,
          " lies on the axis only in part; cut the patch where the side leaves the axis");
  }
  return ids;
}
} // namespace dealieti
