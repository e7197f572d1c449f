#pragma once

#include "job.h"
#include "lists.h"

namespace dealieti::internal
{
/// Reads an entry that is a list by patch. Its warnings go to the job's settings.
template <int dim>
std::vector<Assignment> by_patch(Job<dim> &job, const TextEntry &entry);

/// The same for a list by boundary.
template <int dim>
std::vector<Assignment> by_boundary(Job<dim> &job, const TextEntry &entry);

/// The values on a grid in each of some patches, with a few thousand points in the whole domain.
template <int dim>
std::vector<double> sample_on_patches(const Function<dim> &function, const Geometry<dim> &geometry,
                                      const std::vector<unsigned int> &patches);

/// The function of an item of a list by patch. The solver meets a bad value only when it gets to
/// that patch, which in a large job may take minutes, so this looks for one at once.
template <int dim>
std::shared_ptr<const Function<dim>> patch_function(const Job<dim> &job, const TextEntry &entry,
                                                    const Assignment &item, Values values);
} // namespace dealieti::internal
