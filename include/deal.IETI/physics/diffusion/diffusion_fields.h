#pragma once

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/numerics/derived_field.h>
#include <deal.IETI/numerics/diffusion_problem.h>

#include <vector>

namespace dealieti
{
/// The field `gradient` = ∇u and, unless the coefficient ν is null, the field `flux` = -ν ∇u.
/// The coefficient must outlive them.
template <int dim>
std::vector<DerivedField<dim>> diffusion_fields(const PiecewiseFunction<dim> *coefficient);

/// The fields `gradient` = ∇u and `flux` = -ν K ∇u of any problem. They share its functions.
template <int dim>
std::vector<DerivedField<dim>> diffusion_fields(const DiffusionProblem<dim> &problem);

/// The patches by their coefficient, under names such as "ν = 2" and "ν varies".
template <int dim>
typename Geometry<dim>::Names patches_by_coefficient(const Geometry<dim> &geometry,
                                                     const PiecewiseFunction<dim> &coefficient);
} // namespace dealieti
