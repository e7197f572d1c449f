#include "base/text.h"
#include "io/patch_file.h"
#include "io/xml_file.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
using Node = XmlFile::Node;

std::string type_of(const Node element)
{
  return to_lower(XmlFile::attribute(element, "type"));
}

/// Curves and scalar fields are stored like patches, but are no part of a domain.
bool is_other_content(const Node geometry)
{
  const std::string type = type_of(geometry);
  const std::vector<Node> coefficients = XmlFile::children(geometry, "coefs");
  return type == "bspline" || type == "nurbs" || type == "tensorbspline1" ||
         type == "tensornurbs1" ||
         (!coefficients.empty() && XmlFile::attribute(coefficients[0], "geoDim") == "1");
}

bool is_volume(const Node geometry)
{
  const std::string type = type_of(geometry);
  return !type.empty() && type.back() == '3';
}

class GismoReader
{
public:
  GismoReader(const std::string &text, const unsigned int dimension) : xml(text), file(dimension) {}

  PatchFile read()
  {
    std::vector<Node> geometries = xml.top_elements("Geometry");
    if (geometries.empty() && to_lower(xml.root_name()) != "xml")
      refuse_format("the file is XML with the root " + quote(xml.root_name()));
    const Node multi_patch = choose_multi_patch(geometries);
    const auto drop = [&](const auto &is_dropped) {
      geometries.erase(std::remove_if(geometries.begin(), geometries.end(), is_dropped),
                       geometries.end());
    };
    if (multi_patch.empty()) {
      drop(is_other_content);
      // Surfaces beside volumes are other content too.
      if (std::any_of(geometries.begin(), geometries.end(), is_volume))
        drop([](const Node geometry) { return !is_volume(geometry); });
    }
    if (geometries.empty())
      refuse("the file holds no patch; it needs a <Geometry> of type TensorBSpline2, TensorNurbs2, "
             "TensorBSpline3 or TensorNurbs3",
             xml.top_elements("xmlfile").empty() ? "" : ", so name the file that it includes");
    for (const Node geometry : geometries)
      read_patch(geometry);
    file.check_planar();
    for (const Node boundary : XmlFile::children(multi_patch, "boundary"))
      read_boundary(boundary);
    for (const Node list : XmlFile::children(multi_patch, "interfaces"))
      read_named_interfaces(list);
    if (is_our_output(multi_patch))
      read_our_additions(multi_patch);
    return std::move(file);
  }

private:
  /// Finds the first <MultiPatch> that is a domain, if any, and narrows `geometries` to its own.
  Node choose_multi_patch(std::vector<Node> &geometries)
  {
    std::map<double, Node> by_id;
    for (const Node geometry : geometries)
      if (const auto id = parse_number(XmlFile::attribute(geometry, "id")))
        by_id.emplace(*id, geometry);

    for (const Node multi_patch : xml.top_elements("MultiPatch")) {
      const Node list = xml.child(multi_patch, "patches");
      std::vector<Node> members;
      patch_of_id.clear();
      for (const std::size_t id : listed_ids(list, by_id.size())) {
        if (by_id.count(id) == 0)
          xml.refuse_at(list, "<patches> asks for the id ", id,
                        ", but the file holds no patch with it; mend the list or the ids");
        if (!patch_of_id.emplace(id, members.size()).second)
          xml.refuse_at(list, "<patches> lists the id ", id, " twice");
        members.push_back(by_id[id]);
        if (is_other_content(members[0]))
          break;
      }
      if (!members.empty() && !is_other_content(members[0])) {
        geometries = members;
        return multi_patch;
      }
    }
    return {};
  }

  /// A range is cut off after one more id than exist.
  std::vector<std::size_t> listed_ids(const Node list, const std::size_t n_known) const
  {
    std::vector<std::size_t> numbers = xml.counts(list);
    if (type_of(list) == "id_index")
      return numbers;
    if (type_of(list) != "id_range" || numbers.size() != 2 || numbers[0] > numbers[1])
      xml.refuse_at(list, "<patches> needs type=\"id_range\" with the first and the last id, or "
                          "type=\"id_index\" with all ids");
    std::vector<std::size_t> ids;
    for (std::size_t id = numbers[0]; id <= numbers[1] && ids.size() <= n_known; ++id)
      ids.push_back(id);
    return ids;
  }

