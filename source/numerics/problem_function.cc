#include "base/vector_kernels.h"
#include "numerics/function_roles.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace dealieti
{
namespace
{
DEAL_IETI_VECTORIZED bool all_between(const double *values, const std::size_t n, const double low,
                                      const double high)
{
  double n_outside = 0;
#pragma omp simd reduction(+ : n_outside)
  for (std::size_t i = 0; i < n; ++i)
    n_outside += (values[i] > low ? 0. : 1.) + (values[i] < high ? 0. : 1.);
  return n_outside == 0;
}

/// The code that a virtual member runs for an object. Under the Itanium ABI, which GCC and Clang
/// follow, the member pointer begins with its offset in the table at the start of the object.
template <int dim, typename Member>
const void *final_overrider(const Function<dim> &object, const Member member)
{
  std::uintptr_t offset = 0;
  const void *const *table = nullptr;
  std::memcpy(&offset, &member, sizeof(offset));
  std::memcpy(&table, static_cast<const void *>(&object), sizeof(table));
  return table[offset / sizeof(void *)];
}

/// Function::gradient() cannot be called to find out, since it aborts in a Debug build.
template <int dim>
bool has_own_gradient(const Function<dim> &function)
{
  struct Bare : Function<dim>
  {
  };

  const Bare bare;
  const auto overrides = [&](const auto member) {
    return final_overrider<dim>(function, member) != final_overrider<dim>(bare, member);
  };
  return overrides(&Function<dim>::gradient) || overrides(&Function<dim>::gradient_list);
}

template <int dim>
void differentiate(const Function<dim> &function, const std::vector<Point<dim>> &points,
                   const double step, std::vector<Tensor<1, dim>> &gradients,
                   const unsigned int component)
{
  const std::size_t n = points.size();
  std::vector<double> here(n);
  function.value_list(points, here, component);
  std::array<std::vector<double>, 2> slopes = {here, here};
  for (unsigned int i = 0; i < dim; ++i) {
    for (unsigned int ahead = 0; ahead < 2; ++ahead) {
      std::vector<Point<dim>> moved = points;
      for (Point<dim> &point : moved)
        point[i] += (2. * ahead - 1) * std::max(step, 1e-15 * std::abs(point[i]));
      function.value_list(moved, slopes[ahead], component);
      for (std::size_t q = 0; q < n; ++q)
        slopes[ahead][q] = (slopes[ahead][q] - here[q]) / (moved[q][i] - points[q][i]);
    }
    // Next to a jump, or to the end of the function's domain, only one side counts.
    for (std::size_t q = 0; q < n; ++q) {
      const double a = slopes[0][q];
      const double b = slopes[1][q];
      gradients[q][i] = !std::isfinite(a) || std::abs(a) > 100 * std::abs(b)   ? b
                        : !std::isfinite(b) || std::abs(b) > 100 * std::abs(a) ? a
                                                                               : (a + b) / 2;
    }
  }
}
} // namespace

template <int dim>
void sample_values(const Function<dim> *function, const FunctionRole role,
                   const unsigned int geometry_patch, const std::vector<Point<dim>> &points,
                   std::vector<double> &values, const unsigned int component)
{
  using namespace internal;
  if (function == nullptr)
    refuse_option(option_of(role), name_of(role), " has no function on patch ", geometry_patch);
  values.resize(points.size());
  function->value_list(points, values, component);

  const double high = std::numeric_limits<double>::infinity();
  const bool is_factor_of_u = role == FunctionRole::reaction || role == FunctionRole::robin;
  const double low = role == FunctionRole::coefficient ? 0
                     : is_factor_of_u                  ? -std::numeric_limits<double>::min()
                                                       : -high;
  if (all_between(values.data(), values.size(), low, high))
    return;
  const std::size_t q = std::find_if(values.begin(), values.end(),
                                     [&](const double v) { return !(v > low && v < high); }) -
                        values.begin();
  refuse_option(option_of(role), name_of(role), " is ", values[q], " at ", in_brackets(points[q]),
                " in patch ", geometry_patch, ", but must be ",
                role == FunctionRole::coefficient ? "positive and finite"
                : is_factor_of_u                  ? "finite and not negative"
                                                  : "finite",
                " everywhere");
}

template <int dim>
void sample_gradients(const Function<dim> &function, const std::vector<Point<dim>> &points,
                      const double step, std::vector<Tensor<1, dim>> &gradients,
                      const unsigned int component)
{
  Assert(step > 0, ExcMessage("The step must be positive."));
  gradients.resize(points.size());
  if (has_own_gradient(function))
    function.gradient_list(points, gradients, component);
  else
    differentiate(function, points, step, gradients, component);
}

template void sample_values(const Function<2> *, FunctionRole, unsigned int,
                            const std::vector<Point<2>> &, std::vector<double> &, unsigned int);
template void sample_values(const Function<3> *, FunctionRole, unsigned int,
                            const std::vector<Point<3>> &, std::vector<double> &, unsigned int);
template void sample_gradients(const Function<2> &, const std::vector<Point<2>> &, double,
                               std::vector<Tensor<1, 2>> &, unsigned int);
template void sample_gradients(const Function<3> &, const std::vector<Point<3>> &, double,
                               std::vector<Tensor<1, 3>> &, unsigned int);
} // namespace dealieti
