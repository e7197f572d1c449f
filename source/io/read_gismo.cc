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
  return type == "bspline" || type == "nurbs" ||
         (!coefficients.empty() && XmlFile::attribute(coefficients[0], "geoDim") == "1");
}

class GismoReader
{
public:
  explicit GismoReader(const std::string &text) : xml(text) {}

  PatchFile read()
  {
    std::vector<Node> geometries = xml.top_elements("Geometry");
    const Node multi_patch = choose_multi_patch(geometries);
    if (multi_patch.empty())
      geometries.erase(std::remove_if(geometries.begin(), geometries.end(), is_other_content),
                       geometries.end());
    if (geometries.empty())
      refuse("the file holds no patch; it needs a <Geometry> of type TensorBSpline2 or "
             "TensorNurbs2");
    for (const Node geometry : geometries)
      read_patch(geometry);
    check_planar(all_points);
    for (const Node boundary : XmlFile::children(multi_patch, "boundary"))
      read_boundary(boundary);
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

  void check_type(const Node geometry) const
  {
    const std::string type = type_of(geometry);
    if (type == "tensorbspline2" || type == "tensornurbs2")
      return;
    if (!type.empty() && type.back() == '3')
      xml.at(geometry, [] { check_dimensions(3, 3); });
    xml.refuse_at(geometry, "the type ", quote(XmlFile::attribute(geometry, "type")),
                  type.find("hbspline") != std::string::npos ? " (hierarchical splines)" : "",
                  " is not supported; convert the patch to TensorBSpline2 or TensorNurbs2");
  }

  std::vector<Point<2>> read_points(const Node coefficients)
  {
    const std::size_t n_coordinates = xml.count_attribute(coefficients, "geoDim");
    xml.at(coefficients, [&] { check_dimensions(2, n_coordinates); });
    const std::vector<double> numbers = xml.numbers(coefficients);
    if (numbers.size() % n_coordinates != 0)
      xml.refuse_at(coefficients, "<coefs> holds ", numbers.size(),
                    " numbers, which is no multiple of geoDim = ", n_coordinates);
    std::vector<Point<2>> points;
    for (std::size_t i = 0; i < numbers.size(); i += n_coordinates) {
      points.emplace_back(numbers[i], numbers[i + 1]);
      if (n_coordinates == 3)
        all_points.emplace_back(numbers[i], numbers[i + 1], numbers[i + 2]);
    }
    return points;
  }

  void read_patch(const Node geometry)
  {
    check_type(geometry);
    Node basis = xml.child(geometry, "Basis");
    std::vector<double> weights;
    if (type_of(geometry) == "tensornurbs2") {
      const Node list = xml.child(basis, "weights");
      weights = xml.numbers(list);
      if (weights.empty())
        xml.refuse_at(list, "<weights> is empty; give one for each control point");
      basis = xml.child(basis, "Basis");
    }
    const std::vector<Node> directions = XmlFile::children(basis, "Basis");
    if (directions.size() != 2)
      xml.refuse_at(basis, "a tensor basis needs 2 <Basis> elements inside it, but this has ",
                    directions.size());
    std::array<unsigned int, 2> degrees{};
    std::array<std::vector<double>, 2> knots;
    for (unsigned int d = 0; d < 2; ++d) {
      const Node knot_vector = xml.child(directions[d], "KnotVector");
      degrees[d] = xml.count_attribute(knot_vector, "degree");
      knots[d] = xml.numbers(knot_vector);
    }
    const std::vector<Point<2>> points = read_points(xml.child(geometry, "coefs"));
    file.patches.push_back(xml.at(geometry, [&] {
      return in_context("patch " + std::to_string(file.patches.size()),
                        [&] { return make_patch<2>(degrees, knots, points, weights); });
    }));
  }

  void read_boundary(const Node boundary)
  {
    const std::string name = XmlFile::attribute(boundary, "name");
    const std::vector<std::size_t> numbers = xml.counts(boundary);
    PatchFile::Sides sides;
    try {
      if (numbers.size() % 2 != 0)
        refuse("it needs pairs of patch id and side");
      for (std::size_t i = 0; i < numbers.size(); i += 2) {
        if (patch_of_id.count(numbers[i]) == 0)
          refuse("the id ", numbers[i], " is not among the <patches>");
        sides.emplace_back(patch_of_id[numbers[i]], side_from_one(numbers[i + 1]));
      }
    } catch (const ExcInvalidInput &error) {
      // A list without a name is often left over from other patches, and the shapes replace it.
      if (name.empty())
        return;
      xml.refuse_at(boundary, "boundary ", quote(name), ": ", error.what());
    }
    file.boundary_sides.insert(file.boundary_sides.end(), sides.begin(), sides.end());
    if (!name.empty())
      file.boundaries[name].insert(file.boundaries[name].end(), sides.begin(), sides.end());
  }

  const XmlFile xml;
  PatchFile file;
  std::map<std::size_t, unsigned int> patch_of_id;
  std::vector<Point<3>> all_points;
};
} // namespace

PatchFile read_gismo(const std::string &text)
{
  return GismoReader(text).read();
}
} // namespace dealieti::internal
