#include "grid/face_matching.h"

#include "base/point_text.h"
#include "base/tensor_index.h"
#include "base/threads.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Corner i + 2 j lies at the ends i and j of the face's two directions.
std::array<Point<3>, 4> face_corners(const NURBSPatch<3> &patch, const unsigned int side)
{
  const TensorIndex<3> net(
      {patch.knots(0).n_functions(), patch.knots(1).n_functions(), patch.knots(2).n_functions()});
  std::array<Point<3>, 4> corners;
  for (unsigned int corner = 0; corner < 4; ++corner) {
    const std::array<unsigned int, 3> ends = {side % 2, corner % 2, corner / 2};
    std::array<unsigned int, 3> at{};
    for (unsigned int i = 0; i < 3; ++i) {
      const unsigned int d = (across(side) + i) % 3;
      at[d] = ends[i] * (net.extent(d) - 1);
    }
    corners[corner] = patch.control_points()[net(at)];
  }
  return corners;
}

/// The parameter of the other patch that a joint pairs with one on the first face.
Point<3> across_joint(const FaceJoint &joint, const Point<3> &parameter)
{
  Point<3> other;
  for (unsigned int d = 0; d < 3; ++d)
    other[joint.orientation.axis[d]] =
        joint.orientation.reversed[d] ? 1 - parameter[d] : parameter[d];
  other[across(joint.other_face)] = joint.other_face % 2;
  return other;
}

/// Parameters of the first face of a joint, dense enough to tell the polynomials of both apart.
std::vector<double> joint_samples(const Volumes &volumes, const FaceJoint &joint,
                                  const unsigned int direction)
{
  const KnotVector &own = volumes.patches[joint.patch].knots(direction);
  const KnotVector &other =
      volumes.patches[joint.other_patch].knots(joint.orientation.axis[direction]);
  std::vector<double> breakpoints = own.breakpoints();
  for (const double t : other.breakpoints())
    breakpoints.push_back(joint.orientation.reversed[direction] ? 1 - t : t);
  std::sort(breakpoints.begin(), breakpoints.end());
  breakpoints.erase(std::unique(breakpoints.begin(), breakpoints.end(),
                                [](double a, double b) { return b - a < KnotVector::tolerance; }),
                    breakpoints.end());
  // An even number has the middle of a span, where a bulge is widest.
  return divide_spans(breakpoints, (own.degree() + other.degree() + 1) / 2 * 2);
}

/// Widens the gap of a fit, which is that of its corners, to that of the whole faces.
void measure_gap(const Volumes &volumes, FaceFit &fit)
{
  const NURBSPatch<3> &own = volumes.patches[fit.joint.patch];
  const NURBSPatch<3> &other = volumes.patches[fit.joint.other_patch];
  if (own.control_points().size() + other.control_points().size() == 16 && !own.is_rational() &&
      !other.is_rational())
    return;
  const FaceSurface face = volumes.face(fit.joint.patch, fit.joint.face);
  const std::vector<double> along_s = joint_samples(volumes, fit.joint, face.directions()[0]);
  for (const double t : joint_samples(volumes, fit.joint, face.directions()[1]))
    for (const double s : along_s) {
      const Point<3> parameter = face.parameter(s, t);
      const Point<3> point = own.value(parameter);
      if (const double gap = point.distance(other.value(across_joint(fit.joint, parameter)));
          gap > fit.gap) {
        fit.gap = gap;
        fit.place = point;
      }
    }
}

/// Whether the first face of a joint stays within `width` of the second, at whichever parameters.
bool is_one_surface(const Volumes &volumes, const FaceJoint &joint, const double width)
{
  const FaceSurface own = volumes.face(joint.patch, joint.face);
  const FaceSurface other = volumes.face(joint.other_patch, joint.other_face);
  constexpr unsigned int n_samples = 6;
  for (const auto &at : TensorIndex<2>::cube(n_samples)) {
    const Point<3> parameter = own.parameter((at[0] + 0.5) / n_samples, (at[1] + 0.5) / n_samples);
    const Point<3> point = own.value(parameter);
    if (other.project(point, across_joint(joint, parameter), other.whole()).point.distance(point) >
        width)
      return false;
  }
  return true;
}

