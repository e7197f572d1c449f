#include "base/point_text.h"
#include "base/text.h"
#include "io/femm_file.h"
#include "io/text_file.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <set>

namespace dealieti
{
namespace internal
{
namespace
{
/// Gives a meshed file its physics.
class FemmTranslator
{
public:
  FemmTranslator(const FemmFile &file, DrawingPatches meshed)
      : file(file),
        patches(std::move(meshed)), model{std::move(patches.geometry), {}, file.warnings}
  {
  }

  FemmModel translate()
  {
    read_header();
    read_circuits();
    std::vector<std::vector<unsigned int>> by_label(file.labels.size());
    for (unsigned int patch = 0; patch < patches.labels.size(); ++patch)
      by_label[patches.labels[patch]].push_back(patch);
    problem.materials.resize(patches.labels.size());
    problem.current_density.resize(patches.labels.size());
    for (unsigned int i = 0; i < by_label.size(); ++i)
      read_label(file.labels[i], by_label[i]);
    for (unsigned int patch = 0; patch < patches.labels.size(); ++patch)
      groups[file.labels[patches.labels[patch]].group].push_back(patch);
    for (const auto &[group, members] : groups)
      model.geometry.regions[concatenate("group ", group)] = members;
    read_boundaries();
    read_points();
    // The lines inside have their conditions already, and cutting along one would change the ids.
    model.geometry.inner_parts.clear();
    return std::move(model);
  }

private:
  void read_header()
  {
    const FemmRecord &header = file.header;
    problem.is_axisymmetric = file.is_axisymmetric;
    if (file.is_axisymmetric)
      problem.exterior = {file.unit * header.number("extzo"), file.unit * header.number("extro"),
                          file.unit * header.number("extri")};
    else if (const double depth = header.number("depth", -1); depth > 0)
      problem.depth = file.unit * depth;
    else if (depth != -1)
      model.warnings.push_back(concatenate("the depth is ", depth, "; the results are for 1 m"));
  }

  void read_circuits()
  {
    std::map<std::string, unsigned int> numbers;
    for (const FemmRecord &record : file.circuits) {
      circuit_numbers.push_back(numbers.emplace(record.name, numbers.size()).first->second);
      problem.circuits.resize(numbers.size());
      problem.circuits[circuit_numbers.back()] = {record.name, record.number("totalamps_re"),
                                                  record.choice("circuittype", 1) == 0};
    }
  }

  void read_label(const FemmFile::Label &label, const std::vector<unsigned int> &members)
  {
    const FemmRecord &record = file.materials[label.material - 1];
    if (members.empty()) {
      if (!label.is_default)
        model.warnings.push_back(concatenate(
            "the label ", quote(record.name), " at ", point_text(label.point),
            " marks nothing: it is outside the domain, or a later label shares its region"));
      return;
    }
    auto known = materials.find(label.material);
    if (known == materials.end())
      known = materials.emplace(label.material, femm_material(file, label, model.warnings)).first;
    MagneticMaterial material = known->second;
    apply_femm_label(file, label, material);
    for (const unsigned int patch : members) {
      problem.materials[patch] = material;
      problem.current_density[patch] = 1e6 * record.number("j_re");
    }
    Coil coil{members, std::nullopt, label.turns};
    if (label.circuit > 0)
      coil.circuit = circuit_numbers[label.circuit - 1];
    if (const unsigned int type = record.choice("lamtype", 8); type > 2)
      coil.wire = {static_cast<Wire::Kind>(type - 2), 1e-3 * record.number("wired"),
                   record.number("nstrands")};
    else if (!material.curve && record.number("lamfill", 1) > 0)
      read_permeability(record, label, members);
    if (coil.circuit || coil.wire.kind != Wire::Kind::none)
      problem.coils.push_back(std::move(coil));
  }

  void read_permeability(const FemmRecord &record, const FemmFile::Label &label,
                         const std::vector<unsigned int> &members)
  {
    const double along_x = record.number("mu_x", 1);
    const double along_y = record.number("mu_y", 1);
    if (!(along_x > 0 && along_y > 0))
      refuse("the material ", quote(record.name), " of the label at ", point_text(label.point),
             " has the permeabilities ", along_x, " and ", along_y, "; give positive ones");
    problem.relative_permeability.set(members, along_x);
    if (along_y != along_x)
      problem.relative_permeability_y.set(members, along_y);
  }

  PiecewiseFunction<2>::Pointer prescribed_potential(const FemmRecord &record) const
  {
    const bool is_polar = to_lower(file.header.text("coordinates")) == "polar";
    const double phase = std::cos(record.number("phi") / 180 * numbers::PI);
    std::string text = concatenate(std::setprecision(17), phase * record.number("a_0"));
    for (const auto &[key, variable] :
         {std::pair("a_1", is_polar ? "R" : "x"), std::pair("a_2", is_polar ? "theta" : "y")})
      if (record.number(key) != 0)
        text +=
            concatenate(std::setprecision(17), "+(", phase * record.number(key), ")*", variable);
    return femm_function(text, file.unit);
  }

