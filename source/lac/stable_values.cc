#include "lac/stable_values.h"

#include "base/tensor_index.h"

#include <algorithm>
#include <array>

namespace dealieti::internal
{
StableValues::StableValues(const PatchMatrix &matrix) : original(matrix.values())
{
  const PatchMatrix::Shape &shape = matrix.shape();
  if (shape.degree * (shape.size[2] > 1 ? 3 : 2) < 26)
    return;
  // The scaled matrix then has no eigenvalue much below 1e-12, but for those of its kernel.
  constexpr double epsilon = 1e-12 / 64;
  constexpr std::array<double, 5> difference = {1, -4, 6, -4, 1};
  changed.assign(original, original + shape.block(shape.n_components, 0));
  const TensorIndex<3> grid(shape.size);
  for (unsigned int first = 0; first < shape.n_rows(); ++first)
    for (unsigned int d = 0; d < 3; ++d) {
      if (grid.position(first % grid.size())[d] + difference.size() > shape.size[d])
        continue;
      const auto place = [&](const unsigned int a, const unsigned int b) {
        return shape.place(first + a * grid.stride(d), first + b * grid.stride(d));
      };
      double diagonal = original[place(0, 0)];
      for (unsigned int a = 1; a < difference.size(); ++a)
        diagonal = std::min(diagonal, original[place(a, a)]);
      for (unsigned int a = 0; a < difference.size(); ++a)
        for (unsigned int b = a; b < difference.size(); ++b)
          changed[place(a, b)] += epsilon * diagonal * difference[a] * difference[b];
    }
}
} // namespace dealieti::internal
