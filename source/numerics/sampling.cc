#include "numerics/sampling.h"

#include "base/vector_kernels.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <limits>

namespace dealieti::internal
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
} // namespace

bool is_constant(const Function<2> *function)
{
  return dynamic_cast<const Functions::ConstantFunction<2> *>(function) != nullptr;
}

void sample(const Function<2> *function, const Role role, const unsigned int geometry_patch,
            const std::vector<Point<2>> &points, std::vector<double> &values)
{
  constexpr std::array<const char *, 5> names = {"Coefficient", "Source", "Dirichlet", "Neumann",
                                                 "Exact solution"};
  const char *name = names[static_cast<std::size_t>(role)];
  if (function == nullptr)
    refuse("Problem/", name, " has no function on patch ", geometry_patch);
  values.resize(points.size());
  function->value_list(points, values);

  const double high = std::numeric_limits<double>::infinity();
  const double low = role == Role::coefficient ? 0 : -high;
  if (all_between(values.data(), values.size(), low, high))
    return;
  const std::size_t q = std::find_if(values.begin(), values.end(),
                                     [&](const double v) { return !(v > low && v < high); }) -
                        values.begin();
  refuse("Problem/", name, " is ", values[q], " at (", points[q][0], ", ", points[q][1],
         ") in patch ", geometry_patch, ", but must be ",
         role == Role::coefficient ? "positive and finite" : "finite", " everywhere");
}

Samples gauss_on_piece(const PatchLayout<2> &layout, const SideInterval &piece,
                       const unsigned int n_per_span)
{
  return Samples::gauss(layout.trace_knots(piece), n_per_span).mapped(piece.begin, piece.end);
}
} // namespace dealieti::internal
