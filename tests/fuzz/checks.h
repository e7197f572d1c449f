#pragma once

#include "io/text_file.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>
#include <deal.IETI/io/read_geometry.h>

#include <cmath>

// Each check says whether its input was accepted. It throws only if the library is at fault.

template <int dim>
bool check_geometry_in(const std::string &bytes)
{
  using namespace dealieti;
  try {
    const Geometry<dim> geometry = dealieti::internal::parse_geometry<dim>(bytes);
    bool is_sound = geometry.area() > 0 && std::isfinite(geometry.area());
    for (const auto &[first, second] : geometry.all_joints())
      is_sound = is_sound && first.begin < first.end && second.begin != second.end;
    for (const auto &[name, ids] : geometry.boundaries)
      is_sound = is_sound && ids.back() < geometry.boundary().size();
    for (const auto &[name, patches] : geometry.regions)
      is_sound = is_sound && patches.back() < geometry.n_patches();
    if (!is_sound)
      throw std::logic_error("an unsound geometry was accepted");
    return true;
  } catch (const ExcInvalidInput &) {
    return false;
  }
}

inline bool check_geometry(const std::string &bytes)
{
  return check_geometry_in<2>(bytes) || check_geometry_in<3>(bytes);
}

inline bool check_expression(const std::string &text)
{
  using namespace dealieti;
  try {
    const Expression<2> expression(text, {{"mu", 2}});
    const std::vector<Point<2>> points = {{0.3, 0.7}, {0, 0}, {-1, 1e300}};
    std::vector<double> values(points.size());
    std::vector<Tensor<1, 2>> gradients(points.size());
    expression.value_list(points, values);
    expression.gradient_list(points, gradients);
    const double value = expression.value(points[1]);
    if (expression.is_constant() && !std::isnan(value) &&
        (values[0] != value || expression.gradient(points[0]).norm() != 0))
      throw std::logic_error("a constant varies");
    return true;
  } catch (const ExcInvalidInput &) {
    return false;
  }
}