/// Whether two faces with the same corners enclose a hollow that has a sharp edge. A smooth one is
/// a bore, such as that between the halves of a pipe.
bool encloses_lens(const Volumes &volumes, const FaceJoint &joint)
{
  const FaceSurface own = volumes.face(joint.patch, joint.face);
  const FaceSurface other = volumes.face(joint.other_patch, joint.other_face);
  const auto frames_at = [&](const double s, const double t) {
    return std::pair(own.frame(own.parameter(s, t), own.whole()),
                     other.frame(across_joint(joint, own.parameter(s, t)), other.whole()));
  };
  if (const auto [p, q] = frames_at(0.5, 0.5);
      (q.point - p.point) * p.normal <= 0 || (p.point - q.point) * q.normal <= 0)
    return false;
  for (const auto &[s, t] : {std::pair(0., 0.5), {1., 0.5}, {0.5, 0.}, {0.5, 1.}})
    if (const auto [p, q] = frames_at(s, t);
        p.point.distance(q.point) <= volumes.distances.bulge(joint.patch, joint.other_patch) &&
        p.normal.norm_square() * q.normal.norm_square() > 0 && (p.normal - q.normal).norm() > 0.02)
      return true;
  return false;
}

/// Whether the tangents of a face are parallel everywhere, so that it covers only a curve.
bool has_no_area(const FaceSurface &face, const double resolution)
{
  const auto is_flat_at = [&](const double s, const double t) {
    const auto [x_s, x_t] = face.frame(face.parameter(s, t), face.whole()).tangents;
    return cross_product_3d(x_s, x_t).norm() <= resolution * (x_s.norm() + x_t.norm());
  };
  if (!is_flat_at(0.5, 0.5))
    return false;
  for (const double t : divide_spans(face.knots(1).breakpoints(), 2 * face.knots(1).degree()))
    for (const double s : divide_spans(face.knots(0).breakpoints(), 2 * face.knots(0).degree()))
      if (!is_flat_at(s, t))
        return false;
  return true;
}

class FaceMatcher
{
public:
  explicit FaceMatcher(const Volumes &volumes)
      : volumes(volumes), distances(volumes.distances), n_patches(volumes.patches.size()),
        is_listed(faces_per_patch * n_patches), is_unmatched(is_listed),
        is_joined(faces_per_patch * n_patches)
  {
    for (const auto *sides : {&volumes.data.boundary_sides, &volumes.data.unmatched_sides})
      for (const auto &[patch, side] : *sides)
        if (side < faces_per_patch && patch < n_patches)
          (sides == &volumes.data.boundary_sides ? is_listed
                                                 : is_unmatched)[faces_per_patch * patch + side] =
              true;
        else
          refuse("side ", side, " of patch ", patch, " is listed as boundary, but does not exist");
  }

  FaceTopology run()
  {
    find_collapsed_parts();
    std::vector<FaceFit> fits = find_fits();
    // The best fits come first, so that no face is joined across a thin patch.
    std::stable_sort(fits.begin(), fits.end(),
                     [](const auto &a, const auto &b) { return a.gap < b.gap; });
    std::vector<FaceFit> misfits;
    for (const FaceFit &fit : fits)
      if (fit.gap > distances.tolerance(fit.joint.patch, fit.joint.other_patch) ||
          is_listed_apart(fit))
        misfits.push_back(fit);
      else if (is_open(fit.joint)) {
        is_joined[own_face(fit.joint)] = is_joined[other_face(fit.joint)] = true;
        topology.joints.push_back(fit.joint);
      }
    // The widest gap is named, so that one tolerance closes all.
    for (auto misfit = misfits.rbegin(); misfit != misfits.rend(); ++misfit)
      if (is_open(misfit->joint))
        keep_apart_or_refuse(*misfit);
    for (const auto &[joint, gap, place] : lenses)
      refuse(name_volumes(joint.patch, joint.other_patch),
             " have faces with the same corners that part near ", point_text(place),
             ", with a gap of ", std::setprecision(2), gap,
             "; give both faces the same shape, or set Geometry/Allow gaps = true if the hollow is "
             "meant");

    // Rounding must not decide the order.
    for (auto *joints : {&topology.joints, &slits})
      std::sort(joints->begin(), joints->end(),
                [](const auto &a, const auto &b) { return own_face(a) < own_face(b); });
    for (const FaceJoint &slit : slits)
      topology.slits.push_back({whole_face(own_face(slit)), whole_face(other_face(slit))});
    for (unsigned int f = 0; f < is_joined.size(); ++f)
      if (!is_joined[f] && !topology.collapsed[f])
        topology.boundary.push_back(whole_face(f));
    return std::move(topology);
  }

private:
  static SideInterval whole_face(const unsigned int f)
  {
    return {f / faces_per_patch, f % faces_per_patch, 0, 1};
  }

  static unsigned int own_face(const FaceJoint &joint)
  {
    return faces_per_patch * joint.patch + joint.face;
  }

