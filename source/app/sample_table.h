#pragma once

#include "job.h"

#include <cstddef>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// The content of probes.csv or line.csv.
struct SampleTable
{
  std::string csv;
  /// The points outside the domain, whose rows have only coordinates.
  std::size_t n_outside = 0;
};

/// A row for each point: its coordinates, the physics' state columns, the patch of the geometry,
/// and the physics' further columns. Collective.
template <int dim>
SampleTable sample_solution(const Physics<dim> &physics, const AdaptiveSolver<dim> &solver,
                            const std::vector<Point<dim>> &points);
} // namespace dealieti::internal
