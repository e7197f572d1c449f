#pragma once

#include <deal.IETI/base/config.h>

#include <array>
#include <cstddef>
#include <vector>

namespace dealieti
{
/// A matrix in which each row has `width` consecutive entries, such as a knot insertion matrix.
struct BandedRows
{
  /// The identity matrix of size `n`.
  static BandedRows identity(unsigned int n);

  /// The number of rows.
  unsigned int n_rows() const { return first_column.size(); }

  /// The entries of row `i`.
  const double *row(const unsigned int i) const { return &entries[std::size_t{i} * width]; }

  /// The product of row `i` with the vector whose entry j is `x[j * step]`.
  double row_times(const unsigned int i, const double *x, const std::size_t step = 1) const
  {
    double sum = 0;
    for (unsigned int j = 0; j < width; ++j)
      sum += row(i)[j] * x[(first_column[i] + j) * step];
    return sum;
  }

  /// The number of entries in each row.
  unsigned int width = 1;
  /// The column of each row's first entry.
  std::vector<unsigned int> first_column;
  /// The entries, row after row.
  std::vector<double> entries;
};

namespace internal
{
/// Applies `rows[d]` along direction d of a grid of numbers whose first direction is fastest.
template <int dim>
std::vector<double> apply_tensor_product(const std::array<BandedRows, dim> &rows,
                                         const double *grid, std::array<unsigned int, dim> extents);
} // namespace internal
} // namespace dealieti
