#include "fe/face_points.h"

#include <deal.IETI/fe/mapping_nurbs.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>
#include <deal.II/hp/q_collection.h>

namespace dealieti
{
template <int dim>
struct MappingNURBS<dim>::Data : Internals
{
  explicit Data(const UpdateFlags flags) { this->update_each = flags; }

  bool wants(const UpdateFlags flags) const { return (this->update_each & flags) != 0; }

  /// At the points of the present cell, for transform().
  mutable std::vector<Tensor<2, dim>> jacobians;
};

template <int dim>
MappingNURBS<dim>::MappingNURBS(NURBSPatch<dim> patch, const Point<dim> &lower,
                                const Tensor<1, dim> &extent)
    : patch(std::move(patch)), lower(lower), extent(extent)
{
}

template <int dim>
Point<dim> MappingNURBS<dim>::diagonal_point(const double coordinate)
{
  Point<dim> point;
  for (unsigned int d = 0; d < dim; ++d)
    point[d] = coordinate;
  return point;
}

template <int dim>
std::unique_ptr<Mapping<dim>> MappingNURBS<dim>::clone() const
{
  return std::make_unique<MappingNURBS>(patch, lower, extent);
}

template <int dim>
typename NURBSPatch<dim>::Derivatives MappingNURBS<dim>::on_cell(const Cell &cell,
                                                                 const Point<dim> &unit_point,
                                                                 const unsigned int order) const
{
  const Point<dim> corner = lower + schur_product(extent, cell->vertex(0));
  const Tensor<1, dim> size =
      schur_product(extent, cell->vertex(cell->n_vertices() - 1) - cell->vertex(0));
  auto map = patch.derivatives(corner + schur_product(size, unit_point), order, corner + size / 2);
  for (unsigned int i = 0; i < dim; ++i) {
    map.jacobian[i] = schur_product(map.jacobian[i], size);
    map.hessian[i] = schur_product(map.hessian[i], outer_product(size, size));
  }
  return map;
}

template <int dim>
auto MappingNURBS<dim>::get_vertices(const Cell &cell) const
    -> decltype(std::declval<Mapping<dim>>().get_vertices(cell))
{
  auto vertices = Mapping<dim>::get_vertices(cell);
  for (Point<dim> &vertex : vertices)
    vertex = patch.value(lower + schur_product(extent, vertex));
  return vertices;
}

template <int dim>
Point<dim> MappingNURBS<dim>::transform_unit_to_real_cell(const Cell &cell,
                                                          const Point<dim> &unit_point) const
{
  return on_cell(cell, unit_point, 0).point;
}

template <int dim>
Point<dim> MappingNURBS<dim>::transform_real_to_unit_cell(const Cell &cell,
                                                          const Point<dim> &point) const
{
  Point<dim> unit_point = diagonal_point(0.5);
  for (unsigned int iteration = 0; iteration < 50; ++iteration) {
    const auto map = on_cell(cell, unit_point, 1);
    if (!std::isnormal(determinant(map.jacobian)))
      break;
    const Tensor<1, dim> step = invert(map.jacobian) * (point - map.point);
    unit_point += step / std::max(1., step.norm());
    if (step.norm() < 1e-11 || map.point.distance(point) < 1e-15 * point.norm())
      return unit_point;
  }
  throw typename Mapping<dim>::ExcTransformationFailed();
}

template <int dim>
void MappingNURBS<dim>::refuse_transformation()
{
  AssertThrow(
      false,
      ExcMessage("MappingNURBS transforms only vectors: covariant, contravariant and Piola."));
}

template <int dim>
void MappingNURBS<dim>::transform(const ArrayView<const Tensor<1, dim>> &input,
                                  const MappingKind kind, const Internals &internals,
                                  const ArrayView<Tensor<1, dim>> &output) const
{
  const auto &jacobians = static_cast<const Data &>(internals).jacobians;
  for (unsigned int q = 0; q < output.size(); ++q)
    if (kind == mapping_covariant)
      output[q] = input[q] * invert(jacobians[q]);
    else if (kind == mapping_contravariant || kind == mapping_piola)
      output[q] = jacobians[q] * input[q] / (kind == mapping_piola ? determinant(jacobians[q]) : 1);
    else
      refuse_transformation();
}

template <int dim>
UpdateFlags MappingNURBS<dim>::requires_update_flags(const UpdateFlags flags) const
{
  AssertThrow((flags & (update_jacobian_2nd_derivatives | update_jacobian_3rd_derivatives |
                        update_jacobian_pushed_forward_2nd_derivatives |
                        update_jacobian_pushed_forward_3rd_derivatives)) == 0,
              ExcMessage("MappingNURBS has no third or higher derivatives."));
  return flags;
}

template <int dim>
auto MappingNURBS<dim>::get_data(const UpdateFlags flags, const Quadrature<dim> &) const
    -> std::unique_ptr<Internals>
{
  return std::make_unique<Data>(flags);
}

template <int dim>
auto MappingNURBS<dim>::get_face_data(const UpdateFlags flags,
                                      const hp::QCollection<dim - 1> &) const
    -> std::unique_ptr<Internals>
{
  return std::make_unique<Data>(flags);
}

template <int dim>
auto MappingNURBS<dim>::get_subface_data(const UpdateFlags flags, const Quadrature<dim - 1> &) const
    -> std::unique_ptr<Internals>
{
  return std::make_unique<Data>(flags);
}

template <int dim>
void MappingNURBS<dim>::fill(const Cell &cell, const std::vector<Point<dim>> &unit_points,
                             const Data &data, Output &output) const
{
  data.jacobians.resize(unit_points.size());
  for (unsigned int q = 0; q < unit_points.size(); ++q) {
    const auto map =
        on_cell(cell, unit_points[q],
                data.wants(update_jacobian_grads | update_jacobian_pushed_forward_grads) ? 2 : 1);
    data.jacobians[q] = map.jacobian;
    // DataOut asks for gradients at singular corners too, and gets zero there.
    const Tensor<2, dim> inverse =
        determinant(map.jacobian) != 0 ? invert(map.jacobian) : Tensor<2, dim>();
    if (data.wants(update_quadrature_points))
      output.quadrature_points[q] = map.point;
    if (data.wants(update_jacobians))
      output.jacobians[q] = map.jacobian;
    if (data.wants(update_inverse_jacobians))
      output.inverse_jacobians[q] = inverse;
    if (data.wants(update_jacobian_grads))
      output.jacobian_grads[q] = map.hessian;
    for (unsigned int i = 0; i < dim && data.wants(update_jacobian_pushed_forward_grads); ++i)
      output.jacobian_pushed_forward_grads[q][i] = transpose(inverse) * map.hessian[i] * inverse;
  }
}

template <int dim>
CellSimilarity::Similarity
MappingNURBS<dim>::fill_fe_values(const Cell &cell, CellSimilarity::Similarity,
                                  const Quadrature<dim> &quadrature, const Internals &internals,
                                  Output &output) const
{
  const auto &data = static_cast<const Data &>(internals);
  fill(cell, quadrature.get_points(), data, output);
  for (unsigned int q = 0; q < quadrature.size() && data.wants(update_JxW_values); ++q)
    output.JxW_values[q] = std::abs(determinant(data.jacobians[q])) * quadrature.weight(q);
  // Cells that look alike in the parameters are not alike in space.
  return CellSimilarity::invalid_next_cell;
}

template <int dim>
void MappingNURBS<dim>::fill_face(const Cell &cell, const unsigned int face,
                                  const Quadrature<dim - 1> &quadrature, const unsigned int subface,
                                  const Data &data, Output &output) const
{
  const bool is_whole = subface == internal::whole_face;
  constexpr unsigned int n_subfaces = 1 << (dim - 1);
  AssertThrow(is_whole || !cell->face(face)->has_children() ||
                  cell->face(face)->n_children() == n_subfaces,
              ExcMessage("MappingNURBS needs faces that are refined isotropically."));
  fill(cell, internal::face_points<dim>(quadrature, face, subface), data, output);
  const bool is_right_handed = determinant(on_cell(cell, diagonal_point(0.5), 1).jacobian) > 0;
  const unsigned int across = face / 2;
  for (unsigned int q = 0; q < quadrature.size(); ++q) {
    // This is det J ∇t_across, made from the tangents so that it exists at singular points too.
    const Tensor<2, dim> tangents = transpose(data.jacobians[q]);
    Tensor<1, dim> outwards;
    if constexpr (dim == 2)
      outwards = (across == 0 ? 1. : -1.) * cross_product_2d(tangents[1 - across]);
    else
      outwards = cross_product_3d(tangents[(across + 1) % 3], tangents[(across + 2) % 3]);
    if (is_right_handed != (face % 2 == 1))
      outwards = -outwards;
    const double measure = outwards.norm();
    if (data.wants(update_JxW_values))
      output.JxW_values[q] = measure * quadrature.weight(q) / (is_whole ? 1 : n_subfaces);
    if (data.wants(update_boundary_forms))
      output.boundary_forms[q] = outwards;
    if (data.wants(update_normal_vectors))
      output.normal_vectors[q] = measure > 0 ? outwards / measure : outwards;
  }
}

template <int dim>
void MappingNURBS<dim>::fill_fe_face_values(const Cell &cell, const unsigned int face,
                                            const hp::QCollection<dim - 1> &quadrature,
                                            const Internals &internals, Output &output) const
{
  fill_face(cell, face, quadrature[quadrature.size() == 1 ? 0 : face], internal::whole_face,
            static_cast<const Data &>(internals), output);
}

template <int dim>
void MappingNURBS<dim>::fill_fe_subface_values(const Cell &cell, const unsigned int face,
                                               const unsigned int subface,
                                               const Quadrature<dim - 1> &quadrature,
                                               const Internals &internals, Output &output) const
{
  fill_face(cell, face, quadrature, subface, static_cast<const Data &>(internals), output);
}

template class MappingNURBS<2>;
template class MappingNURBS<3>;
} // namespace dealieti