  static unsigned int other_face(const FaceJoint &joint)
  {
    return faces_per_patch * joint.other_patch + joint.other_face;
  }

  bool is_open(const FaceJoint &joint) const
  {
    return !is_joined[own_face(joint)] && !is_joined[other_face(joint)];
  }

  bool are_both_listed(const FaceJoint &joint) const
  {
    const auto has_listing = [&](const unsigned int f) { return is_listed[f] || is_unmatched[f]; };
    return has_listing(own_face(joint)) && has_listing(other_face(joint));
  }

  /// A gap is a reason why another program could not match two faces, and so no sign of a slit.
  bool is_listed_apart(const FaceFit &fit) const
  {
    const unsigned int a = own_face(fit.joint);
    const unsigned int b = other_face(fit.joint);
    const double exact =
        MatchingDistances<3>(volumes.shapes, 0).tolerance(fit.joint.patch, fit.joint.other_patch);
    return are_both_listed(fit.joint) && (is_listed[a] || is_listed[b] || fit.gap <= exact);
  }

  void find_collapsed_parts()
  {
    topology.constant.resize(FaceTopology::constant_entry(n_patches, {}, 0));
    for (unsigned int k = 0; k < n_patches; ++k) {
      for (const auto &part : TensorIndex<3>::parts())
        for (unsigned int d = 0; d < 3; ++d)
          if (part[d] == 1 && part[(d + 1) % 3] * part[(d + 2) % 3] != 1)
            topology.constant[FaceTopology::constant_entry(k, part, d)] =
                stays_constant(volumes.patches[k], part, d, distances.tolerance(k, k));
      for (unsigned int side = 0; side < faces_per_patch; ++side) {
        const FaceSurface face = volumes.face(k, side);
        bool is_collapsed = has_no_area(face, volumes.shapes[k].resolution);
        for (const unsigned int d : face.directions())
          is_collapsed =
              is_collapsed ||
              topology
                  .constant[FaceTopology::constant_entry(k, TensorIndex<3>::part_of_side(side), d)];
        topology.collapsed.push_back(is_collapsed);
      }
    }
  }

  /// The pairs of faces that have the same corners, or nearly so.
  std::vector<FaceFit> find_fits() const
  {
    // The mean of the corners is the same in every orientation.
    std::vector<Point<3>> means(is_joined.size());
    for (unsigned int f = 0; f < means.size(); ++f)
      for (const Point<3> &corner :
           face_corners(volumes.patches[f / faces_per_patch], f % faces_per_patch))
        means[f] += corner / 4;

    std::vector<std::vector<FaceFit>> by_patch(n_patches);
    WorkList(n_patches).run([&](const unsigned int k) {
      for (const unsigned int l : volumes.search.touching(volumes.boxes[k])) {
        if (l < k)
          continue;
        const double radius = distances.near(k, l);
        for (unsigned int a = faces_per_patch * k; a < faces_per_patch * (k + 1); ++a)
          for (unsigned int b = std::max(faces_per_patch * l, a + 1); b < faces_per_patch * (l + 1);
               ++b)
            if (means[a].distance_square(means[b]) <= radius * radius && !topology.collapsed[a] &&
                !topology.collapsed[b])
              compare(whole_face(a), whole_face(b), by_patch[k]);
      }
    });
    std::vector<FaceFit> all;
    for (const auto &some : by_patch)
      all.insert(all.end(), some.begin(), some.end());
    return all;
  }

  void compare(const SideInterval &a, const SideInterval &b, std::vector<FaceFit> &fits) const
  {
    const double tolerance = distances.tolerance(a.patch, b.patch);
    if (const auto fit = fit_faces(volumes, a, b, distances.near(a.patch, b.patch), true)) {
      fits.push_back(*fit);
      if (fit->gap <= tolerance)
        return;
    }
    if (const auto fit = fit_faces(volumes, a, b, tolerance, false); fit && fit->gap <= tolerance)
      refuse(name_volumes(a.patch, b.patch), " overlap near ", point_text(fit->place),
             ": they lie on the same side of a common face; move or remove one");
  }

