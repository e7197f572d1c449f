#include "base/communication.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dealieti
{
template <int dim>
std::vector<bool> mark_patches(const MultiPatchSpace<dim> &space, const Vector<double> &indicators,
                               const double fraction)
{
  std::vector<double> squares(space.n_patches());
  internal::collectively(space.communicator(), [&] {
    if (indicators.size() != squares.size())
      internal::refuse("there are ", indicators.size(), " indicators for ", squares.size(),
                       " patches");
    for (const unsigned int k : space.owned_patches())
      if (squares[k] = std::abs(indicators[k]); !std::isfinite(squares[k]))
        internal::fail("the error indicator of patch ", k, " is not finite");
  });
  internal::sum_over_ranks(squares, space.communicator());
  // An exact scaling keeps the squares from underflowing.
  const double largest = *std::max_element(squares.begin(), squares.end());
  for (double &square : squares)
    square = largest > 0 ? std::pow(std::ldexp(square, -std::ilogb(largest)), 2) : 0;

  std::vector<double> sorted = squares;
  std::sort(sorted.begin(), sorted.end(), std::greater<>());
  std::vector<double> sums(sorted.size());
  std::partial_sum(sorted.begin(), sorted.end(), sums.begin());
  const std::size_t last =
      std::upper_bound(sums.begin(), sums.end(), fraction * sums.back()) - sums.begin();
  // With ties marked too, neither symmetry nor the number of ranks decides.
  const double threshold = last < sorted.size() ? sorted[last] * (1 - 1e-6) : 0;
  std::vector<bool> flags(squares.size());
  std::transform(squares.begin(), squares.end(), flags.begin(),
                 [&](const double square) { return square >= threshold; });
  return flags;
}

template std::vector<bool> mark_patches(const MultiPatchSpace<2> &, const Vector<double> &, double);
template std::vector<bool> mark_patches(const MultiPatchSpace<3> &, const Vector<double> &, double);
} // namespace dealieti
