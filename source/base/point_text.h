#pragma once

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/point.h>

#include <string>

namespace dealieti::internal
{
/// A point as messages give it: "(1, 0.5)".
template <int dim>
std::string point_text(const Point<dim> &point)
{
  std::string text = "(";
  for (unsigned int d = 0; d < dim; ++d)
    text += concatenate(point[d], d + 1 < dim ? ", " : ")");
  return text;
}
} // namespace dealieti::internal
