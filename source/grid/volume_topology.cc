#include "base/tensor_index.h"
#include "grid/admissibility.h"
#include "grid/patch_layout.h"
#include "grid/root_frames.h"

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

namespace dealieti::internal
{
namespace
{
/// A box in the coordinates of a class of RootFrames: the class, the lower and the upper corner.
/// These are binary fractions, and so are exact.
using ClassBox = std::array<double, 7>;

/// Finds the entities of a balanced mesh of volumes by giving each part its ClassBox. Equal boxes
/// are one entity, and an entity hangs if the part of the parent patch that holds it is one too.
class VolumeParts
{
public:
  VolumeParts(const PatchLayout<3> &layout, const std::vector<unsigned int> &levels)
      : layout(layout), frames(*layout.geometry)
  {
    entity_at.reserve(10 * layout.patches.size());
    parts.reserve(26 * layout.patches.size());
    for (unsigned int k = 0; k < layout.patches.size(); ++k)
      for (const auto &position : TensorIndex<3>::parts())
        if (const PatchBox<3> box = box_of(k, position); box.dimension() < 3)
          add_part(box);
    for (unsigned int i = 0; i < parts.size(); ++i)
      if (entities[parts[i].entity].master == i && levels[parts[i].patch] > 0)
        hang(parts[i]);
    for (Part<3> &part : parts) {
      const Part<3> &master = parts[entities[part.entity].master];
      place(part, master);
      part.sign = frame_of(part).sign * frame_of(master).sign < 0 ? -1 : 1;
    }
    choose_primal_entities();
  }

  /// The parts by patch, with the contacts among them.
  Topology<3> finish()
  {
    std::vector<std::vector<unsigned int>> hanging_in(entities.size());
    for (const unsigned int i : hanging_parts)
      hanging_in[parts[entities[parts[i].entity].master].entity].push_back(i);

    Topology<3> topology;
    std::vector<unsigned int> new_index(parts.size());
    for (unsigned int i = 0; i < parts.size(); ++i) {
      new_index[i] = topology.parts.size();
      topology.parts.push_back(parts[i]);
      for (const unsigned int small : hanging_in[parts[i].entity])
        if (parts[i].kind == Part<3>::Kind::own) {
          Part<3> contact = parts[small];
          place(contact, parts[i]);
          static_cast<PatchBox<3> &>(contact) = {parts[i].patch, contact.image_lower,
                                                 contact.image_upper};
          contact.kind = Part<3>::Kind::contact;
          contact.sign = parts[i].sign;
          topology.parts.push_back(contact);
        }
      if (i + 1 == parts.size() || parts[i + 1].patch != parts[i].patch)
        topology.part_starts.push_back(topology.parts.size());
    }
    for (Entity &entity : entities)
      entity.master = new_index[entity.master];
    topology.entities = std::move(entities);
    return topology;
  }

private:
  static PatchBox<3> box_of(const unsigned int k, const TensorIndex<3>::Position &position)
  {
    PatchBox<3> box{k, {}, {}};
    for (unsigned int d = 0; d < 3; ++d) {
      box.lower[d] = position[d] == 2 ? 1 : 0;
      box.upper[d] = position[d] == 0 ? 0 : 1;
    }
    return box;
  }

  const RootFrames::Frame &frame_of(const PatchBox<3> &box) const
  {
    const Patch<3> &patch = layout.patches[box.patch];
    const Point<3> lower = patch.to_geometry(box.lower);
    const Point<3> upper = patch.to_geometry(box.upper);
    TensorIndex<3>::Position root_part{};
    for (unsigned int d = 0; d < 3; ++d)
      root_part[d] = upper[d] == 0 ? 0 : lower[d] == 1 ? 2 : 1;
    return frames(patch.geometry_patch, root_part);
  }

