#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/types.h>
#include <deal.II/lac/full_matrix.h>

#include <array>
#include <vector>

namespace dealieti
{
/// The symmetric matrix of one patch. Functions form a grid, numbered with the first direction
/// fastest, and are coupled up to `degree` apart in each direction. One half is stored.
class PatchMatrix
{
public:
  /// An empty matrix.
  PatchMatrix() = default;

  /// A matrix of zeros for a grid of the given size.
  PatchMatrix(std::array<unsigned int, 2> size, unsigned int degree);

  /// The number of rows and columns.
  unsigned int m() const { return grid_size[0] * grid_size[1]; }

  /// The number of functions in each direction.
  const std::array<unsigned int, 2> &size() const { return grid_size; }

  /// How far apart coupled functions can be.
  unsigned int degree() const { return reach; }

  /// Adds a cell's matrix. If it is not symmetric, the solver will refuse this patch.
  void add(const std::vector<types::global_dof_index> &indices,
           const FullMatrix<double> &cell_matrix);

  /// Whether all cell matrices were symmetric.
  bool is_symmetric() const { return symmetric; }

  /// An entry, or zero outside the pattern.
  double el(unsigned int row, unsigned int column) const;

  /// result = A x.
  void vmult(Vector<double> &result, const Vector<double> &x) const;

  /// @cond internal
  /// The entry between functions (i, j) and (i + di, j + dj), di ≥ 0, is at
  /// ((j (2p + 1) + dj + p) n_u + i) (p + 1) + di.
  double *values() { return entries.data(); }

  const double *values() const { return entries.data(); }

  static void list_row(std::array<unsigned int, 2> size, unsigned int degree, unsigned int row,
                       std::vector<std::pair<unsigned int, std::size_t>> &row_entries);
  /// @endcond

private:
  std::size_t place(unsigned int row, unsigned int column) const;
  bool in_pattern(unsigned int row, unsigned int column) const;

  std::array<unsigned int, 2> grid_size{};
  unsigned int reach = 0;
  bool symmetric = true;
  std::vector<double> entries;
};
} // namespace dealieti
