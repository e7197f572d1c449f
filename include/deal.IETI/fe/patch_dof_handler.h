#pragma once

#include <deal.IETI/fe/fe_bspline.h>
#include <deal.IETI/fe/mapping_nurbs.h>
#include <deal.IETI/fe/multi_patch_space.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/tria.h>

namespace dealieti
{
/// One patch as deal.II sees it: a triangulation whose cells are the knot spans, with FE_BSpline,
/// MappingNURBS and a DoFHandler. Make one when it is needed, and let it go after.
///
/// Each cell's material id is the patch's number in the Geometry. A face on the boundary of the
/// domain has the Geometry's boundary id, and the other faces around the patch have #interface_id.
///
///     const PatchDoFHandler<dim> dofs(space, k);
///     FEValues<dim> fe_values(dofs.get_mapping(), dofs.get_fe(), quadrature, update_gradients);
///     for (const auto &cell : dofs.active_cell_iterators())
///       fe_values.reinit(cell);
template <int dim>
class PatchDoFHandler
{
public:
  /// The boundary id of faces that lie on another patch, or on a collapsed side.
  static constexpr types::boundary_id interface_id = numbers::internal_face_boundary_id - 1;

  /// For patch `k` of the space.
  PatchDoFHandler(const MultiPatchSpace<dim> &space, const unsigned int k)
      : PatchDoFHandler(space.geometry(), space.patch(k))
  {
  }

  /// For a part of one of a geometry's patches.
  PatchDoFHandler(const Geometry<dim> &geometry, const Patch<dim> &patch);

  /// For a part of a single map. All faces around the patch have the boundary id 0.
  PatchDoFHandler(const NURBSPatch<dim> &map, const Patch<dim> &patch);

  /// The element.
  const FE_BSpline<dim> &get_fe() const { return fe; }

  /// The mapping. Pass it to everything in deal.II that takes one.
  const MappingNURBS<dim> &get_mapping() const { return mapping; }

  /// The DoFHandler, for FEValues, DataOut and VectorTools. Its vectors come from cell_vector().
  const DoFHandler<dim> &get_dof_handler() const { return dof_handler; }

  /// The cells.
  auto active_cell_iterators() const { return dof_handler.active_cell_iterators(); }

  /// The numbers of a cell's B-splines within the patch. Call it in place of the cell's own.
  void get_dof_indices(const typename Triangulation<dim>::cell_iterator &cell,
                       std::vector<types::global_dof_index> &indices) const
  {
    fe.get_dof_indices(cell, indices);
  }

  /// A patch's coefficients, repeated cell by cell as get_dof_handler() numbers them.
  Vector<double> cell_vector(const Vector<double> &coefficients) const;

private:
  FE_BSpline<dim> fe;
  MappingNURBS<dim> mapping;
  Triangulation<dim> triangulation;
  DoFHandler<dim> dof_handler;
};
} // namespace dealieti