  /// The box may reach beyond its patch, into the parent.
  std::pair<ClassBox, Orientation<3>> in_class(const PatchBox<3> &box) const
  {
    const Point<3> lower = layout.patches[box.patch].to_geometry(box.lower);
    const Point<3> upper = layout.patches[box.patch].to_geometry(box.upper);
    const RootFrames::Frame &frame = frame_of(box);
    const Orientation<3> &orientation = frame.orientation;
    ClassBox result = {1. * frame.class_number};
    for (unsigned int d = 0; d < 3; ++d)
      if (const unsigned int axis = orientation.axis[d]; axis != Part<3>::no_axis) {
        result[1 + axis] = orientation.reversed[d] ? 1 - upper[d] : lower[d];
        result[4 + axis] = orientation.reversed[d] ? 1 - lower[d] : upper[d];
      }
    return {result, orientation};
  }

  /// Whether it is collapsed, or lies at the upper end of a collapsed part.
  bool is_tied(const PatchBox<3> &box) const
  {
    for (unsigned int d = 0; d < 3; ++d) {
      PatchBox<3> stretched = box;
      stretched.lower[d] = 0;
      if (box.upper[d] == 1 && in_class(stretched).second.axis[d] == Part<3>::no_axis)
        return true;
    }
    return false;
  }

  void add_part(const PatchBox<3> &box)
  {
    const auto [entry, is_new] = entity_at.try_emplace(in_class(box).first, entities.size());
    if (is_new)
      entities.emplace_back();
    Entity &entity = entities[entry->second];
    const RootFrames::Frame &frame = frame_of(box);
    entity.is_shared = !is_new || frame.meets_itself;
    entity.vanishes = frame.sign == 0;
    const bool tied = is_tied(box);
    if (!tied && entity.master == numbers::invalid_unsigned_int)
      entity.master = parts.size();
    parts.push_back(
        {box, {}, {}, {}, tied ? Part<3>::Kind::tied : Part<3>::Kind::own, entry->second});
  }

  void hang(const Part<3> &part)
  {
    const Patch<3> &patch = layout.patches[part.patch];
    PatchBox<3> in_parent = part;
    for (unsigned int d = 0; d < 3; ++d) {
      const double middle = std::fmod(patch.lower[d], 2 * patch.extent[d]) == 0 ? 1 : 0;
      if (part.lower[d] == middle || part.upper[d] == middle) {
        in_parent.lower[d] = middle - 1;
        in_parent.upper[d] = middle + 1;
      }
    }
    const auto found = entity_at.find(in_class(in_parent).first);
    if (found == entity_at.end() || found->second == part.entity)
      return;
    // In a balanced mesh the larger entity does not hang itself.
    hanging_parts.push_back(entities[part.entity].master);
    entities[part.entity] = {entities[found->second].master, true, false};
    entities[found->second].is_shared = true;
  }

  /// Sets the image and the orientation of `part` to where it lies in `holder`.
  void place(Part<3> &part, const PatchBox<3> &holder) const
  {
    const auto [box, orientation] = in_class(part);
    const auto [outer, outer_orientation] = in_class(holder);
    part.image_lower = part.image_upper = holder.lower;
    part.orientation = {{Part<3>::no_axis, Part<3>::no_axis, Part<3>::no_axis}, {}};
    for (unsigned int a = 0; a < 3; ++a) {
      if (!holder.extends(a))
        continue;
      const unsigned int axis = outer_orientation.axis[a];
      const double length = outer[4 + axis] - outer[1 + axis];
      const double from = (box[1 + axis] - outer[1 + axis]) / length;
      const double to = (box[4 + axis] - outer[1 + axis]) / length;
      part.image_lower[a] = outer_orientation.reversed[a] ? 1 - to : from;
      part.image_upper[a] = outer_orientation.reversed[a] ? 1 - from : to;
      for (unsigned int d = 0; d < 3; ++d)
        if (part.extends(d) && orientation.axis[d] == axis) {
          part.orientation.axis[d] = a;
          part.orientation.reversed[d] = orientation.reversed[d] != outer_orientation.reversed[a];
        }
    }
  }

