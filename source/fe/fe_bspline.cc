#include "base/tensor_index.h"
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
template <int dim>
internal::TensorIndex<dim> functions_of_cell(const KnotVector &knots)
{
  return internal::TensorIndex<dim>::cube(knots.degree() + 1);
}

/// All functions belong to the inside of the cell.
template <int dim>
std::vector<unsigned int> functions_per_object(const KnotVector &knots)
{
  std::vector<unsigned int> counts(dim + 1);
  counts[dim] = functions_of_cell<dim>(knots).size();
  return counts;
}
} // namespace

template <int dim>
FE_BSpline<dim>::FE_BSpline(const std::array<KnotVector, dim> &knots)
    : FiniteElement<dim>(FiniteElementData<dim>(functions_per_object<dim>(knots[0]), 1,
                                                knots[0].degree(), FiniteElementData<dim>::L2),
                         std::vector<bool>(functions_of_cell<dim>(knots[0]).size(), true),
                         std::vector<ComponentMask>(functions_of_cell<dim>(knots[0]).size(),
                                                    ComponentMask(1, true))),
      knots(knots)
{
  for (const KnotVector &direction : knots)
    if (direction.degree() != this->degree)
      internal::refuse("FE_BSpline needs the same degree in all directions");
  // Without any such point VectorTools::interpolate() would give zeros, and never call the function
  // below.
  this->generalized_support_points.emplace_back();
}

template <int dim>
void FE_BSpline<dim>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<Vector<double>> &, std::vector<double> &) const
{
  internal::refuse("FE_BSpline has no nodes to interpolate at; call dealieti::project() instead");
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
  std::array<unsigned int, dim> first;
  std::array<unsigned int, dim> size;
  for (unsigned int d = 0; d < dim; ++d) {
    first[d] = knots[d].first_function(knots[d].find_span(centre[d]));
    size[d] = knots[d].n_functions();
  }
  const internal::TensorIndex<dim> in_patch(size);
  indices.clear();
  for (const auto &at : functions_of_cell<dim>(knots[0]))
    indices.push_back(in_patch(first) + in_patch(at));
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
  fill(cell, internal::face_points<dim>(quadrature[quadrature.size() == 1 ? 0 : face], face),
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
  fill(cell, internal::face_points<dim>(quadrature, face, subface), mapping_data,
       internals.update_each, output);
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
  const Tensor<1, dim> size = cell->vertex(cell->n_vertices() - 1) - corner;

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

    unsigned int i = 0;
    for (const auto &at : functions_of_cell<dim>(knots[0])) {
      // By the directions a and b, where `dim` stands for none.
      const auto derivative = [&](const unsigned int a, const unsigned int b) {
        double product = 1;
        for (unsigned int d = 0; d < dim; ++d)
          product *= basis[d][(d == a ? n : 0) + (d == b ? n : 0) + at[d]];
        return product;
      };
      if ((flags & update_values) != 0)
        output.shape_values(i, q) = derivative(dim, dim);
      if (order > 0) {
        Tensor<1, dim> unit_gradient;
        for (unsigned int a = 0; a < dim; ++a)
          unit_gradient[a] = derivative(a, dim);
        output.shape_gradients(i, q) = unit_gradient * inverse;
      }
      if (order > 1) {
        Tensor<2, dim> unit_hessian;
        for (unsigned int k = 0; k < dim * dim; ++k)
          unit_hessian[k / dim][k % dim] = derivative(k / dim, k % dim);
        output.shape_hessians(i, q) =
            transpose(inverse) * unit_hessian * inverse -
            output.shape_gradients(i, q) * mapping_data.jacobian_pushed_forward_grads[q];
      }
      ++i;
    }
  }
}

template class FE_BSpline<2>;
template class FE_BSpline<3>;
} // namespace dealieti
