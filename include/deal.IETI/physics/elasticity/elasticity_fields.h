#pragma once

#include <deal.IETI/numerics/derived_field.h>
#include <deal.IETI/physics/elasticity/elasticity_problem.h>

#include <vector>

namespace dealieti
{
/// The field `stress`, with the six components xx, yy, zz, xy, yz and xz, also in the plane. That
/// is ParaView's order for a symmetric tensor. The field shares the problem's functions.
template <int dim>
DerivedField<dim> stress_field(const ElasticityProblem<dim> &problem);

/// The field `von_mises` = sqrt(3/2) |dev σ|. In plane strain it counts σ_zz.
template <int dim>
DerivedField<dim> von_mises_field(const ElasticityProblem<dim> &problem);

/// The fields `displacement`, `stress` and `von_mises`.
///
///     write_vtu<3>("beam", space, solution, {nullptr, nullptr, elasticity_fields(problem)});
template <int dim>
std::vector<DerivedField<dim>> elasticity_fields(const ElasticityProblem<dim> &problem);
} // namespace dealieti
