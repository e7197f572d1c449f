#pragma once

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/numerics/derived_field.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

#include <vector>

namespace dealieti
{
/// The flux density `B` = (∂u/∂y, -∂u/∂x) in T and the field strength `H` = ν B in A/m. They share
/// the problem's functions.
///
///     const auto fields = magnetic_fields(geometry, problem);
///     write_vtu<2>("device", space, solution, {nullptr, nullptr, fields});
std::vector<DerivedField<2>> magnetic_fields(const Geometry<2> &geometry,
                                             const MagnetostaticProblem &problem);
} // namespace dealieti
