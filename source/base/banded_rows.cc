#include "base/threads.h"

#include <deal.IETI/base/banded_rows.h>

namespace dealieti
{
BandedRows BandedRows::identity(const unsigned int n)
{
  return {1, internal::count_to(n), std::vector<double>(n, 1.)};
}

std::vector<double> internal::apply_tensor_product(const BandedRows &along_u,
                                                   const BandedRows &along_v, const double *grid,
                                                   const unsigned int n_u, const unsigned int n_v)
{
  const std::size_t new_n_u = along_u.n_rows();
  std::vector<double> half_way(new_n_u * n_v);
  for (unsigned int j = 0; j < n_v; ++j)
    for (unsigned int i = 0; i < new_n_u; ++i)
      half_way[i + j * new_n_u] = along_u.row_times(i, grid + std::size_t{j} * n_u);

  std::vector<double> result(new_n_u * along_v.n_rows());
  for (unsigned int j = 0; j < along_v.n_rows(); ++j)
    for (unsigned int i = 0; i < new_n_u; ++i)
      result[i + j * new_n_u] = along_v.row_times(j, &half_way[i], new_n_u);
  return result;
}
} // namespace dealieti
