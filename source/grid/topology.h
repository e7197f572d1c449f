#pragma once

#include <deal.IETI/grid/side_interval.h>

#include <deal.II/base/types.h>

#include <array>
#include <numeric>
#include <vector>

namespace dealieti::internal
{
/// A box in the parameters of a patch of the mesh. It is flat where `lower` equals `upper`.
template <int dim>
struct PatchBox
{
  bool extends(const unsigned int direction) const { return lower[direction] < upper[direction]; }

  /// 0 for a vertex, 1 for an edge and 2 for a face.
  unsigned int dimension() const
  {
    unsigned int count = 0;
    for (unsigned int d = 0; d < dim; ++d)
      count += extends(d) ? 1 : 0;
    return count;
  }

  /// Whether another box of the same patch lies in this one.
  bool holds(const PatchBox &other) const
  {
    for (unsigned int d = 0; d < dim; ++d)
      if (other.lower[d] < lower[d] || other.upper[d] > upper[d])
        return false;
    return true;
  }

  unsigned int patch;
  Point<dim> lower;
  Point<dim> upper;
};

enum class FacetKind : unsigned char
{
  boundary,
  /// It has no length, or in a volume no area.
  collapsed,
  /// Its trace space contains that of its partner.
  fine,
  coarse
};

/// A part of a patch's side that has one neighbour or none. Integrals over sides run over these.
template <int dim>
struct Facet : PatchBox<dim>
{
  using Kind = FacetKind;

  bool is_interface() const { return kind == Kind::fine || kind == Kind::coarse; }

  bool is_periodic() const { return periodic_id != numbers::invalid_unsigned_int; }

  unsigned int side;
  Kind kind;
  /// How its directions run in the partner's patch.
  Orientation<dim> orientation;
  /// The facet on the other side, which covers the same points; or the boundary id.
  unsigned int partner;
  /// Of an interface between periodic sides, the boundary id that it lies on.
  unsigned int periodic_id = numbers::invalid_unsigned_int;
  /// Functions here are this times those on the partner.
  int sign = 1;
};

/// Consecutive indices into a list.
struct IndexRange
{
  unsigned int begin;
  unsigned int end;
};

/// Where the boxes of each patch start in a list that is sorted by patch, and where the last end.
template <typename Boxes>
std::vector<unsigned int> starts_by_patch(const Boxes &boxes, const std::size_t n_patches)
{
  std::vector<unsigned int> starts(n_patches + 1);
  for (const auto &box : boxes)
    ++starts[box.patch + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

/// A vertex, the inside of an edge or the inside of a face, as one patch sees it.
template <int dim>
struct Part : PatchBox<dim>
{
  enum class Kind : unsigned char
  {
    /// The patch has functions that belong to it.
    own,
    /// The same, but they equal other functions of the patch, because a side is collapsed.
    tied,
    /// It belongs to finer neighbours, and lies inside a larger part of this patch.
    contact
  };

  /// The axis of a direction along which the part is flat, or is collapsed.
  static constexpr unsigned char no_axis = 255;

  bool is_collapsed_along(const unsigned int direction) const
  {
    return this->extends(direction) && orientation.axis[direction] == no_axis;
  }

  /// The same points in the patch of the entity's master, and how the directions run there.
  Point<dim> image_lower;
  Point<dim> image_upper;
  Orientation<dim> orientation;
  Kind kind;
  unsigned int entity;
  /// Functions here are this times those on the master: -1 across an antiperiodic seam.
  int sign = 1;
};

/// The parts of several patches that are the same points.
struct Entity
{
  /// The part that holds these points on the coarsest patch, and the lowest-numbered among equals.
  /// Every other part *follows* it. If it is larger than the entity, the entity *hangs*.
  unsigned int master = numbers::invalid_unsigned_int;
  /// Whether it joins functions at all. Those of other entities are interior, or fixed.
  bool is_shared = false;
  /// Whether its value, or its mean by parameter, is a primal unknown where it is not fixed.
  bool is_primal = false;
  /// Whether it meets itself with the opposite sign, so that all functions are zero on it.
  bool vanishes = false;
  /// How many entities before it, in the whole mesh, are primal.
  unsigned int n_primal_before = 0;
};

/// How the functions on the patches of a mesh meet.
template <int dim>
struct Topology
{
  IndexRange parts_of(const unsigned int patch) const
  {
    return {part_starts[patch], part_starts[patch + 1]};
  }

  const Part<dim> &master_of(const Part<dim> &part) const
  {
    return parts[entities[part.entity].master];
  }

  bool hangs(const unsigned int entity) const
  {
    return parts[entities[entity].master].entity != entity;
  }

  /// By patch.
  std::vector<Part<dim>> parts;
  std::vector<unsigned int> part_starts = {0};
  std::vector<Entity> entities;
};
} // namespace dealieti::internal
