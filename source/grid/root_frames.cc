#include "grid/root_frames.h"

#include "base/disjoint_sets.h"
#include "grid/topology.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// One way in which part `to` is the same points as another: direction d of that one runs as
/// `orientation` says, or has no axis if only one of them extends along it.
struct PartLink
{
  unsigned int to;
  Orientation<3> orientation;
};

/// The parts of all patches, 27 to a patch, with their links.
class PartGraph
{
public:
  explicit PartGraph(const Geometry<3> &geometry)
      : links(27 * std::size_t{geometry.n_patches()}), varies(links.size()), values(links.size())
  {
    for (unsigned int k = 0; k < geometry.n_patches(); ++k)
      for (const auto &part : TensorIndex<3>::parts())
        link_collapsed(geometry, k, part);
    for (const FaceJoint &joint : geometry.face_joints())
      link_faces(joint, 1);
    for (const Seam &seam : geometry.seams())
      link_faces(seam.faces(), seam.sign);
  }

  std::vector<std::vector<PartLink>> links;
  /// The directions in which each part extends and is not collapsed.
  std::vector<std::array<bool, 3>> varies;
  SignedSets values;

private:
  static unsigned int node(const unsigned int patch, const TensorIndex<3>::Position &part)
  {
    return 27 * patch + TensorIndex<3>::parts()(part);
  }

  void link(const unsigned int a, const unsigned int b, const Orientation<3> &forwards,
            const int sign = 1)
  {
    values.join(a, b, sign);
    Orientation<3> backwards{};
    for (unsigned int d = 0; d < 3; ++d) {
      backwards.axis[forwards.axis[d]] = d;
      backwards.reversed[forwards.axis[d]] = forwards.reversed[d];
    }
    links[a].push_back({b, forwards});
    links[b].push_back({a, backwards});
  }

  void link_collapsed(const Geometry<3> &geometry, const unsigned int k,
                      const TensorIndex<3>::Position &part)
  {
    const bool is_inside = std::count(part.begin(), part.end(), 1) == 3;
    for (unsigned int d = 0; d < 3; ++d) {
      const bool is_collapsed =
          part[d] == 1 && !is_inside && geometry.is_constant_along(k, part, d);
      varies[node(k, part)][d] = part[d] == 1 && !is_collapsed;
      for (unsigned int end = 0; end < 2 && is_collapsed; ++end) {
        TensorIndex<3>::Position rim = part;
        rim[d] = 2 * end;
        link(node(k, part), node(k, rim), {{0, 1, 2}, {false, false, false}});
      }
    }
  }

  void link_faces(const FaceJoint &joint, const int sign)
  {
    for (const auto &part : TensorIndex<3>::parts()) {
      if (part[joint.face / 2] != 2 * (joint.face % 2))
        continue;
      TensorIndex<3>::Position other{};
      for (unsigned int d = 0; d < 3; ++d)
        other[joint.orientation.axis[d]] = joint.orientation.reversed[d] ? 2 - part[d] : part[d];
      other[joint.other_face / 2] = 2 * (joint.other_face % 2);
      link(node(joint.patch, part), node(joint.other_patch, other), joint.orientation, sign);
    }
  }
};
} // namespace

RootFrames::RootFrames(const Geometry<3> &geometry)
{
  constexpr unsigned char none = Part<3>::no_axis;
  constexpr Frame unseen = {numbers::invalid_unsigned_int, {{none, none, none}, {}}};
  PartGraph graph(geometry);
  frames.assign(graph.links.size(), unseen);
  std::vector<unsigned int> waiting;
  for (unsigned int first = 0; first < frames.size(); ++first) {
    if (frames[first].class_number != unseen.class_number)
      continue;
    frames[first].class_number = first;
    for (unsigned int d = 0; d < 3; ++d)
      frames[first].orientation.axis[d] = graph.varies[first][d] ? d : none;

    for (waiting = {first}; !waiting.empty();) {
      const unsigned int from = waiting.back();
      waiting.pop_back();
      for (const auto &[to, link] : graph.links[from]) {
        Frame reached = {first, unseen.orientation};
        bool agrees = true;
        for (unsigned int d = 0; d < 3; ++d) {
          agrees = agrees && graph.varies[from][d] == graph.varies[to][link.axis[d]];
          reached.orientation.axis[link.axis[d]] = frames[from].orientation.axis[d];
          reached.orientation.reversed[link.axis[d]] =
              graph.varies[from][d] && frames[from].orientation.reversed[d] != link.reversed[d];
        }
        if (frames[to].class_number == unseen.class_number) {
          frames[to] = reached;
          waiting.push_back(to);
        }
        if (!agrees || frames[to].orientation.axis != reached.orientation.axis ||
            frames[to].orientation.reversed != reached.orientation.reversed)
          refuse(
              "patches ", from / 27, " and ", to / 27,
              " share an edge that is collapsed in only one of them, or that is joined to itself "
              "backwards; make its control points agree");
      }
    }
  }
  const std::vector<int> signs = graph.values.signs();
  for (unsigned int i = 0; i < frames.size(); ++i) {
    frames[i].sign = signs[i];
    for (const PartLink &link : graph.links[i])
      frames[i].meets_itself = frames[i].meets_itself || link.to == i;
  }
}
} // namespace dealieti::internal
