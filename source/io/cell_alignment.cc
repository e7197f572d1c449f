#include "io/cell_mesh.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/grid/grid_tools.h>

#include <algorithm>

namespace dealieti::internal
{
void align_quadrilaterals(std::vector<std::array<unsigned int, 4>> &cells)
{
  std::vector<CellData<2>> ordered(cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k)
    std::copy(cells[k].begin(), cells[k].end(), ordered[k].vertices.begin());
  try {
    GridTools::consistently_order_cells(ordered);
  } catch (const ExceptionBase &error) {
    refuse("deal.II cannot use this mesh: ", describe(error));
  }
  for (std::size_t k = 0; k < cells.size(); ++k)
    std::copy_n(ordered[k].vertices.begin(), 4, cells[k].begin());
}
} // namespace dealieti::internal
