#pragma once

#include "numerics/patch_systems.h"

#include <deal.IETI/solver/solver_ietidp.h>

#include <memory>

namespace dealieti::internal
{
/// A function that has the form's fixed values, and is zero otherwise.
template <int dim>
OwnedVectors fixed_values_of(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form);

/// Hands the systems' matrices to the solver.
template <int dim>
void initialize_solver(const MultiPatchSpace<dim> &space, const PatchSystems<dim> &systems,
                       SolverIETIDP &solver);

/// The systems' reduced loads. On floating pieces, what quadrature leaves unbalanced is taken away.
template <int dim>
OwnedVectors balanced_loads(const MultiPatchSpace<dim> &space, const PatchSystems<dim> &systems);

/// Solves for the systems' loads and the fixed values in `solution`. Without `expand` it stops
/// after the iteration, and `solution` is of no use.
template <int dim>
void solve_systems(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                   const PatchSystems<dim> &systems, SolverIETIDP &solver, OwnedVectors &solution,
                   bool expand);
} // namespace dealieti::internal
