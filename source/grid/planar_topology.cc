#include "grid/planar_layout.h"

#include <algorithm>
#include <map>

namespace dealieti::internal
{
namespace
{
PatchBox<2> box_on_side(const SideInterval &side, const double begin, const double end)
{
  return {side.patch, on_side(side.side, begin), on_side(side.side, end)};
}

int sign_at(const SidePiece &piece, const unsigned int end)
{
  return piece.vertex_signs[end] < 0 ? -1 : 1;
}

/// Turns pieces into parts: each segment is an edge, and has vertices at its ends.
class PlanarParts
{
public:
  explicit PlanarParts(const PlanarLayout &layout)
      : layout(layout), segment_parts(layout.pieces.size()), master_signs(layout.n_vertices, 1)
  {
    topology.entities.resize(layout.n_vertices);
    topology.parts.reserve(2 * layout.pieces.size());
    for (unsigned int k = 0; k < layout.patches.size(); ++k) {
      for (unsigned int first = layout.pieces_of(k).begin; first < layout.pieces_of(k).end;
           first = layout.segment_from(first).end)
        add_segment(layout.segment_from(first));
      topology.part_starts.push_back(topology.parts.size());
    }
    for (unsigned int i = 0; i < layout.pieces.size(); ++i)
      if (layout.pieces[i].kind == SidePiece::Kind::fine)
        follow_coarse_side(layout.pieces[i], topology.parts[segment_parts[i]]);
    for (Part<2> &part : topology.parts)
      if (part.dimension() == 0 && topology.hangs(part.entity))
        part.image_lower = part.image_upper = junctions.at(part.entity);
    for (Part<2> &part : topology.parts)
      if (part.entity < layout.n_vertices)
        part.sign *= master_signs[part.entity];
  }

  Topology<2> topology;

private:
  Part<2> &add(const PatchBox<2> &box, const Part<2>::Kind kind, const unsigned int entity)
  {
    constexpr unsigned char none = Part<2>::no_axis;
    return topology.parts.emplace_back(
        Part<2>{box, box.lower, box.upper, {{none, none}, {false, false}}, kind, entity});
  }

  void add_vertex(const SidePiece &piece, const unsigned int end)
  {
    Entity &entity = topology.entities[piece.vertices[end]];
    if (piece.kind != SidePiece::Kind::boundary)
      entity.is_shared = entity.is_primal = true;
    entity.vanishes = piece.vertex_signs[end] == 0;
    const double position = end == 0 ? piece.begin : piece.end;
    const PatchBox<2> box = box_on_side(piece, position, position);
    for (unsigned int i = topology.parts.size(); i-- > topology.part_starts.back();)
      if (topology.parts[i].lower == box.lower && topology.parts[i].upper == box.upper)
        return;

    bool is_tied = false;
    for (unsigned int side = 0; side < sides_per_patch; ++side)
      is_tied = is_tied ||
                (box.lower == on_side(side, 1) &&
                 layout.pieces[layout.side_starts[sides_per_patch * piece.patch + side]].kind ==
                     SidePiece::Kind::collapsed);
    if (!is_tied && entity.master == numbers::invalid_unsigned_int) {
      entity.master = topology.parts.size();
      master_signs[piece.vertices[end]] = sign_at(piece, end);
    }
    add(box, is_tied ? Part<2>::Kind::tied : Part<2>::Kind::own, piece.vertices[end]).sign =
        sign_at(piece, end);
  }

  void add_segment(const IndexRange pieces)
  {
    const SidePiece &first = layout.pieces[pieces.begin];
    const SidePiece &last = layout.pieces[pieces.end - 1];
    const PatchBox<2> box = box_on_side(first, first.begin, last.end);
    add_vertex(first, 0);
    const unsigned int index = topology.parts.size();
    std::fill(&segment_parts[pieces.begin], &segment_parts[pieces.end - 1] + 1, index);
    if (first.kind == SidePiece::Kind::collapsed)
      add(box, Part<2>::Kind::tied, first.vertices[0]).sign = sign_at(first, 0);
    else {
      add(box, Part<2>::Kind::own, topology.entities.size()).orientation.axis[along(first.side)] =
          along(first.side);
      if (first.kind != SidePiece::Kind::fine)
        topology.entities.push_back({index, first.is_interface(), false});
    }
    add_vertex(last, 1);

    for (unsigned int i = pieces.begin; i + 1 < pieces.end; ++i) {
      const SidePiece &piece = layout.pieces[i];
      const PatchBox<2> junction = box_on_side(piece, piece.end, piece.end);
      add(junction, Part<2>::Kind::contact, piece.vertices[1]).sign =
          master_signs[piece.vertices[1]] = sign_at(piece, 1);
      topology.entities[piece.vertices[1]] = {index, true, true};
      junctions[piece.vertices[1]] = junction.lower;
    }
  }

  void follow_coarse_side(const SidePiece &piece, Part<2> &part) const
  {
    const SidePiece &coarse = layout.pieces[piece.partner];
    part.entity = topology.parts[segment_parts[piece.partner]].entity;
    part.sign = piece.sign;
    part.image_lower = on_side(coarse.side, coarse.begin);
    part.image_upper = on_side(coarse.side, coarse.end);
    part.orientation.axis[along(piece.side)] = along(coarse.side);
    part.orientation.reversed[along(piece.side)] = piece.reversed;
  }

  const PlanarLayout &layout;
  /// For each piece, the part that is its segment.
  std::vector<unsigned int> segment_parts;
  /// For each vertex, sign_at() where its master has it.
  std::vector<int> master_signs;
  /// Where each T-junction lies on its coarse side.
  std::map<unsigned int, Point<2>> junctions;
};

Facet<2> facet_of(const PlanarLayout &layout, const SidePiece &piece)
{
  Facet<2> facet{
      box_on_side(piece, piece.begin, piece.end), piece.side, piece.kind, {}, piece.partner};
  const unsigned int other_side =
      piece.is_interface() ? layout.pieces[piece.partner].side : piece.side;
  facet.orientation.axis[along(piece.side)] = along(other_side);
  facet.orientation.axis[across(piece.side)] = across(other_side);
  facet.orientation.reversed[along(piece.side)] = piece.reversed;
  return facet;
}
} // namespace

void find_topology(PlanarLayout &layout)
{
  layout.topology = PlanarParts(layout).topology;
  layout.facets.clear();
  layout.facets.reserve(layout.pieces.size());
  for (const SidePiece &piece : layout.pieces)
    layout.facets.push_back(facet_of(layout, piece));
}
} // namespace dealieti::internal
