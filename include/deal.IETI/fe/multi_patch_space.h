#pragma once

#include <deal.IETI/base/interface_constraints.h>
#include <deal.IETI/fe/ring_coupling.h>
#include <deal.IETI/grid/patch_corner.h>
#include <deal.IETI/grid/patch_mesh.h>

#include <deal.II/base/types.h>
#include <deal.II/lac/vector.h>

#include <memory>
#include <vector>

namespace dealieti
{
namespace internal
{
class FixedEntities;
template <int dim>
class FreeMotions;
class RingSubdomains;
} // namespace internal

/// A function of a MultiPatchSpace, or a load: for each patch, one number for each B-spline,
/// component after component. The entries of other ranks' patches are empty.
using PatchVectors = std::vector<Vector<double>>;

/// The same without any storage for the patches of other ranks. It converts to PatchVectors.
using OwnedVectors = OwnedList<Vector<double>>;

/// Either of the two, for reading.
using VectorsView = ListView<Vector<double>>;

/// The continuous functions that are tensor-product splines on each patch of a mesh.
///
/// Every patch keeps its own coefficients, and interface_constraints() says how they are joined. A
/// space holds the mesh as it was when the space was made, and stays valid when the mesh is
/// refined.
///
///     const MultiPatchSpace<3> space(mesh);
///     PatchVectors solution = space.make_vectors();
///     interpolate_boundary_values(space, PiecewiseFunction<3>(1.), solution);
template <int dim>
class MultiPatchSpace
{
public:
  /// The operator resists Σ_c weights_c u_c at a point, as on a Robin side.
  struct Restraint
  {
    unsigned int patch;          ///< A patch of the mesh.
    Point<dim> point;            ///< A point of it.
    std::vector<double> weights; ///< One for each component.
  };

  /// Where functions have no prescribed values.
  struct AdditionalData
  {
    /// The boundary ids with natural (Neumann or Robin) conditions. The others are Dirichlet.
    std::vector<unsigned int> natural_boundaries;
    /// Fix one vertex to zero in each connected piece of the domain that has no Dirichlet
    /// boundary. That is needed if the operator maps constants to zero, and wrong otherwise.
    bool pin_floating_pieces = false;
    /// The number of unknowns that each B-spline carries.
    unsigned int n_components = 1;
    /// Pairs of a boundary id and a component that is natural there, although others are fixed.
    std::vector<std::pair<unsigned int, unsigned int>> natural_components = {};
    /// A promise that the operator maps constants to zero: it has neither a reaction term nor a
    /// Robin side. See InterfaceConstraints::constants_in_kernel.
    bool constants_in_kernel = false;
    /// Corners with prescribed values, beside those on Dirichlet boundaries.
    std::vector<PatchCorner> fixed_corners = {};
    /// The components are a displacement, and the operator maps rotations to zero too. Pinning then
    /// stops each rigid motion that the fixed components leave free.
    bool rotations_in_kernel = false;
    /// Where the operator itself holds the function, so that nothing needs pinning for it. It is
    /// enough that one rank lists a restraint.
    std::vector<Restraint> restraints = {};
  };

  /// Collective.
  explicit MultiPatchSpace(const PatchMesh<dim> &mesh, const AdditionalData &data = {});

  /// The number of patches on all ranks.
  unsigned int n_patches() const { return constraints.owners.size(); }

  /// Any rank's patch.
  const Patch<dim> &patch(unsigned int k) const;
  /// The patches of this rank, rising.
  const std::vector<unsigned int> &owned_patches() const;
  /// The same, for making an OwnedList.
  const OwnedIndices &owned_indices() const;
  /// The domain.
  const Geometry<dim> &geometry() const;

  /// The ranks that share the patches.
  MPI_Comm communicator() const { return constraints.communicator; }

  /// The number of unknowns that each B-spline carries.
  unsigned int n_components() const { return components; }

  /// The sum of the numbers of B-splines on all patches, times the number of components.
  std::size_t n_dofs() const;

  /// The jump and primal constraints, for SolverIETIDP.
  const InterfaceConstraints &interface_constraints() const { return constraints; }

  /// The same as curves, made at the first call. Throws ExcInvalidInput unless the space is planar
  /// and has one component.
  const Coupling &coupling() const;

  /// Zeros on this rank's patches.
  PatchVectors make_vectors() const;
  /// The same without entries for other patches.
  OwnedVectors make_owned_vectors() const;

  /// @cond internal
  MultiPatchSpace(std::shared_ptr<const internal::PatchLayout<dim>> layout,
                  const AdditionalData &data, const std::vector<RingCoupling> &ring_couplings = {});

  /// Null if there are none. Their functions are in no PatchVectors, and not in the constraints.
  const internal::RingSubdomains *rings() const { return ring_subdomains.get(); }

  const internal::PatchLayout<dim> &layout() const { return *patch_layout; }

  const std::shared_ptr<const internal::PatchLayout<dim>> &shared_layout() const
  {
    return patch_layout;
  }

  bool is_dirichlet(const unsigned int boundary_id, const unsigned int component = 0) const
  {
    return dirichlet[boundary_id * components + component];
  }

  const internal::FixedEntities &fixed_entities() const { return *fixed; }

  /// The motions that were pinned.
  const internal::FreeMotions<dim> &free_motions() const { return *motions; }

  /// Throws ExcInvalidInput unless the vectors have the sizes of make_vectors().
  void check_sizes(const VectorsView &vectors) const;
  /// @endcond

private:
  struct Curves;

  std::shared_ptr<const internal::PatchLayout<dim>> patch_layout;
  unsigned int components;
  std::vector<bool> dirichlet;
  std::shared_ptr<const internal::FixedEntities> fixed;
  std::shared_ptr<const internal::FreeMotions<dim>> motions;
  InterfaceConstraints constraints;
  std::shared_ptr<Curves> curves;
  std::shared_ptr<const internal::RingSubdomains> ring_subdomains;
};
} // namespace dealieti
