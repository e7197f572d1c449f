#include "base/point_text.h"
#include "base/text.h"
#include "io/femm_file.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
std::string femm_curve_text(const FemmFile &file, const FemmFile::Curve &curve)
{
  return concatenate(curve.angle > 0 ? "the arc from " : "the segment from ",
                     point_text(file.nodes[curve.start].point), " to ",
                     point_text(file.nodes[curve.end].point));
}

void check_periodic_pair(const FemmFile &file, const FemmRecord &boundary,
                         const std::vector<unsigned int> &uses)
{
  const FemmFile::Curve &first = file.curves[uses[0]];
  const FemmFile::Curve &second = file.curves[uses[1]];
  const std::string subject = "the periodic condition " + quote(boundary.name);
  const std::string both = femm_curve_text(file, first) + " and " + femm_curve_text(file, second);
  if (uses.size() > 2)
    refuse(subject, " is on ", uses.size(), first.angle > 0 ? " arcs" : " segments",
           ", among them ", both,
           "; it can join only two, so give each pair a condition of its own");
  if ((first.angle > 0) != (second.angle > 0))
    refuse(subject, " is on ", both, "; it needs two segments or two arcs");
  const auto size = [&](const FemmFile::Curve &curve) {
    return curve.angle > 0 ? curve.angle
                           : file.nodes[curve.start].point.distance(file.nodes[curve.end].point);
  };
  if (std::abs(size(first) - size(second)) > 1e-6 + 1e-4 * size(first))
    refuse(subject, " is on ", both, ", whose ", first.angle > 0 ? "angles" : "lengths", " are ",
           size(first), " and ", size(second), "; make them equal");
}

void check_air_gap(const FemmFile &file, const FemmRecord &boundary,
                   const std::vector<unsigned int> &uses)
{
  for (const unsigned int use : uses)
    if (file.is_axisymmetric || file.curves[use].angle == 0)
      refuse("the air-gap element ", quote(boundary.name), " is on ",
             femm_curve_text(file, file.curves[use]), ", but needs arcs in a planar model");
}

/// 0 for what is like air, 1 for iron, and 2 for magnets.
unsigned int femm_medium(const FemmRecord &material)
{
  if (material.number("h_c") != 0)
    return 2;
  return !material.curve_rows.empty() || material.number("mu_x", 1) >= 10 ? 1 : 0;
}
} // namespace

Drawing femm_drawing(const FemmFile &file)
{
  Drawing drawing;
  std::map<unsigned int, std::vector<unsigned int>> uses;
  for (const auto &[start, end, angle, boundary, step] : file.curves) {
    const Point<2> &from = file.nodes[start].point;
    const Point<2> &to = file.nodes[end].point;
    Drawing::Curve curve = angle > 0 ? Drawing::Curve::arc(from, to, angle / 180 * numbers::PI)
                                     : Drawing::Curve::line(from, to);
    // The author saw chords, which lie up to r (1 - cos(step / 2)) inside the arc.
    if (angle > 0)
      curve.label_margin = from.distance(to) / std::sin(curve.angle / 2) *
                           std::pow(std::sin(std::min(step, angle) / 720 * numbers::PI), 2);
    if (boundary > 0) {
      curve.tag = file.boundaries[boundary - 1].name;
      curve.cut = boundary_type(file.boundaries[boundary - 1]) == FemmBoundary::prescribed;
      uses[boundary - 1].push_back(drawing.curves.size());
    }
    drawing.curves.push_back(std::move(curve));
  }
  for (const auto &[number, curves] : uses) {
    const FemmRecord &boundary = file.boundaries[number];
    if (const FemmBoundary type = boundary_type(boundary); type >= FemmBoundary::periodic_gap)
      check_air_gap(file, boundary, curves);
    else if (type >= FemmBoundary::periodic && curves.size() > 1) {
      check_periodic_pair(file, boundary, curves);
      drawing.periodic.push_back({curves[0], curves[1], type == FemmBoundary::antiperiodic});
    }
  }
  for (const FemmFile::Node &node : file.nodes)
    if (node.property > 0)
      drawing.points.push_back(node.point);
  for (const FemmFile::Label &label : file.labels) {
    if (label.material == 0)
      refuse("the label at ", point_text(label.point), " has no material; give it one in FEMM");
    const FemmRecord &material = file.materials[label.material - 1];
    drawing.labels.push_back({label.point, material.name, femm_medium(material)});
  }
  drawing.holes = file.holes;
  return drawing;
}
} // namespace dealieti::internal