  /// The number of parameters of a patch whose type can be read.
  unsigned int check_type(const Node geometry) const
  {
    const std::string type = type_of(geometry);
    for (const unsigned int n : {2, 3})
      if (type == concatenate("tensorbspline", n) || type == concatenate("tensornurbs", n))
        return n;
    if (is_volume(geometry))
      xml.at(geometry, [&] { PatchFile(file.dimension).set_dimensions(3, 3); });
    const char n = is_volume(geometry) ? '3' : '2';
    xml.refuse_at(geometry, "the type ", quote(XmlFile::attribute(geometry, "type")),
                  type.find("hbspline") != std::string::npos ? " (hierarchical splines)" : "",
                  " is not supported; convert the patch to TensorBSpline", n, " or TensorNurbs", n);
  }

  PatchRecord read_points(const Node coefficients, const unsigned int n_parameters)
  {
    const std::size_t n_coordinates = xml.count_attribute(coefficients, "geoDim");
    xml.at(coefficients, [&] { file.set_dimensions(n_parameters, n_coordinates); });
    const std::vector<double> numbers = xml.numbers(coefficients);
    if (numbers.size() % n_coordinates != 0)
      xml.refuse_at(coefficients, "<coefs> holds ", numbers.size(),
                    " numbers, which is no multiple of geoDim = ", n_coordinates);
    const bool is_by_coordinate =
        to_lower(XmlFile::attribute(coefficients, "order")) == "coordinates";
    PatchRecord patch;
    patch.n_coordinates = n_coordinates;
    std::vector<Point<3>> &points = patch.points;
    points.resize(numbers.size() / n_coordinates);
    for (std::size_t i = 0; i < points.size(); ++i)
      for (unsigned int c = 0; c < n_coordinates; ++c)
        points[i][c] = numbers[is_by_coordinate ? c * points.size() + i : i * n_coordinates + c];
    return patch;
  }

  std::vector<double> read_knots(const Node knot_vector, const std::size_t degree,
                                 const std::size_t n_points) const
  {
    if (to_lower(XmlFile::attribute(knot_vector, "mode")) != "uniform")
      return xml.numbers(knot_vector);
    const std::size_t n_functions = xml.count_attribute(knot_vector, "csize");
    if (n_functions <= degree || n_functions > n_points)
      xml.refuse_at(knot_vector, "csize is ", n_functions, ", but it must be above the degree, ",
                    degree, ", and within the ", n_points, " control points");
    const std::size_t n_spans = n_functions - degree;
    std::vector<double> knots(degree, 0.);
    for (std::size_t i = 0; i <= n_spans; ++i)
      knots.push_back(static_cast<double>(i) / n_spans);
    knots.insert(knots.end(), degree, 1.);
    return knots;
  }

  void read_patch(const Node geometry)
  {
    const unsigned int n_parameters = check_type(geometry);
    // G+Smo passes over the other transforms too.
    for (const Node transform : XmlFile::children(geometry, "transform"))
      if (!XmlFile::children(transform, "rotation").empty())
        xml.refuse_at(transform, "a <rotation> is not supported; rotate the control points");
    PatchRecord patch = read_points(xml.child(geometry, "coefs"), n_parameters);
    Node basis = xml.child(geometry, "Basis");
    if (type_of(geometry).find("nurbs") != std::string::npos) {
      const Node list = xml.child(basis, "weights");
      patch.weights = xml.numbers(list);
      if (patch.weights.empty())
        xml.refuse_at(list, "<weights> is empty; give one for each control point");
      basis = xml.child(basis, "Basis");
    }
    const std::vector<Node> directions = XmlFile::children(basis, "Basis");
    if (directions.size() != n_parameters)
      xml.refuse_at(basis, "a tensor basis needs ", n_parameters,
                    " <Basis> elements inside it, but this has ", directions.size());
    for (const Node direction : directions) {
      const Node knot_vector = xml.child(direction, "KnotVector");
      patch.degrees.push_back(xml.count_attribute(knot_vector, "degree"));
      patch.knots.push_back(read_knots(knot_vector, patch.degrees.back(), patch.points.size()));
    }
    xml.at(geometry, [&] {
      in_context("patch " + std::to_string(file.n_patches()), [&] { file.add_patch(patch); });
    });
  }

