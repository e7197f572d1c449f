#pragma once

#include <deal.IETI/fe/multi_patch_space.h>

#include <filesystem>

namespace dealieti
{
/// Writes G+Smo XML with two MultiPatch objects: the patches of the mesh as a geometry, which
/// read_geometry() reads back, and the solution as B-spline patches over the same
/// parameters. Volumes read back only while they meet in whole faces, so not after local splitting.
/// Collective; if the file cannot be written, all ranks throw ExcComputationFailed.
template <int dim>
void write_gismo(const std::filesystem::path &path, const MultiPatchSpace<dim> &space,
                 const VectorsView &solution);

/// The same for PatchVectors.
template <int dim>
void write_gismo(const std::filesystem::path &path, const MultiPatchSpace<dim> &space,
                 const PatchVectors &solution)
{
  write_gismo(path, space, VectorsView(solution));
}
} // namespace dealieti