  /// Every shared vertex, and every shared edge that no finer one divides. An edge is left out if
  /// its mean follows from the other primal values, which happens with very few functions.
  void choose_primal_entities()
  {
    std::vector<bool> is_divided(entities.size(), false);
    for (const unsigned int i : hanging_parts)
      is_divided[parts[entities[parts[i].entity].master].entity] = true;
    std::map<const void *, bool> independent;
    for (const Part<3> &part : parts) {
      Entity &entity = entities[part.entity];
      if (part.kind == Part<3>::Kind::tied || part.dimension() > 1 || is_divided[part.entity])
        continue;
      entity.is_primal = entity.is_shared;
      const Part<3> &master = parts[entity.master];
      for (unsigned int d = 0; d < 3; ++d)
        if (part.extends(d)) {
          const KnotVector &knots = layout.patches[master.patch].knots[part.orientation.axis[d]];
          const auto [entry, is_new] = independent.try_emplace(knots.identity());
          if (is_new)
            entry->second = half_means_are_independent(knots);
          entity.is_primal =
              entity.is_shared &&
              (master.entity == part.entity ? knots.n_functions() > 2 : entry->second);
        }
    }
  }

  const PatchLayout<3> &layout;
  RootFrames frames;
  std::unordered_map<ClassBox, unsigned int, boost::hash<ClassBox>> entity_at;
  std::vector<Part<3>> parts;
  std::vector<Entity> entities;
  /// One part of each entity that hangs.
  std::vector<unsigned int> hanging_parts;
};

unsigned int side_of_face(const PatchBox<3> &face)
{
  const unsigned int d = !face.extends(0) ? 0 : !face.extends(1) ? 1 : 2;
  return 2 * d + (face.lower[d] == 1 ? 1 : 0);
}

/// One facet for each face, or four for a face with finer neighbours.
void find_facets(PatchLayout<3> &layout)
{
  using Kind = Facet<3>::Kind;
  const Topology<3> &topology = layout.topology;
  std::vector<Facet<3>> &facets = layout.facets;
  facets.clear();
  std::vector<unsigned int> waiting(topology.entities.size(), numbers::invalid_unsigned_int);
  for (unsigned int k = 0; k < layout.patches.size(); ++k)
    for (unsigned int side = 0; side < 6; ++side)
      for (unsigned int i = topology.parts_of(k).begin; i < topology.parts_of(k).end; ++i) {
        const Part<3> &part = topology.parts[i];
        const bool is_divided = part.kind == Part<3>::Kind::own && i + 1 < topology.parts.size() &&
                                topology.parts[i + 1].kind == Part<3>::Kind::contact;
        if (part.dimension() < 2 || side_of_face(part) != side || is_divided)
          continue;
        const bool leads =
            part.kind == Part<3>::Kind::contact || &topology.master_of(part) == &part;
        Facet<3> &facet = facets.emplace_back(
            Facet<3>{part, side, leads ? Kind::coarse : Kind::fine, part.orientation, 0});
        if (part.kind == Part<3>::Kind::tied)
          facet.kind = Kind::collapsed;
        else if (!topology.entities[part.entity].is_shared) {
          facet.kind = Kind::boundary;
          facet.partner =
              layout.geometry->boundary_ids(layout.patches[k].geometry_patch, side).at(0);
        } else if (waiting[part.entity] == numbers::invalid_unsigned_int)
          waiting[part.entity] = facets.size() - 1;
        else {
          facet.partner = waiting[part.entity];
          facets[facet.partner].partner = facets.size() - 1;
        }
      }

  for (Facet<3> &fine : facets)
    if (fine.kind == Kind::fine) {
      Facet<3> &coarse = facets[fine.partner];
      fine.orientation.axis[fine.side / 2] = coarse.side / 2;
      for (unsigned int d = 0; d < 3; ++d) {
        coarse.orientation.axis[fine.orientation.axis[d]] = d;
        coarse.orientation.reversed[fine.orientation.axis[d]] = fine.orientation.reversed[d];
      }
    }
}
} // namespace

void find_topology(PatchLayout<3> &layout, const std::vector<unsigned int> &levels)
{
  layout.topology = VolumeParts(layout, levels).finish();
  find_facets(layout);
}
} // namespace dealieti::internal
