#pragma once

#include <deal.IETI/numerics/form_data.h>

#include <functional>
#include <string>

namespace dealieti
{
/// A quantity that a physics derives from the point, u and ∇u, for files and pictures.
///
///     const DerivedField<3> steepness{"steepness", "|∇u|", 1,
///                                     [](const FormInput<3> &input, double *result) {
///                                       for (unsigned int q = 0; q < input.size(); ++q)
///                                         result[q] = input.gradient_at(q).norm();
///                                     }};
///     write_vtu<3>("solution", space, solution, {nullptr, nullptr, {steepness}});
template <int dim>
struct DerivedField
{
  /// The name of its array in a file.
  std::string name;
  /// The heading of its picture in a report, which shows a vector's length. Empty for no picture.
  std::string caption;
  /// 1 for a number, `dim` for a vector, or any other count.
  unsigned int n_components = 1;
  /// Writes component c at point q to `result[q * n_components + c]`. It is called from several
  /// threads at a time. Points on the sides of a patch are moved just inside it, so a material that
  /// jumps there is seen from the right side.
  std::function<void(const FormInput<dim> &input, double *result)> evaluate;
  /// Whether it divides by x, as in a body of revolution. It is then taken a little beside the
  /// axis.
  bool is_singular_on_axis = false;
};
} // namespace dealieti
