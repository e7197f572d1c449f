#pragma once

#include <deal.IETI/splines/nurbs_patch.h>

#include <deal.II/fe/mapping.h>

namespace dealieti
{
/// The exact map of a NURBS patch, for a triangulation of the unit square or cube by boxes.
///
/// Left-handed patches are fine: JxW values are positive and normals point outwards. It provides
/// up to the gradients of the Jacobian, and the covariant, contravariant and Piola transformations
/// of vectors.
///
///     const MappingNURBS<3> mapping(geometry.patch(0));
///     FEValues<3> fe_values(mapping, fe, quadrature, update_JxW_values);
template <int dim>
class MappingNURBS : public Mapping<dim>
{
  using Cell = typename Triangulation<dim>::cell_iterator;
  using Internals = typename Mapping<dim>::InternalDataBase;
  using Output = dealii::internal::FEValuesImplementation::MappingRelatedData<dim, dim>;

public:
  /// Maps the unit square or cube to the part of `patch` that starts at the parameter `lower`.
  explicit MappingNURBS(NURBSPatch<dim> patch, const Point<dim> &lower = {},
                        const Tensor<1, dim> &extent = diagonal_point(1));

  /// @cond internal
  std::unique_ptr<Mapping<dim>> clone() const override;

  bool preserves_vertex_locations() const override { return false; }

#if DEAL_II_VERSION_GTE(9, 8, 0)
  using CellKind = ReferenceCell<dim>;
#else
  using CellKind = ReferenceCell;
#endif

  bool is_compatible_with(const CellKind &reference_cell) const override
  {
    return reference_cell.is_hyper_cube();
  }

  auto get_vertices(const Cell &cell) const
      -> decltype(std::declval<Mapping<dim>>().get_vertices(cell)) override;
  Point<dim> transform_unit_to_real_cell(const Cell &cell,
                                         const Point<dim> &unit_point) const override;
  Point<dim> transform_real_to_unit_cell(const Cell &cell, const Point<dim> &point) const override;

  void transform(const ArrayView<const Tensor<1, dim>> &input, MappingKind kind,
                 const Internals &internals,
                 const ArrayView<Tensor<1, dim>> &output) const override;

  void transform(const ArrayView<const DerivativeForm<1, dim, dim>> &, MappingKind,
                 const Internals &, const ArrayView<Tensor<2, dim>> &) const override
  {
    refuse_transformation();
  }

  void transform(const ArrayView<const Tensor<2, dim>> &, MappingKind, const Internals &,
                 const ArrayView<Tensor<2, dim>> &) const override
  {
    refuse_transformation();
  }

  void transform(const ArrayView<const DerivativeForm<2, dim, dim>> &, MappingKind,
                 const Internals &, const ArrayView<Tensor<3, dim>> &) const override
  {
    refuse_transformation();
  }

  void transform(const ArrayView<const Tensor<3, dim>> &, MappingKind, const Internals &,
                 const ArrayView<Tensor<3, dim>> &) const override
  {
    refuse_transformation();
  }

protected:
  UpdateFlags requires_update_flags(UpdateFlags flags) const override;
  std::unique_ptr<Internals> get_data(UpdateFlags flags,
                                      const Quadrature<dim> &quadrature) const override;
  using Mapping<dim>::get_face_data;
  std::unique_ptr<Internals>
  get_face_data(UpdateFlags flags, const hp::QCollection<dim - 1> &quadrature) const override;
  std::unique_ptr<Internals> get_subface_data(UpdateFlags flags,
                                              const Quadrature<dim - 1> &quadrature) const override;

  CellSimilarity::Similarity fill_fe_values(const Cell &cell, CellSimilarity::Similarity similarity,
                                            const Quadrature<dim> &quadrature,
                                            const Internals &internals,
                                            Output &output) const override;
  using Mapping<dim>::fill_fe_face_values;
  void fill_fe_face_values(const Cell &cell, unsigned int face,
                           const hp::QCollection<dim - 1> &quadrature, const Internals &internals,
                           Output &output) const override;
  void fill_fe_subface_values(const Cell &cell, unsigned int face, unsigned int subface,
                              const Quadrature<dim - 1> &quadrature, const Internals &internals,
                              Output &output) const override;
  /// @endcond

private:
  struct Data;

  static Point<dim> diagonal_point(double coordinate);
  static void refuse_transformation();
  typename NURBSPatch<dim>::Derivatives on_cell(const Cell &cell, const Point<dim> &unit_point,
                                                unsigned int order) const;
  void fill(const Cell &cell, const std::vector<Point<dim>> &unit_points, const Data &data,
            Output &output) const;
  void fill_face(const Cell &cell, unsigned int face, const Quadrature<dim - 1> &quadrature,
                 unsigned int subface, const Data &data, Output &output) const;

  NURBSPatch<dim> patch;
  Point<dim> lower;
  Tensor<1, dim> extent;
};
} // namespace dealieti
