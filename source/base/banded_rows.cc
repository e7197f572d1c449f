#include "base/threads.h"

#include <deal.IETI/base/banded_rows.h>

namespace dealieti
{
BandedRows BandedRows::identity(const unsigned int n)
{
  return {1, internal::count_to(n), std::vector<double>(n, 1.)};
}

template <int dim>
std::vector<double> internal::apply_tensor_product(const std::array<BandedRows, dim> &rows,
                                                   const double *grid,
                                                   std::array<unsigned int, dim> extents)
{
  std::vector<double> result;
  for (unsigned int d = 0; d < dim; ++d) {
    // The grid is a stack of layers, in each of which direction d has the stride n_faster.
    std::size_t n_faster = 1;
    std::size_t n_layers = 1;
    for (unsigned int e = 0; e < dim; ++e)
      if (e != d)
        (e < d ? n_faster : n_layers) *= extents[e];
    std::vector<double> next(n_faster * rows[d].n_rows() * n_layers);
    double *target = next.data();
    for (std::size_t layer = 0; layer < n_layers; ++layer, grid += n_faster * extents[d])
      for (unsigned int i = 0; i < rows[d].n_rows(); ++i)
        for (std::size_t j = 0; j < n_faster; ++j)
          *target++ = rows[d].row_times(i, grid + j, n_faster);
    result = std::move(next);
    grid = result.data();
    extents[d] = rows[d].n_rows();
  }
  return result;
}

template std::vector<double> internal::apply_tensor_product<2>(const std::array<BandedRows, 2> &,
                                                               const double *,
                                                               std::array<unsigned int, 2>);
template std::vector<double> internal::apply_tensor_product<3>(const std::array<BandedRows, 3> &,
                                                               const double *,
                                                               std::array<unsigned int, 3>);
} // namespace dealieti
