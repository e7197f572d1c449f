#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/types.h>
#include <deal.II/lac/full_matrix.h>

#include <algorithm>
#include <array>
#include <vector>

namespace dealieti
{
/// The symmetric matrix of one patch. Functions form a grid of two or three directions, numbered
/// with the first fastest, and are coupled up to `degree` apart in each. With n functions,
/// component c of function i is row c n + i. One half is stored.
///
///     PatchMatrix matrix(patch.size(), patch.degree());
///     for (const auto &cell : dofs.active_cell_iterators()) {
///       dofs.get_dof_indices(cell, indices);
///       matrix.add(indices, cell_matrix);
///     }
class PatchMatrix
{
public:
  /// All that the pattern of the matrix depends on.
  struct Shape
  {
    /// The shape for a grid of two or three directions.
    template <std::size_t dim>
    static Shape of(const std::array<unsigned int, dim> &size, const unsigned int degree,
                    const unsigned int n_components = 1)
    {
      static_assert(dim == 2 || dim == 3);
      return {{size[0], size[1], dim == 3 ? size[dim - 1] : 1}, degree, n_components};
    }

    /// The number of functions in the grid.
    unsigned int n_functions() const { return size[0] * size[1] * size[2]; }

    /// The number of rows and columns.
    unsigned int n_rows() const { return n_functions() * n_components; }

    /// @cond internal
    /// The values are an array [c][e][pair in w][pair in v][i][d], for the entry between component
    /// c of function (i, j, k) and component e of function (i + d, j', k'), with 0 ≤ d ≤ degree.
    /// This is the number of the pair (j, j') or (k, k').
    std::size_t pair(const unsigned int direction, const unsigned int j,
                     const unsigned int other) const
    {
      const std::size_t first =
          std::min(j - std::min(j, degree), size[direction] - band(direction));
      return std::size_t{j} * band(direction) + other - first;
    }

    /// How many values have the same indices down to, and without, those of a direction.
    std::size_t n_values(const unsigned int direction) const
    {
      return direction == 0 ? std::size_t{size[0]} * (degree + 1)
                            : n_values(direction - 1) * size[direction] * band(direction);
    }

    /// Where the values of components c and e start.
    std::size_t block(const unsigned int c, const unsigned int e) const
    {
      return (c * n_components + e) * n_values(2);
    }

    unsigned int band(const unsigned int direction) const
    {
      return std::min(2 * degree + 1, size[direction]);
    }

    /// Where the value of an entry of the pattern is.
    std::size_t place(unsigned int row, unsigned int column) const;

    /// The columns of a row, each with the place of its value.
    void list_row(unsigned int row,
                  std::vector<std::pair<unsigned int, std::size_t>> &row_entries) const;
    /// @endcond

    /// The number of functions in each direction. A planar grid has 1 in the third.
    std::array<unsigned int, 3> size{};
    /// How far apart coupled functions can be.
    unsigned int degree = 0;
    /// The number of unknowns of each function.
    unsigned int n_components = 1;
  };

  /// An empty matrix.
  PatchMatrix() = default;

  /// A matrix of zeros.
  explicit PatchMatrix(const Shape &shape);

  /// A matrix of zeros for a planar grid of the given size.
  PatchMatrix(std::array<unsigned int, 2> size, unsigned int degree, unsigned int n_components = 1);

  /// The same for three directions. It is a template so that a list in braces means the planar one.
  template <std::size_t dim>
  PatchMatrix(const std::array<unsigned int, dim> &size, const unsigned int degree,
              const unsigned int n_components = 1)
      : PatchMatrix(Shape::of(size, degree, n_components))
  {
  }

  /// The number of rows and columns.
  unsigned int m() const { return matrix_shape.n_rows(); }

  /// The size of the grid, the degree and the number of components.
  const Shape &shape() const { return matrix_shape; }

  /// The number of functions in the first two directions. shape() has all three.
  const std::array<unsigned int, 2> &size() const { return planar_size; }

  /// How far apart coupled functions can be.
  unsigned int degree() const { return matrix_shape.degree; }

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
  /// In the order that Shape describes.
  double *values() { return entries.data(); }

  const double *values() const { return entries.data(); }

  /// @endcond

private:
  Shape matrix_shape;
  std::array<unsigned int, 2> planar_size{};
  bool symmetric = true;
  std::vector<double> entries;
};
} // namespace dealieti
