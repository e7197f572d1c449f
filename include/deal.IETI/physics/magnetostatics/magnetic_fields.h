#pragma once

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/numerics/derived_field.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

#include <vector>

namespace dealieti
{
/// The flux density `B` in T, the field strength `H` in A/m, the vector potential `A` in Wb/m and
/// the current density `J` in A/m², in this order. They share the problem's functions.
///
///     const auto fields = magnetic_fields(geometry, problem);
///     write_vtu<2>("device", space, solution, {nullptr, nullptr, fields});
std::vector<DerivedField<2>> magnetic_fields(const Geometry<2> &geometry,
                                             const MagnetostaticProblem &problem);

/// ν along x for B = 0, by patch of the geometry, as a rough measure of the materials.
PiecewiseFunction<2> initial_reluctivity(const Geometry<2> &geometry,
                                         const MagnetostaticProblem &problem);
} // namespace dealieti
