#pragma once

#include "entry_table.h"
#include "job.h"

namespace dealieti::internal
{
/// The entries of the Problem section that only diffusion has.
void declare_diffusion(EntryTable &table, Settings &settings);

/// Refuses those entries, for a run of magnetostatics.
void refuse_diffusion_entries(const Settings &settings);

/// Reads the conditions of the Problem section into the job's problem.
template <int dim>
void define_boundary_values(Job<dim> &job);

/// Reads the rest of that section but the exact solution, and fills in the physics.
template <int dim>
void define_diffusion(Job<dim> &job);
} // namespace dealieti::internal
