#include "fe/face_points.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/fe/fe_bspline.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>
#include <deal.II/hp/q_collection.h>

namespace dealieti
{
namespace
{
unsigned int functions_per_cell(const std::array<KnotVector, 2> &knots)
{
  return (knots[0].degree() + 1) * (knots[0].degree() + 1);
}
} // namespace

template <int dim>
FE_BSpline<dim>::FE_BSpline(const std::array<KnotVector, dim> &knots)
    : FiniteElement<dim>(
          FiniteElementData<dim>({0, 0, functions_per_cell(knots)}, 1, knots[0].degree(),
                                 FiniteElementData<dim>::L2),
          std::vector<bool>(functions_per_cell(knots), true),
          std::vector<ComponentMask>(functions_per_cell(knots), ComponentMask(1, true))),
      knots(knots)
{
  if (knots[0].degree() != knots[1].degree())
    internal::refuse("FE_BSpline needs the same degree in both directions");
}

template <int dim>
std::string FE_BSpline<dim>::get_name() const
{
  return internal::concatenate("FE_BSpline<", dim, ">(", this->degree, ")");
}

template <int dim>
std::unique_ptr<FiniteElement<dim>> FE_BSpline<dim>::clone() const
{
  return std::make_unique<FE_BSpline>(knots);
}

template <int dim>
void FE_BSpline<dim>::get_dof_indices(const Cell &cell,
                                      std::vector<types::global_dof_index> &indices) const
{
  const Point<dim> centre = cell->center();
  const auto first = [&](const unsigned int d) {
    return knots[d].first_function(knots[d].find_span(centre[d]));
  };
  const unsigned int n_u = knots[0].n_functions();
  const unsigned int first_index = first(0) + n_u * first(1);
  indices.resize(this->n_dofs_per_cell());
  for (unsigned int i = 0; i < indices.size(); ++i)
    indices[i] = first_index + i % (this->degree + 1) + n_u * (i / (this->degree + 1));
}

template <int dim>
UpdateFlags FE_BSpline<dim>::requires_update_flags(UpdateFlags flags) const
{
  AssertThrow((flags & update_3rd_derivatives) == 0,
              ExcMessage("FE_BSpline has no third derivatives."));
  if ((flags & update_hessians) != 0)
    flags |= update_gradients | update_jacobian_pushed_forward_grads;
  if ((flags & update_gradients) != 0)
    flags |= update_inverse_jacobians;
  return flags;
}

template <int dim>
auto FE_BSpline<dim>::get_data(const UpdateFlags flags, const Mapping<dim> &,
                               const Quadrature<dim> &, Output &) const
    -> std::unique_ptr<Internals>
{
  auto internals = std::make_unique<Internals>();
  internals->update_each = requires_update_flags(flags);
  return internals;
}

template <int dim>
void FE_BSpline<dim>::fill_fe_values(const Cell &cell, CellSimilarity::Similarity,
                                     const Quadrature<dim> &quadrature, const Mapping<dim> &,
                                     const MappingInternals &, const MappingData &mapping_data,
                                     const Internals &internals, Output &output) const
{
  fill(cell, quadrature.get_points(), mapping_data, internals.update_each, output);
}

template <int dim>
void FE_BSpline<dim>::fill_fe_face_values(const Cell &cell, const unsigned int face,
                                          const hp::QCollection<dim - 1> &quadrature,
                                          const Mapping<dim> &, const MappingInternals &,
                                          const MappingData &mapping_data,
                                          const Internals &internals, Output &output) const
{
  fill(cell, internal::face_points(quadrature[quadrature.size() == 1 ? 0 : face], face),
       mapping_data, internals.update_each, output);
}

template <int dim>
void FE_BSpline<dim>::fill_fe_subface_values(const Cell &cell, const unsigned int face,
                                             const unsigned int subface,
                                             const Quadrature<dim - 1> &quadrature,
                                             const Mapping<dim> &, const MappingInternals &,
                                             const MappingData &mapping_data,
                                             const Internals &internals, Output &output) const
{
  fill(cell, internal::face_points(quadrature, face, subface / 2., (subface + 1) / 2.),
       mapping_data, internals.update_each, output);
}

template <int dim>
void FE_BSpline<dim>::fill(const Cell &cell, const std::vector<Point<dim>> &unit_points,
                           const MappingData &mapping_data, const UpdateFlags flags,
                           Output &output) const
{
  const unsigned int order = (flags & update_hessians) != 0    ? 2
                             : (flags & update_gradients) != 0 ? 1
                                                               : 0;
  const unsigned int n = this->degree + 1;
  const Point<dim> corner = cell->vertex(0);
  const Tensor<1, dim> size = cell->vertex(3) - corner;

  for (unsigned int q = 0; q < unit_points.size(); ++q) {
    // Derivatives are by the coordinates of the unit cell, as the mapping's are.
    double basis[dim][3 * (KnotVector::max_degree + 1)];
    for (unsigned int d = 0; d < dim; ++d) {
      knots[d].evaluate(knots[d].find_span(corner[d] + size[d] / 2),
                        corner[d] + size[d] * unit_points[q][d], order, basis[d]);
      for (unsigned int i = n; i < (order + 1) * n; ++i)
        basis[d][i] *= i < 2 * n ? size[d] : size[d] * size[d];
    }
    const Tensor<2, dim> inverse =
        order > 0 ? Tensor<2, dim>(mapping_data.inverse_jacobians[q]) : Tensor<2, dim>();

    for (unsigned int i = 0; i < n * n; ++i) {
      const auto derivative = [&](const unsigned int by_u, const unsigned int by_v) {
        return basis[0][by_u * n + i % n] * basis[1][by_v * n + i / n];
      };
      if ((flags & update_values) != 0)
        output.shape_values(i, q) = derivative(0, 0);
      if (order > 0)
        output.shape_gradients(i, q) =
            derivative(1, 0) * inverse[0] + derivative(0, 1) * inverse[1];
      if (order > 1) {
        const Tensor<2, dim> unit_hessian(
            {{derivative(2, 0), derivative(1, 1)}, {derivative(1, 1), derivative(0, 2)}});
        output.shape_hessians(i, q) =
            transpose(inverse) * unit_hessian * inverse -
            output.shape_gradients(i, q) * mapping_data.jacobian_pushed_forward_grads[q];
      }
    }
  }
}

template class FE_BSpline<2>;
} // namespace dealieti
