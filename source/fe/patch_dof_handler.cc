#include "base/tensor_index.h"

#include <deal.IETI/fe/patch_dof_handler.h>

#include <deal.II/grid/tria_description.h>

namespace dealieti
{
namespace
{
template <int dim>
void triangulate_spans(const Patch<dim> &patch, Triangulation<dim> &triangulation)
{
  std::array<unsigned int, dim> n_spans;
  std::array<unsigned int, dim> n_breakpoints;
  for (unsigned int d = 0; d < dim; ++d) {
    n_spans[d] = patch.knots[d].n_spans();
    n_breakpoints[d] = n_spans[d] + 1;
  }
  const internal::TensorIndex<dim> vertex_grid(n_breakpoints);
  std::vector<Point<dim>> vertices(vertex_grid.size());
  for (const auto &at : vertex_grid)
    for (unsigned int d = 0; d < dim; ++d)
      vertices[vertex_grid(at)][d] = patch.knots[d].breakpoints()[at[d]];

  const auto corners = internal::TensorIndex<dim>::cube(2);
  std::vector<CellData<dim>> cells;
  for (const auto &at : internal::TensorIndex<dim>(n_spans)) {
    CellData<dim> &cell = cells.emplace_back();
    for (const auto &corner : corners)
      cell.vertices[corners(corner)] = vertex_grid(at) + vertex_grid(corner);
    cell.material_id = patch.geometry_patch;
  }
  triangulation.create_triangulation(vertices, cells, SubCellData());
}

/// The id of the boundary that holds a parameter on one side of a patch of the geometry.
template <int dim>
types::boundary_id find_boundary_id(const Geometry<dim> &geometry, const unsigned int patch,
                                    const unsigned int side, const Point<dim> &parameter)
{
  const auto id = geometry.boundary_id_at(patch, side, parameter);
  return id && geometry.periodic_sign(*id) == 0 ? *id : PatchDoFHandler<dim>::interface_id;
}
} // namespace

template <int dim>
PatchDoFHandler<dim>::PatchDoFHandler(const NURBSPatch<dim> &map, const Patch<dim> &patch)
    : fe(patch.knots), mapping(map, patch.lower, patch.extent)
{
  triangulate_spans(patch, triangulation);
  dof_handler.reinit(triangulation);
  dof_handler.distribute_dofs(fe);
}

template <int dim>
PatchDoFHandler<dim>::PatchDoFHandler(const Geometry<dim> &geometry, const Patch<dim> &patch)
    : PatchDoFHandler(geometry.patch(patch.geometry_patch), patch)
{
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int side : cell->face_indices())
      if (cell->at_boundary(side))
        cell->face(side)->set_boundary_id(find_boundary_id(
            geometry, patch.geometry_patch, side, patch.to_geometry(cell->face(side)->center())));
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

template PatchDoFHandler<2>::PatchDoFHandler(const NURBSPatch<2> &, const Patch<2> &);
template PatchDoFHandler<3>::PatchDoFHandler(const NURBSPatch<3> &, const Patch<3> &);
template PatchDoFHandler<2>::PatchDoFHandler(const Geometry<2> &, const Patch<2> &);
template PatchDoFHandler<3>::PatchDoFHandler(const Geometry<3> &, const Patch<3> &);
template Vector<double> PatchDoFHandler<2>::cell_vector(const Vector<double> &) const;
template Vector<double> PatchDoFHandler<3>::cell_vector(const Vector<double> &) const;
} // namespace dealieti
