#pragma once

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/grid/patch.h>

#include <mpi.h>

#include <memory>
#include <vector>

namespace dealieti
{
namespace internal
{
template <int dim>
class Forest;
template <int dim>
struct PatchLayout;
} // namespace internal

/// The patches of a Geometry, split again and again, and shared among the ranks.
///
/// Splitting halves a patch's knot spans and cuts it into four, or a volume into eight. In the
/// plane, neighbours may differ by any number of levels: after every change the mesh inserts knots
/// until the traces on each interface are nested, and splits patches whose T-junctions are too
/// close for their knots. Volumes start with matching knots, and those that touch differ by one
/// level at most.
///
///     PatchMesh<3> mesh(geometry, MPI_COMM_WORLD);
///     mesh.refine(mark_patches(space, indicators, 0.8));
///
/// Every rank knows the list of patches, and how they meet around its own. The constructor and
/// refine() are collective, and the mesh must be destroyed before MPI is finalised.
template <int dim>
class PatchMesh
{
public:
  /// The starting mesh, and the rules that refinement keeps.
  struct AdditionalData
  {
    /// The degree of the B-splines.
    unsigned int degree = 3;
    /// Into how many spans each knot span of the geometry is divided: one number for all patches,
    /// one for each, or none for `degree` + 1.
    std::vector<unsigned int> knot_spans;
    /// How often all patches are split at the start.
    unsigned int splits = 0;
    /// Patches longer than this many times their width are halved at the start. 0 for never.
    double aspect_ratio_limit = 3;
    /// The least singular value that the primal constraints on a side may have, in the plane.
    double admissibility_margin = 0.1;
    /// Whether to split patches that are coarser than a neighbour with a higher coefficient.
    bool consistency_splitting = false;
    /// The size of the diffusion coefficient on each patch of the geometry, or none for all equal.
    /// Only selection scaling and consistency splitting depend on it.
    std::vector<double> coefficients;
    /// Make only as many of the cuts for `aspect_ratio_limit` as are cheap.
    bool cut_only_if_cheap = false;
  };

  /// Throws ExcInvalidInput for data that does not suit the geometry.
  PatchMesh(Geometry<dim> geometry, MPI_Comm communicator, AdditionalData data = {});

  /// Splits the flagged patches and those that the rules call for, and shares the patches out
  /// anew. All ranks pass the same flags. Throws ExcRefinementLimit if a patch gets too small.
  void refine(const std::vector<bool> &flags);

  /// Splits all patches.
  void refine_global();

  /// The domain.
  const Geometry<dim> &geometry() const;
  /// The number of patches on all ranks.
  unsigned int n_patches() const;
  /// Any rank's patch. Children take their parent's place in the numbering.
  const Patch<dim> &patch(unsigned int k) const;

  /// @cond internal
  const std::shared_ptr<const internal::PatchLayout<dim>> &layout() const { return current_layout; }

  /// @endcond

private:
  void settle(const std::shared_ptr<internal::Forest<dim>> &new_forest,
              internal::PatchLayout<dim> layout);

  AdditionalData data;

  std::shared_ptr<const internal::Forest<dim>> forest;
  std::shared_ptr<const internal::PatchLayout<dim>> current_layout;
};

namespace internal
{
/// The geometry's patches with their knots, after cutting the long ones.
std::vector<Patch<2>> make_starting_patches(const Geometry<2> &geometry,
                                            const PatchMesh<2>::AdditionalData &data);
std::vector<Patch<3>> make_starting_patches(const Geometry<3> &geometry,
                                            const PatchMesh<3>::AdditionalData &data);
} // namespace internal
} // namespace dealieti
