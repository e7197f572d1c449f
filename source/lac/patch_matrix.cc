#include "lac/elimination_plan.h"

#include <deal.IETI/lac/patch_matrix.h>

#include <deal.II/lac/vector.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
namespace
{
/// The position of a row in the grid, and then its component.
using GridUnknown = std::array<unsigned int, 4>;

GridUnknown grid_unknown(const PatchMatrix::Shape &shape, unsigned int row)
{
  GridUnknown unknown{};
  for (unsigned int d = 0; d < 3; row /= shape.size[d++])
    unknown[d] = row % shape.size[d];
  unknown[3] = row;
  return unknown;
}

bool are_coupled(const PatchMatrix::Shape &shape, const GridUnknown &a, const GridUnknown &b)
{
  for (unsigned int d = 0; d < 3; ++d)
    if (std::max(a[d], b[d]) - std::min(a[d], b[d]) > shape.degree)
      return false;
  return true;
}

/// Where the entry between `from` and `to` is, which is also the one between `to` and `from`.
inline std::size_t stencil_place(const PatchMatrix::Shape &shape, const GridUnknown &from,
                                 const GridUnknown &to)
{
  const bool is_mirrored = from[0] != to[0] ? to[0] < from[0] : to < from;
  const GridUnknown &a = is_mirrored ? to : from;
  const GridUnknown &b = is_mirrored ? from : to;
  std::size_t place = a[3] * shape.n_components + b[3];
  for (unsigned int d = 2; d > 0; --d)
    place = place * shape.size[d] * shape.band(d) + shape.pair(d, a[d], b[d]);
  return (place * shape.size[0] + a[0]) * (shape.degree + 1) + b[0] - a[0];
}
} // namespace

std::size_t PatchMatrix::Shape::place(const unsigned int row, const unsigned int column) const
{
  return stencil_place(*this, grid_unknown(*this, row), grid_unknown(*this, column));
}

void PatchMatrix::Shape::list_row(const unsigned int row, internal::RowEntries &row_entries) const
{
  AssertIndexRange(row, n_rows());
  const Shape shape = *this;
  const GridUnknown from = grid_unknown(shape, row);
  GridUnknown begin{};
  GridUnknown end{};
  std::size_t n_entries = n_components;
  for (unsigned int d = 0; d < 3; ++d) {
    begin[d] = from[d] - std::min(from[d], degree);
    end[d] = std::min(from[d] + degree + 1, size[d]);
    n_entries *= end[d] - begin[d];
  }
  row_entries.resize(n_entries);
  auto entry = row_entries.begin();
  for (unsigned int c = 0; c < shape.n_components; ++c)
    for (unsigned int k = begin[2]; k < end[2]; ++k)
      for (unsigned int j = begin[1]; j < end[1]; ++j) {
        // Along a line the place moves in equal steps on either side of the row's own function.
        const unsigned int line = ((c * shape.size[2] + k) * shape.size[1] + j) * shape.size[0];
        std::size_t place = stencil_place(shape, from, {begin[0], j, k, c});
        for (unsigned int i = begin[0]; i < from[0]; ++i, place += shape.degree)
          *entry++ = {line + i, place};
        *entry++ = {line + from[0], stencil_place(shape, from, {from[0], j, k, c})};
        place = stencil_place(shape, from, {from[0] + 1, j, k, c});
        for (unsigned int i = from[0] + 1; i < end[0]; ++i)
          *entry++ = {line + i, place++};
      }
}

PatchMatrix::PatchMatrix(const Shape &shape)
    : matrix_shape(shape), planar_size{shape.size[0], shape.size[1]},
      entries(shape.block(shape.n_components, 0))
{
}

PatchMatrix::PatchMatrix(const std::array<unsigned int, 2> size, const unsigned int degree,
                         const unsigned int n_components)
    : PatchMatrix(Shape::of(size, degree, n_components))
{
}

void PatchMatrix::add(const std::vector<types::global_dof_index> &indices,
                      const FullMatrix<double> &cell_matrix)
{
  AssertDimension(indices.size(), cell_matrix.m());
  AssertDimension(indices.size(), cell_matrix.n());
  std::vector<GridUnknown> unknowns(indices.size());
  for (unsigned int i = 0; i < indices.size(); ++i) {
    AssertIndexRange(indices[i], m());
    unknowns[i] = grid_unknown(matrix_shape, indices[i]);
  }
  double largest = 0;
  double asymmetry = 0;
  for (unsigned int i = 0; i < indices.size(); ++i)
    for (unsigned int j = 0; j < indices.size(); ++j)
      if (indices[i] <= indices[j]) {
        Assert(are_coupled(matrix_shape, unknowns[i], unknowns[j]),
               ExcMessage("These functions share no cell."));
        entries[stencil_place(matrix_shape, unknowns[i], unknowns[j])] += cell_matrix(i, j);
        largest = std::max(largest, std::abs(cell_matrix(i, j)));
        asymmetry = std::max(asymmetry, std::abs(cell_matrix(i, j) - cell_matrix(j, i)));
      }
  symmetric = symmetric && asymmetry <= 1e-10 * largest;
}

double PatchMatrix::el(const unsigned int row, const unsigned int column) const
{
  if (row >= m() || column >= m())
    return 0;
  const GridUnknown from = grid_unknown(matrix_shape, row);
  const GridUnknown to = grid_unknown(matrix_shape, column);
  return are_coupled(matrix_shape, from, to) ? entries[stencil_place(matrix_shape, from, to)] : 0;
}

void PatchMatrix::vmult(Vector<double> &result, const Vector<double> &x) const
{
  AssertDimension(x.size(), m());
  result.reinit(m());
  internal::RowEntries row_entries;
  for (unsigned int row = 0; row < m(); ++row) {
    matrix_shape.list_row(row, row_entries);
    for (const auto &[column, at] : row_entries)
      result[row] += entries[at] * x[column];
  }
}
} // namespace dealieti
