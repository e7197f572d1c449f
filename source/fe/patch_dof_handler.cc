#include "grid/patch_layout.h"

#include <deal.IETI/fe/patch_dof_handler.h>

#include <deal.II/grid/tria_description.h>

namespace dealieti
{
namespace
{
void triangulate_spans(const Patch<2> &patch, Triangulation<2> &triangulation)
{
  std::vector<Point<2>> vertices;
  for (const double v : patch.knots[1].breakpoints())
    for (const double u : patch.knots[0].breakpoints())
      vertices.emplace_back(u, v);
  const unsigned int row = patch.knots[0].n_spans() + 1;
  std::vector<CellData<2>> cells;
  for (unsigned int j = 0; j < patch.knots[1].n_spans(); ++j)
    for (unsigned int i = 0; i < row - 1; ++i) {
      const unsigned int first = i + j * row;
      cells.emplace_back().vertices = {first, first + 1, first + row, first + row + 1};
      cells.back().material_id = patch.geometry_patch;
    }
  triangulation.create_triangulation(vertices, cells, SubCellData());
}
} // namespace

template <int dim>
PatchDoFHandler<dim>::PatchDoFHandler(const MultiPatchSpace<dim> &space, const unsigned int k)
    : fe(space.patch(k).knots),
      mapping(space.layout().map_of(k), space.patch(k).lower, space.patch(k).extent)
{
  triangulate_spans(space.patch(k), triangulation);
  const internal::PatchLayout<2> &layout = space.layout();
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int side : cell->face_indices())
      if (cell->at_boundary(side)) {
        const internal::SidePiece *piece =
            &layout.pieces[layout.side_starts[internal::sides_per_patch * k + side]];
        while (piece->end < cell->center()[internal::along(side)])
          ++piece;
        cell->face(side)->set_boundary_id(
            piece->kind == internal::SidePiece::Kind::boundary ? piece->partner : interface_id);
      }
  dof_handler.reinit(triangulation);
  dof_handler.distribute_dofs(fe);
}

template <int dim>
Vector<double> PatchDoFHandler<dim>::cell_vector(const Vector<double> &coefficients) const
{
  Vector<double> result(dof_handler.n_dofs());
  std::vector<types::global_dof_index> by_cell(fe.n_dofs_per_cell());
  std::vector<types::global_dof_index> by_patch;
  for (const auto &cell : active_cell_iterators()) {
    cell->get_dof_indices(by_cell);
    get_dof_indices(cell, by_patch);
    for (unsigned int i = 0; i < by_cell.size(); ++i)
      result[by_cell[i]] = coefficients[by_patch[i]];
  }
  return result;
}

template class PatchDoFHandler<2>;
} // namespace dealieti