  void keep_apart_or_refuse(const FaceFit &misfit)
  {
    const auto &[joint, gap, place] = misfit;
    const unsigned int k = joint.patch;
    const unsigned int l = joint.other_patch;
    const bool allow_gaps = volumes.data.allow_gaps;
    const bool is_narrow = gap <= distances.bulge(k, l);
    if (!is_narrow && !is_one_surface(volumes, joint, distances.bulge(k, l))) {
      if (!allow_gaps && !are_both_listed(joint) && encloses_lens(volumes, joint))
        lenses.push_back(misfit);
      return;
    }
    if (is_listed_apart(misfit) ||
        (allow_gaps && (is_narrow || !is_one_surface(volumes, joint, distances.tolerance(k, l))))) {
      slits.push_back(joint);
      return;
    }
    if (is_narrow)
      refuse(name_volumes(k, l), " almost meet near ", point_text(place), ", with a gap of ",
             std::setprecision(2), gap, "; set Geometry/Tolerance = ", 2 * gap,
             " to join them, or Geometry/Allow gaps = true to keep them apart");
    refuse(name_volumes(k, l),
           " share a face, but its two sides are parametrised differently: near ",
           point_text(place), " their points at equal parameters have a gap of ",
           std::setprecision(2), gap, "; give both sides the same parametrisation",
           gap < distances.largest_tolerance(k, l)
               ? concatenate(", or set Geometry/Tolerance = ", std::setprecision(2), 2 * gap,
                             " to join them as they are")
               : "");
  }

  const Volumes &volumes;
  const MatchingDistances<3> &distances;
  unsigned int n_patches;
  /// By patch and side.
  std::vector<bool> is_listed;
  std::vector<bool> is_unmatched;
  std::vector<bool> is_joined;
  std::vector<FaceJoint> slits;
  std::vector<FaceFit> lenses;
  FaceTopology topology;
};

std::vector<Box<3>> boxes_of_volumes(const std::vector<NURBSPatch<3>> &patches,
                                     const MatchingDistances<3> &distances)
{
  std::vector<Box<3>> boxes;
  boxes.reserve(patches.size());
  for (unsigned int k = 0; k < patches.size(); ++k)
    boxes.push_back(box_around(patches[k].control_points(), distances.near(k, k)));
  return boxes;
}
} // namespace

Volumes::Volumes(const std::vector<NURBSPatch<3>> &patches,
                 const std::vector<PatchShape<3>> &shapes, const Geometry<3>::AdditionalData &data)
    : patches(patches), shapes(shapes), data(data), distances(shapes, data.tolerance),
      boxes(boxes_of_volumes(patches, distances)), search(boxes)
{
}

std::optional<FaceFit> fit_faces(const Volumes &volumes, const SideInterval &first,
                                 const SideInterval &second, const double radius,
                                 const bool face_to_face)
{
  const FaceSurface own = volumes.face(first.patch, first.side);
  const FaceSurface other = volumes.face(second.patch, second.side);
  const auto own_corners = face_corners(volumes.patches[first.patch], first.side);
  const auto other_corners = face_corners(volumes.patches[second.patch], second.side);
  std::optional<FaceFit> best;
  // A symmetry of the square reverses either direction or not, and then swaps them or not.
  for (const auto &[reverse_s, reverse_t, swap] : TensorIndex<3>::cube(2)) {
    const double handedness = (reverse_s + reverse_t + swap) % 2 == 0 ? 1 : -1;
    if ((handedness * own.outward_sign() * other.outward_sign() < 0) != face_to_face)
      continue;
    FaceFit fit{{first.patch, first.side, second.patch, second.side, {}}, 0, own_corners[0]};
    for (unsigned int corner = 0; corner < 4; ++corner) {
      const unsigned int i = (corner % 2) ^ reverse_s;
      const unsigned int j = (corner / 2) ^ reverse_t;
      const double gap =
          own_corners[corner].distance(other_corners[swap == 1 ? j + 2 * i : i + 2 * j]);
      if (gap > fit.gap) {
        fit.gap = gap;
        fit.place = own_corners[corner];
      }
    }
    if (fit.gap > radius)
      continue;
    auto &[axis, reversed] = fit.joint.orientation;
    axis[across(first.side)] = across(second.side);
    reversed[across(first.side)] = first.side % 2 == second.side % 2;
    for (unsigned int i = 0; i < 2; ++i) {
      axis[own.directions()[i]] = other.directions()[i ^ swap];
      reversed[own.directions()[i]] = (i == 0 ? reverse_s : reverse_t) == 1;
    }
    measure_gap(volumes, fit);
    if (!best || fit.gap < best->gap)
      best = fit;
  }
  return best;
}

std::string name_volumes(const unsigned int k, const unsigned int l)
{
  return k == l ? concatenate("two faces of patch ", k)
                : concatenate("patches ", std::min(k, l), " and ", std::max(k, l));
}

FaceTopology match_faces(const Volumes &volumes)
{
  return FaceMatcher(volumes).run();
}
} // namespace dealieti::internal
