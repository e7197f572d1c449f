#include "lac/elimination_plan.h"

#include <deal.IETI/lac/patch_matrix.h>

#include <deal.II/lac/vector.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
namespace
{
/// Where the entry between functions (i, j) and (a, b) is.
std::size_t stencil_place(const std::size_t n_u, const std::size_t degree, std::size_t i,
                          std::size_t j, std::size_t a, std::size_t b)
{
  if (std::tie(a, b) < std::tie(i, j)) {
    std::swap(i, a);
    std::swap(j, b);
  }
  return ((2 * j * degree + b + degree) * n_u + i) * (degree + 1) + a - i;
}
} // namespace

PatchMatrix::PatchMatrix(const std::array<unsigned int, 2> size, const unsigned int degree)
    : grid_size(size), reach(degree), entries(std::size_t{m()} * (2 * degree + 1) * (degree + 1))
{
}

std::size_t PatchMatrix::place(const unsigned int row, const unsigned int column) const
{
  const unsigned int n_u = grid_size[0];
  return stencil_place(n_u, reach, row % n_u, row / n_u, column % n_u, column / n_u);
}

bool PatchMatrix::in_pattern(const unsigned int row, const unsigned int column) const
{
  const auto near = [&](const unsigned int a, const unsigned int b) {
    return std::max(a, b) - std::min(a, b) <= reach;
  };
  return row < m() && column < m() && near(row % grid_size[0], column % grid_size[0]) &&
         near(row / grid_size[0], column / grid_size[0]);
}

void PatchMatrix::add(const std::vector<types::global_dof_index> &indices,
                      const FullMatrix<double> &cell_matrix)
{
  AssertDimension(indices.size(), cell_matrix.m());
  AssertDimension(indices.size(), cell_matrix.n());
  double largest = 0;
  double asymmetry = 0;
  for (unsigned int i = 0; i < indices.size(); ++i)
    for (unsigned int j = 0; j < indices.size(); ++j)
      if (indices[i] <= indices[j]) {
        Assert(in_pattern(indices[i], indices[j]), ExcMessage("These functions share no cell."));
        entries[place(indices[i], indices[j])] += cell_matrix(i, j);
        largest = std::max(largest, std::abs(cell_matrix(i, j)));
        asymmetry = std::max(asymmetry, std::abs(cell_matrix(i, j) - cell_matrix(j, i)));
      }
  symmetric = symmetric && asymmetry <= 1e-10 * largest;
}

double PatchMatrix::el(const unsigned int row, const unsigned int column) const
{
  return in_pattern(row, column) ? entries[place(row, column)] : 0;
}

void PatchMatrix::vmult(Vector<double> &result, const Vector<double> &x) const
{
  AssertDimension(x.size(), m());
  result.reinit(m());
  internal::RowEntries row_entries;
  for (unsigned int row = 0; row < m(); ++row) {
    list_row(grid_size, reach, row, row_entries);
    for (const auto &[column, at] : row_entries)
      result[row] += entries[at] * x[column];
  }
}

void PatchMatrix::list_row(const std::array<unsigned int, 2> size, const unsigned int degree,
                           const unsigned int row, internal::RowEntries &row_entries)
{
  row_entries.clear();
  const unsigned int i = row % size[0];
  const unsigned int j = row / size[0];
  for (unsigned int b = j - std::min(j, degree); b <= std::min(j + degree, size[1] - 1); ++b)
    for (unsigned int a = i - std::min(i, degree); a <= std::min(i + degree, size[0] - 1); ++a)
      row_entries.emplace_back(a + b * size[0], stencil_place(size[0], degree, i, j, a, b));
}
} // namespace dealieti