  PatchSide to_side(const std::size_t id, const std::size_t side) const
  {
    if (patch_of_id.count(id) == 0)
      refuse("the id ", id, " is not among the <patches>");
    return {patch_of_id.at(id), file.side_from_one(side)};
  }

  PatchFile::Sides to_sides(const std::vector<std::size_t> &numbers) const
  {
    if (numbers.size() % 2 != 0)
      refuse("it needs pairs of patch id and side");
    PatchFile::Sides sides;
    for (std::size_t i = 0; i < numbers.size(); i += 2)
      sides.push_back(to_side(numbers[i], numbers[i + 1]));
    return sides;
  }

  void read_boundary(const Node boundary)
  {
    const std::string name = XmlFile::attribute(boundary, "name");
    const std::vector<std::size_t> numbers = xml.counts(boundary);
    PatchFile::Sides sides;
    try {
      sides = to_sides(numbers);
    } catch (const ExcInvalidInput &error) {
      // A list without a name is often left over from other patches, and the shapes replace it.
      if (name.empty())
        return;
      xml.refuse_at(boundary, "boundary ", quote(name), ": ", error.what());
    }
    file.unmatched_sides.insert(file.unmatched_sides.end(), sides.begin(), sides.end());
    if (!name.empty())
      file.boundaries[name].insert(file.boundaries[name].end(), sides.begin(), sides.end());
  }

  /// A row holds two sides and how they are turned, which the shapes tell as well.
  void read_named_interfaces(const Node list)
  {
    const std::string name = XmlFile::attribute(list, "name");
    if (name.empty())
      return;
    try {
      const std::vector<std::size_t> numbers = xml.counts(list);
      const std::size_t row = 4 + 2 * std::size_t{file.dimension};
      if (numbers.size() % row != 0)
        refuse("it needs ", row, " numbers for each");
      std::vector<SidePair> pairs;
      for (std::size_t i = 0; i < numbers.size(); i += row)
        pairs.emplace_back(std::minmax(to_side(numbers[i], numbers[i + 1]),
                                       to_side(numbers[i + 2], numbers[i + 3])));
      file.interfaces[name].insert(file.interfaces[name].end(), pairs.begin(), pairs.end());
    } catch (const ExcInvalidInput &error) {
      file.warnings.push_back(
          concatenate("the name of the interfaces ", quote(name), " is left out: ", error.what()));
    }
  }

  /// write_gismo() puts n patches and n fields before its two labelled lists. G+Smo does not.
  bool is_our_output(const Node multi_patch) const
  {
    const auto has = [&](const Node list, const std::string &label, const unsigned int offset) {
      return XmlFile::attribute(list, "label") == label &&
             XmlFile::attribute(list, "id") == std::to_string(2 * file.n_patches() + offset);
    };
    return has(multi_patch, "geometry", 0) && has(multi_patch.next_sibling(), "solution", 1);
  }

  /// In our own files a slit may have T-junctions on it, so listed sides are joined only where
  /// <contacts> pairs them. An <alias> gives a further name to sides.
  void read_our_additions(const Node multi_patch)
  {
    const auto sides_in = [&](const Node list) {
      const std::vector<std::size_t> numbers = xml.counts(list);
      return xml.at(list, [&] { return to_sides(numbers); });
    };
    for (const Node alias : XmlFile::children(multi_patch, "alias"))
      for (const PatchSide &side : sides_in(alias))
        file.boundaries[XmlFile::attribute(alias, "name")].push_back(side);
    std::set<SidePair> &contacts = file.contacts.emplace();
    std::set<PatchSide> in_contact;
    for (const Node list : XmlFile::children(multi_patch, "contacts")) {
      const PatchFile::Sides sides = sides_in(list);
      for (std::size_t i = 0; i + 1 < sides.size(); i += 2)
        contacts.insert(std::minmax(sides[i], sides[i + 1]));
      in_contact.insert(sides.begin(), sides.end());
    }
    for (const PatchSide &side : file.unmatched_sides)
      if (in_contact.count(side) == 0)
        file.boundary_sides.push_back(side);
  }

  const XmlFile xml;
  PatchFile file;
  std::map<std::size_t, unsigned int> patch_of_id;
};
} // namespace

PatchFile read_gismo(const std::string &text, const unsigned int dimension)
{
  return GismoReader(text, dimension).read();
}
} // namespace dealieti::internal
