#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/derived_field.h>
#include <deal.IETI/numerics/weak_form.h>

#include <map>
#include <string>
#include <vector>

namespace dealieti
{
/// The integral of a field over each patch of the geometry, with the Gauss rule of the assembly.
/// Entry [k][c] is for patch k and component c. Collective, and all ranks get all of it.
///
///     const double in_first_patch = integrate(solver.space(), solver.solution(), field)[0][0];
template <int dim>
std::vector<std::vector<double>> integrate(const MultiPatchSpace<dim> &space,
                                           const VectorsView &solution,
                                           const DerivedField<dim> &field);

/// ∫ F n over each of some sets of boundary ids, by name and component. It is the heat that enters
/// in diffusion, and the force that acts on the body in elasticity.
///
/// Where a component is fixed, the integral comes from the residual of the weak form. So the fluxes
/// through the whole boundary balance the source exactly, and that through a fixed boundary which
/// touches no other converges as fast as the energy. Collective, and all ranks get all of it.
///
///     const auto fluxes = boundary_fluxes(space, form, solution, geometry.boundaries);
///     const double reaction_y = fluxes.at("wall")[1];
template <int dim>
std::map<std::string, std::vector<double>>
boundary_fluxes(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                const VectorsView &solution,
                const std::map<std::string, std::vector<unsigned int>> &boundaries);
} // namespace dealieti
