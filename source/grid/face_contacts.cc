#include "base/point_text.h"
#include "base/threads.h"
#include "grid/face_matching.h"
#include "grid/face_tiles.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <set>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Looks at the boundary for what the matching of whole faces has left. That is enough, since
/// patches that neither fold nor meet back to front can only overlap where their boundary does.
class ContactSearch
{
public:
  ContactSearch(const Volumes &volumes, const FaceTopology &topology)
      : volumes(volumes), distances(volumes.distances), boundary(topology.boundary),
        tiles(boundary.size()), faults(boundary.size())
  {
    for (const auto &[first, second] : topology.slits)
      slits.insert({first.patch, first.side, second.patch, second.side});
  }

  void run()
  {
    const WorkList faces(boundary.size());
    faces.run([&](const unsigned int id) { tiles[id] = tile_face(surface(id)); });
    const std::vector<char> is_suspect = find_suspects(faces);
    std::vector<TileOfFace> all_tiles;
    std::vector<Box<3>> boxes;
    for (unsigned int id = 0; id < boundary.size(); ++id)
      for (std::size_t i = 0; i < tiles[id].size() && is_suspect[id] != 0; ++i) {
        all_tiles.push_back({id, &tiles[id][i]});
        boxes.push_back(box(all_tiles.back()));
      }
    const BoxSearch<3> search(boxes);
    faces.run([&](const unsigned int id) {
      probe_below(id);
      if (is_suspect[id] == 0)
        return;
      for (const FaceTile &tile : tiles[id])
        for (const unsigned int i : search.touching(box({id, &tile})))
          if (const TileOfFace &other = all_tiles[i];
              other.id > id || (other.id == id && other.tile > &tile))
            compare({id, &tile}, other);
    });
    if (const auto worst = std::max_element(faults.begin(), faults.end(), is_lighter);
        worst != faults.end() && worst->kind != none)
      refuse(worst->message);
  }

private:
  struct TileOfFace
  {
    /// The boundary id of the face.
    unsigned int id;
    const FaceTile *tile;
  };

  /// From the lightest to the gravest. A near miss comes with a shallow overlap, and explains it.
  enum Kind
  {
    none,
    shallow_overlap,
    near_contact,
    contact,
    overlap
  };

  struct Fault
  {
    Kind kind = none;
    std::string message;
  };

  static bool is_lighter(const Fault &a, const Fault &b) { return a.kind < b.kind; }

  FaceSurface surface(const unsigned int id) const
  {
    return volumes.face(boundary[id].patch, boundary[id].side);
  }

  Box<3> box(const TileOfFace &part) const
  {
    const unsigned int k = boundary[part.id].patch;
    return box_around<3>({part.tile->corners.begin(), part.tile->corners.end()},
                         part.tile->roughness + distances.near(k, k));
  }

  /// The faces that come near one, or a part of their own, that looks another way. Between faces
  /// that look the same way, an overlap is wide enough for probe_below().
  std::vector<char> find_suspects(const WorkList &faces) const
  {
    std::vector<Box<3>> boxes(boundary.size());
    // The normals of a face lie within an angle of an axis.
    std::vector<std::pair<Tensor<1, 3>, double>> cones(boundary.size());
    const auto angle = [](const auto &a, const auto &b) {
      return std::acos(std::clamp(a * b, -1., 1.));
    };
    faces.run([&](const unsigned int id) {
      if (tiles[id].empty())
        return;
      auto &[axis, opening] = cones[id];
      axis = tiles[id].front().normal;
      std::vector<Point<3>> corners;
      for (const FaceTile &tile : tiles[id]) {
        const auto [low, high] = box({id, &tile});
        corners.insert(corners.end(), {low, high});
        opening = std::max(opening, angle(axis, tile.normal));
      }
      boxes[id] = box_around(corners, 0);
    });
    const BoxSearch<3> search(boxes);
    std::vector<char> is_suspect(boundary.size());
    faces.run([&](const unsigned int id) {
      for (const unsigned int other : search.touching(boxes[id]))
        if (angle(cones[id].first, cones[other].first) + cones[id].second + cones[other].second >
            1.2)
          is_suspect[id] = 1;
    });
    return is_suspect;
  }

