#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/diffusion_problem.h>

#include <filesystem>
#include <vector>

namespace dealieti
{
/// What write_vtu() adds to the solution.
template <int dim>
struct FieldOutput
{
  /// ν, by patch of the geometry. It adds the point data `H` = ν B.
  const PiecewiseFunction<dim> *coefficient = nullptr;
  /// A number for each patch of the mesh. Unless it is empty, it adds the cell data `indicator`.
  const Vector<double> *indicators = nullptr;
};

/// Writes a function for ParaView or VisIt, sampled finely enough to look smooth, with the point
/// data `u` and `B` = (∂u/∂y, -∂u/∂x) and the cell data `patch`, `geometry_patch` and `rank`.
///
/// One rank writes `stem.vtu`. Several write `stem.pvtu`, and a piece `stem.RANK.vtu` for each that
/// has patches. Returns the file to open. Collective; if a file cannot be written, all ranks throw
/// ExcComputationFailed.
template <int dim>
std::filesystem::path write_vtu(const std::filesystem::path &stem,
                                const MultiPatchSpace<dim> &space, const PatchVectors &solution,
                                const FieldOutput<dim> &extras = {});

/// Lists files from write_vtu() as the steps of an animation, at `times` or else at 0, 1, 2 and so
/// on. Call it on one rank.
void write_pvd(const std::filesystem::path &path, const std::vector<std::filesystem::path> &steps,
               const std::vector<double> &times = {});
} // namespace dealieti
