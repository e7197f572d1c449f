#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/derived_field.h>
#include <deal.IETI/numerics/diffusion_problem.h>

#include <filesystem>
#include <vector>

namespace dealieti
{
/// What write_vtu() adds to the solution.
template <int dim>
struct FieldOutput
{
  /// ν, by patch of the geometry. It adds the point data `H` = ν B in the plane, and `flux` in a
  /// volume that has no other fields.
  const PiecewiseFunction<dim> *coefficient = nullptr;
  /// A number for each patch of the mesh. Unless it is empty, it adds the cell data `indicator`.
  const Vector<double> *indicators = nullptr;
  /// Further point data, such as diffusion_fields(). One that is named `B` or `H` replaces that.
  std::vector<DerivedField<dim>> fields = {};
  /// Whether u is rounded to seven digits and the other point data to five, which about halves a
  /// file. A field that varies little in a patch keeps more, and the points keep all.
  bool round_values = false;
};

/// Writes a function for ParaView or VisIt, on quadrilaterals or hexahedra that are fine enough to
/// look smooth, with the point data `u` and the cell data `patch`, `geometry_patch` and `rank`. If
/// u has one component, a planar file also has `B` = (∂u/∂y, -∂u/∂x), and a volume that has no
/// other fields has `gradient`.
///
///     write_vtu<3>("heat", space, solution, {nullptr, nullptr, diffusion_fields(&conductivity)});
///
/// One rank writes `stem.vtu`. Several write `stem.pvtu`, and a piece `stem.RANK.vtu` for each that
/// has patches. Returns the file to open. Collective; if a file cannot be written, all ranks throw
/// ExcComputationFailed.
template <int dim>
std::filesystem::path write_vtu(const std::filesystem::path &stem,
                                const MultiPatchSpace<dim> &space, const VectorsView &solution,
                                const FieldOutput<dim> &extras = {});

/// The same for PatchVectors.
template <int dim>
std::filesystem::path write_vtu(const std::filesystem::path &stem,
                                const MultiPatchSpace<dim> &space, const PatchVectors &solution,
                                const FieldOutput<dim> &extras = {})
{
  return write_vtu(stem, space, VectorsView(solution), extras);
}

/// Lists files from write_vtu() as the steps of an animation, at `times` or else at 0, 1, 2 and so
/// on. Call it on one rank.
void write_pvd(const std::filesystem::path &path, const std::vector<std::filesystem::path> &steps,
               const std::vector<double> &times = {});
} // namespace dealieti