  void note_overlap(const unsigned int id, const Kind kind, const unsigned int l,
                    const Point<3> &place)
  {
    const unsigned int k = boundary[id].patch;
    if (faults[id].kind < kind)
      faults[id] = {kind, concatenate(k == l ? concatenate("patch ", k, " overlaps itself")
                                             : name_volumes(k, l) + " overlap",
                                      " near ", point_text(place),
                                      "; patches may only share faces, edges and corners")};
  }

  /// Whether points just below a face belong to another patch too.
  void probe_below(const unsigned int id)
  {
    const unsigned int k = boundary[id].patch;
    const unsigned int d = across(boundary[id].side);
    const NURBSPatch<3> &patch = volumes.patches[k];
    const bool is_trilinear = patch.control_points().size() == 8;
    // An odd step does not keep to one line of tiles.
    const std::size_t step = is_trilinear ? tiles[id].size() : tiles[id].size() / 100 * 2 + 1;
    for (std::size_t i = 0; i < tiles[id].size(); i += step) {
      Point<3> parameter = is_trilinear ? surface(id).parameter(0.5, 0.5) : tiles[id][i].middle;
      const FaceSurface::Frame frame = surface(id).frame(parameter, tiles[id][i].span);
      const double thickness =
          std::abs((frame.normal * patch.derivatives(parameter, 1).jacobian)[d]);
      const double share = 2 * distances.least_depth(k, k) / thickness;
      if (!(share < 0.5))
        continue;
      parameter[d] = std::abs(parameter[d] - share);
      const Point<3> point = patch.value(parameter);
      for (const unsigned int l : volumes.search.touching({point, point}))
        if (l != k && faults[id].kind != overlap)
          if (const auto found = volumes.patches[l].find_parameter(
                  point, 1e-9 * distances.size(k, l) + volumes.shapes[l].resolution))
            note_overlap(id,
                         depth_in_patch(l, *found) > 4 * distances.near(k, l) ? overlap
                                                                              : shallow_overlap,
                         l, point);
    }
  }

  /// To first order, how far a point lies from the faces of its patch.
  double depth_in_patch(const unsigned int k, const Point<3> &parameter) const
  {
    const Tensor<2, 3> jacobian = volumes.patches[k].derivatives(parameter, 1).jacobian;
    if (determinant(jacobian) == 0)
      return 0;
    const Tensor<2, 3> gradients = invert(jacobian);
    double least = volumes.shapes[k].size;
    for (unsigned int d = 0; d < 3; ++d)
      least = std::min(least, std::min(parameter[d], 1 - parameter[d]) / gradients[d].norm());
    return least;
  }

  void compare(const TileOfFace &a, const TileOfFace &b)
  {
    const SideInterval &first = boundary[a.id];
    const SideInterval &second = boundary[b.id];
    if (slits.count({first.patch, first.side, second.patch, second.side}) > 0)
      return;
    if (a.tile->normal * b.tile->normal < -0.9 && faults[a.id].kind < contact)
      if (const auto middle = middle_of_common_area(*a.tile, *b.tile))
        check_contact(a, b, *middle);
    if (faults[a.id].kind < overlap)
      if (const auto middle = middle_of_crossing(*a.tile, *b.tile,
                                                 distances.least_depth(first.patch, second.patch)))
        check_crossing(a, b, *middle);
  }

  /// Whether two faces cut each other at an angle near `point`, away from their edges and kinks.
  void check_crossing(const TileOfFace &a, const TileOfFace &b, Point<3> point)
  {
    const unsigned int k = boundary[a.id].patch;
    const unsigned int l = boundary[b.id].patch;
    const FaceSurface first = surface(a.id);
    const FaceSurface second = surface(b.id);
    for (unsigned int iteration = 0; iteration < 6; ++iteration) {
      const auto p = first.project(point, a.tile->middle, a.tile->span);
      const auto q = second.project(point, b.tile->middle, b.tile->span);
      const double sine = cross_product_3d(p.normal, q.normal).norm();
      if (!(sine > 0.05))
        return;
      if (p.point.distance(q.point) < 1e-3 * distances.least_depth(k, l)) {
        const double depth =
            sine * std::min(first.depth(p, a.tile->span), second.depth(q, b.tile->span));
        if (depth > distances.least_depth(k, l))
          note_overlap(a.id, depth > 4 * distances.near(k, l) ? overlap : shallow_overlap, l,
                       p.point);
        return;
      }
      // The nearest point that lies in both tangent planes.
      const Tensor<1, 3> towards = q.normal - (p.normal * q.normal) * p.normal;
      point = p.point + (q.point - p.point) * q.normal / (sine * sine) * towards;
    }
  }

