#include "base/communication.h"
#include "base/disjoint_sets.h"
#include "fe/constraints.h"
#include "fe/corner_parts.h"
#include "fe/free_motions.h"
#include "fe/ring_subdomains.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/fe/multi_patch_space.h>

#include <algorithm>
#include <mutex>
#include <numeric>

namespace dealieti
{
namespace
{
template <int dim>
bool is_antiperiodic(const Geometry<dim> &geometry)
{
  return std::any_of(geometry.seams().begin(), geometry.seams().end(),
                     [](const internal::Seam &seam) { return seam.sign < 0; });
}

/// For each patch of the geometry, the number of the connected piece that it lies in.
template <int dim>
std::vector<unsigned int> connected_pieces(const Geometry<dim> &geometry,
                                           const std::vector<RingCoupling> &rings)
{
  internal::DisjointSets sets(geometry.n_patches());
  for (const internal::Joint &joint : geometry.all_joints())
    sets.join(joint.first.patch, joint.second.patch);
  for (const internal::Seam &seam : geometry.seams())
    sets.join(seam.joint.first.patch, seam.joint.second.patch);
  for (const RingCoupling &ring : rings)
    for (const auto *ids : {&ring.inner_boundaries, &ring.outer_boundaries})
      for (const unsigned int id : *ids)
        sets.join(geometry.boundary().at(id).patch,
                  geometry.boundary().at(ring.inner_boundaries.front()).patch);
  return sets.classes();
}

template <int dim>
void pin_corner(const internal::PatchLayout<dim> &layout, const PatchCorner &corner,
                internal::FixedEntities &fixed)
{
  const std::optional<unsigned int> part = internal::part_at_corner(layout, corner);
  if (!part)
    return;
  const unsigned int entity = layout.topology.parts[*part].entity;
  if (corner.component < fixed.n_components() && fixed.is_fixed(entity, corner.component))
    return;
  if (corner.component >= fixed.n_components() || layout.topology.hangs(entity))
    internal::refuse_option("point_values", "corner ", corner.corner, " of patch ", corner.patch,
                            " lies inside the side of a neighbour, or lacks that component, and "
                            "cannot take a value; choose another corner");
  fixed.pin(entity, corner.component, *part);
}

template <int dim>
void check_ring(const MultiPatchSpace<dim> &space, const RingCoupling &ring)
{
  if (dim != 2 || space.n_components() != 1)
    internal::refuse_ring(ring, "needs a planar problem with one component");
  if constexpr (dim == 2)
    internal::check_ring_entries(space.geometry(), ring);
  for (const auto *ids : {&ring.inner_boundaries, &ring.outer_boundaries})
    for (const unsigned int id : *ids)
      if (space.is_dirichlet(id))
        internal::refuse_ring(ring, "has the boundary id ", id,
                              ", on which the value is fixed; leave it free");
}
} // namespace

template <int dim>
struct MultiPatchSpace<dim>::Curves
{
  std::once_flag made;
  Coupling coupling;
};

template <int dim>
MultiPatchSpace<dim>::MultiPatchSpace(const PatchMesh<dim> &mesh, const AdditionalData &data)
    : MultiPatchSpace(mesh.layout(), data)
{
}

template <int dim>
MultiPatchSpace<dim>::MultiPatchSpace(std::shared_ptr<const internal::PatchLayout<dim>> layout,
                                      const AdditionalData &data,
                                      const std::vector<RingCoupling> &ring_couplings)
    : patch_layout(std::move(layout)), components(data.n_components),
      dirichlet(geometry().boundary().size() * components, true), curves(std::make_shared<Curves>())
{
  if (components == 0)
    internal::refuse_option("n_components", "a space needs at least one component");
  const auto make_natural = [&](const unsigned int id, const unsigned int component) {
    if (id >= geometry().boundary().size())
      internal::refuse("there is no boundary id ", id, "; the geometry has ",
                       geometry().boundary().size());
    if (component >= components)
      internal::refuse_option("natural_components", "there is no component ", component,
                              "; the space has ", components);
    dirichlet[id * components + component] = false;
  };
  for (const unsigned int id : data.natural_boundaries)
    for (unsigned int c = 0; c < components; ++c)
      make_natural(id, c);
  for (const auto &[id, component] : data.natural_components)
    make_natural(id, component);
  for (unsigned int id = 0; id < geometry().boundary().size(); ++id)
    for (unsigned int c = 0; c < components && geometry().periodic_sign(id) != 0; ++c)
      make_natural(id, c);
  for (const internal::Seam &seam : geometry().seams())
    if (seam.turns && components == dim)
      internal::refuse_option("periodic", "the periodic sides of patches ", seam.joint.first.patch,
                              " and ", seam.joint.second.patch,
                              " are turned against each other, and the components of a vector "
                              "cannot be joined across a rotation; model the whole body, or a part "
                              "between planes of symmetry");
  for (const RingCoupling &ring : ring_couplings)
    check_ring(*this, ring);

  internal::FixedEntities entities(*patch_layout, dirichlet, components);
  internal::collectively(patch_layout->communicator, [&] {
    for (const PatchCorner &corner : data.fixed_corners)
      pin_corner(*patch_layout, corner, entities);
  });
  const bool is_held_all_round =
      std::find(dirichlet.begin(), dirichlet.end(), false) == dirichlet.end() && !dirichlet.empty();
  motions = data.pin_floating_pieces && !is_held_all_round
                ? std::make_shared<const internal::FreeMotions<dim>>(
                      *patch_layout, connected_pieces(geometry(), ring_couplings), data, entities)
                : std::make_shared<const internal::FreeMotions<dim>>();
  fixed = std::make_shared<const internal::FixedEntities>(std::move(entities));
  constraints = internal::make_constraints(*patch_layout, *fixed);
  if (components > 1)
    constraints.primal_motions = [layout = patch_layout, fixed = fixed](const unsigned int k) {
      return internal::primal_motions(*layout, *fixed, k);
    };
  constraints.constants_in_kernel =
      data.constants_in_kernel && components == 1 && !is_antiperiodic(geometry()) &&
      std::none_of(ring_couplings.begin(), ring_couplings.end(),
                   [](const RingCoupling &ring) { return ring.antiperiodic; });
  if constexpr (dim == 2)
    if (!ring_couplings.empty())
      ring_subdomains = std::make_shared<const internal::RingSubdomains>(
          patch_layout, *fixed, ring_couplings, constraints);
}

template <int dim>
const Coupling &MultiPatchSpace<dim>::coupling() const
{
  if (dim != 2 || components != 1)
    internal::refuse(
        "a Coupling describes only planar spaces with one component; call interface_constraints()");
  if (is_antiperiodic(geometry()))
    internal::refuse("a Coupling cannot describe antiperiodic sides; call interface_constraints()");
  if constexpr (dim == 2)
    std::call_once(curves->made,
                   [this] { curves->coupling = internal::make_coupling(layout(), constraints); });
  return curves->coupling;
}

template <int dim>
const Patch<dim> &MultiPatchSpace<dim>::patch(const unsigned int k) const
{
  return layout().patches.at(k);
}

template <int dim>
const std::vector<unsigned int> &MultiPatchSpace<dim>::owned_patches() const
{
  return layout().owned_patches;
}

template <int dim>
const OwnedIndices &MultiPatchSpace<dim>::owned_indices() const
{
  return layout().owned_indices;
}

template <int dim>
const Geometry<dim> &MultiPatchSpace<dim>::geometry() const
{
  return *layout().geometry;
}

template <int dim>
std::size_t MultiPatchSpace<dim>::n_dofs() const
{
  return components * std::accumulate(layout().patches.begin(), layout().patches.end(),
                                      std::size_t{0},
                                      [](const std::size_t sum, const Patch<dim> &patch) {
                                        return sum + patch.n_dofs();
                                      });
}

template <int dim>
PatchVectors MultiPatchSpace<dim>::make_vectors() const
{
  return make_owned_vectors();
}

template <int dim>
OwnedVectors MultiPatchSpace<dim>::make_owned_vectors() const
{
  OwnedVectors vectors(owned_indices());
  for (const unsigned int k : owned_patches())
    vectors[k].reinit(components * patch(k).n_dofs());
  return vectors;
}

template <int dim>
void MultiPatchSpace<dim>::check_sizes(const VectorsView &vectors) const
{
  internal::collectively(communicator(), [&] {
    const auto fits = [&](const unsigned int k) {
      return vectors[k].size() == components * patch(k).n_dofs();
    };
    if (vectors.size() != n_patches() ||
        !std::all_of(owned_patches().begin(), owned_patches().end(), fits))
      internal::refuse("the vectors do not belong to this space; make them with make_vectors()");
  });
}

template class MultiPatchSpace<2>;
template class MultiPatchSpace<3>;
} // namespace dealieti