  void read_mixed(const FemmRecord &record, const unsigned int curve)
  {
    const MixedCondition condition{record.number("c0"), record.number("c1")};
    if (condition.c0 < 0)
      refuse("the mixed condition ", quote(record.name), " at ",
             point_text(file.nodes[file.curves[curve].start].point), " has c0 = ", condition.c0,
             "; give one that is not negative");
    for (const unsigned int id : patches.boundary_ids[curve])
      problem.mixed[id] = condition;
    for (const auto &[patch, side] : patches.sides[curve])
      if (model.geometry.boundary_ids(patch, side).empty())
        problem.inner_mixed.push_back({{patch, side, 0, 1}, condition});
  }

  void read_air_gap(const FemmRecord &record, const unsigned int curve)
  {
    const std::vector<unsigned int> &ids = patches.boundary_ids[curve];
    if (ids.size() < patches.sides[curve].size())
      refuse("the air-gap element ", quote(record.name),
             " has material on both sides of its arc at ",
             point_text(file.nodes[file.curves[curve].start].point),
             "; mark the ring between its arcs as <No Mesh>");
    if (ids.empty())
      return;
    const auto [gap, is_new] = gap_numbers.emplace(record.name, problem.air_gaps.size());
    if (is_new)
      problem.air_gaps.push_back({record.name,
                                  {},
                                  boundary_type(record) == FemmBoundary::antiperiodic_gap,
                                  record.number("innerangle"),
                                  record.number("outerangle")});
    std::vector<unsigned int> &all = problem.air_gaps[gap->second].boundary_ids;
    all.insert(all.end(), ids.begin(), ids.end());
  }

  void read_boundaries()
  {
    problem.neumann = 0.;
    std::set<unsigned int> prescribed;
    for (unsigned int curve = 0; curve < file.curves.size(); ++curve) {
      if (file.curves[curve].boundary == 0)
        continue;
      const FemmRecord &record = file.boundaries[file.curves[curve].boundary - 1];
      const std::vector<unsigned int> &ids = patches.boundary_ids[curve];
      if (const FemmBoundary type = boundary_type(record); type == FemmBoundary::prescribed) {
        problem.dirichlet.set(ids, prescribed_potential(record));
        problem.neumann.set(ids, nullptr);
        prescribed.insert(ids.begin(), ids.end());
      } else if (type == FemmBoundary::mixed)
        read_mixed(record, curve);
      else if (type >= FemmBoundary::periodic_gap)
        read_air_gap(record, curve);
    }
    for (const unsigned int id : prescribed)
      problem.mixed.erase(id);
  }

  void read_points()
  {
    auto corner = patches.points.begin();
    for (const FemmFile::Node &node : file.nodes) {
      if (node.property == 0)
        continue;
      const FemmRecord &record = file.point_properties[node.property - 1];
      if (const std::optional<Point<2>> &point = *corner++; !point)
        model.warnings.push_back(concatenate("the point ", point_text(node.point),
                                             " is outside the domain, so its property ",
                                             quote(record.name), " has no effect"));
      else if (record.number("i_re") != 0)
        problem.point_currents.push_back({*point, record.number("i_re")});
      else if (record.number("i_im") == 0)
        problem.point_values.push_back({*point, record.number("a_re")});
    }
  }

  const FemmFile &file;
  DrawingPatches patches;
  FemmModel model;
  MagnetostaticProblem &problem = model.problem;
  std::vector<unsigned int> circuit_numbers;
  std::map<unsigned int, MagneticMaterial> materials;
  std::map<long, std::vector<unsigned int>> groups;
  std::map<std::string, unsigned int> gap_numbers;
};
} // namespace

FemmModel make_femm_model(const FemmFile &file, const double tolerance)
{
  DrawingPatches::AdditionalData data;
  // Files that other programs wrote round their coordinates.
  double size = 0;
  for (const FemmFile::Node &node : file.nodes)
    size = std::max(size, node.point.distance(file.nodes[0].point));
  data.tolerance = std::max(tolerance, 1e-7 * size);
  data.scale = file.unit;
  for (unsigned int i = 0; i < file.labels.size(); ++i)
    if (file.labels[i].is_default) {
      data.unlabelled = DrawingPatches::Unlabelled::fill;
      data.default_label = i;
    }
  return FemmTranslator(file, make_patches(femm_drawing(file), data)).translate();
}
} // namespace internal

FemmModel read_femm(const std::filesystem::path &path, const double tolerance)
{
  std::string bytes = internal::read_file_bytes(path, internal::max_femm_bytes);
  return internal::in_context(path.string(), [&] {
    return internal::make_femm_model(internal::parse_femm(std::move(bytes)), tolerance);
  });
}
} // namespace dealieti