  /// Whether two faces lie on each other around `point`: they agree in place, slope and curvature.
  /// Faces that only touch, as two cylinders do, differ in the last.
  void check_contact(const TileOfFace &a, const TileOfFace &b, const Point<3> &point)
  {
    const unsigned int k = boundary[a.id].patch;
    const unsigned int l = boundary[b.id].patch;
    const FaceSurface first = surface(a.id);
    const FaceSurface second = surface(b.id);
    const auto p = first.project(point, a.tile->middle, a.tile->span);
    const auto q = second.project(p.point, b.tile->middle, b.tile->span);
    const double gap = p.point.distance(q.point);
    const double tolerance = distances.tolerance(k, l);
    const Kind kind = gap <= tolerance ? contact : near_contact;
    if (gap > distances.near(k, l) || kind <= faults[a.id].kind ||
        (kind == near_contact && volumes.data.allow_gaps))
      return;
    if (!(second.depth(q, b.tile->span) > 0) ||
        std::min(first.depth(p, first.whole()), second.depth(q, second.whole())) <=
            (kind == contact ? tolerance : distances.near(k, l)))
      return;
    const double width = std::min(
        {p.tangents[0].norm(), p.tangents[1].norm(), q.tangents[0].norm(), q.tangents[1].norm()});
    const double slope = std::max(5e-3, 4 * tolerance / width);
    if ((p.normal + q.normal).norm() <= slope &&
        (first.curvature(p) + second.curvature(q)).norm() * width <= 10 * slope)
      faults[a.id] = {kind, describe_contact(a.id, b.id, p.point, kind == contact ? 0 : gap)};
  }

  std::string describe_contact(const unsigned int a, const unsigned int b, const Point<3> &place,
                               const double gap) const
  {
    const unsigned int k = boundary[a].patch;
    const unsigned int l = boundary[b].patch;
    const std::string near = " near " + point_text(place);
    if (a == b)
      return concatenate("a face of patch ", k, gap > 0 ? " almost" : "", " lies on itself", near,
                         "; cut the patch so that its parts meet in whole faces");
    const double radius = distances.largest_tolerance(k, l) / 2;
    if (const auto fit = fit_faces(volumes, boundary[a], boundary[b], radius, true);
        fit && fit->gap <= radius)
      return concatenate(name_volumes(k, l), " almost meet in a whole face near ",
                         point_text(fit->place), ", with a gap of ", std::setprecision(2), fit->gap,
                         "; set Geometry/Tolerance = ", 2 * fit->gap, " to join them");
    const std::string remedy = "; cut the patches so that they meet in whole faces";
    if (gap == 0)
      return concatenate(name_volumes(k, l),
                         " meet in only part of a face, or parametrise a common "
                         "face differently,",
                         near, remedy, " with the same corners");
    return concatenate(name_volumes(k, l), " almost meet in part of a face", near,
                       ", with a gap of ", std::setprecision(2), gap, remedy,
                       ", or set Geometry/Allow gaps = true to keep them apart");
  }

  const Volumes &volumes;
  const MatchingDistances<3> &distances;
  const std::vector<SideInterval> &boundary;
  std::set<std::array<unsigned int, 4>> slits;
  /// By boundary id: its tiles, and the gravest fault that it has with those after it.
  std::vector<std::vector<FaceTile>> tiles;
  std::vector<Fault> faults;
};
} // namespace

void refuse_other_contacts(const Volumes &volumes, const FaceTopology &topology)
{
  ContactSearch(volumes, topology).run();
}
} // namespace dealieti::internal
