#pragma once

#include <deal.IETI/base/coupling.h>
#include <deal.IETI/grid/patch_mesh.h>

#include <deal.II/base/types.h>
#include <deal.II/lac/vector.h>

#include <memory>
#include <vector>

namespace dealieti
{
/// A function of a MultiPatchSpace, or a load: for each patch, one number for each B-spline. The
/// entries of other ranks' patches are empty.
using PatchVectors = std::vector<Vector<double>>;

/// The continuous functions that are tensor-product splines on each patch of a mesh.
///
/// Every patch keeps its own coefficients, and coupling() says how they are joined. A space holds
/// the mesh as it was when the space was made, and stays valid when the mesh is refined.
template <int dim>
class MultiPatchSpace
{
public:
  /// Where functions have no prescribed values.
  struct AdditionalData
  {
    /// The boundary ids with natural (Neumann or Robin) conditions. The others are Dirichlet.
    std::vector<unsigned int> natural_boundaries;
    /// Fix one vertex to zero in each connected piece of the domain that has no Dirichlet
    /// boundary. That is needed if the operator maps constants to zero, and wrong otherwise.
    bool pin_floating_pieces = false;
  };

  /// Collective.
  explicit MultiPatchSpace(const PatchMesh<dim> &mesh, const AdditionalData &data = {});

  /// The number of patches on all ranks.
  unsigned int n_patches() const { return constraints.owners.size(); }

  /// Any rank's patch.
  const Patch<dim> &patch(unsigned int k) const;
  /// The patches of this rank, rising.
  const std::vector<unsigned int> &owned_patches() const;
  /// The domain.
  const Geometry<dim> &geometry() const;

  /// The ranks that share the patches.
  MPI_Comm communicator() const { return constraints.communicator; }

  /// The sum of the numbers of B-splines on all patches.
  std::size_t n_dofs() const;

  /// The jump and primal constraints, for SolverIETIDP.
  const Coupling &coupling() const { return constraints; }

  /// Zeros on this rank's patches.
  PatchVectors make_vectors() const;

  /// @cond internal
  MultiPatchSpace(std::shared_ptr<const internal::PatchLayout<dim>> layout,
                  const AdditionalData &data);

  const internal::PatchLayout<dim> &layout() const { return *patch_layout; }

  const std::shared_ptr<const internal::PatchLayout<dim>> &shared_layout() const
  {
    return patch_layout;
  }

  bool is_dirichlet(const unsigned int boundary_id) const { return dirichlet[boundary_id]; }

  /// For each patch, the number of its connected piece among those without a Dirichlet boundary,
  /// or numbers::invalid_unsigned_int. Empty unless there is such a piece and it was pinned.
  const std::vector<unsigned int> &floating_pieces() const { return floating; }

  /// Throws ExcInvalidInput unless the vectors have the sizes of make_vectors().
  void check_sizes(const PatchVectors &vectors) const;
  /// @endcond

private:
  std::shared_ptr<const internal::PatchLayout<dim>> patch_layout;
  std::vector<bool> dirichlet;
  std::vector<unsigned int> floating;
  Coupling constraints;
};
} // namespace dealieti
