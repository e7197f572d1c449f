#pragma once

#include <cmath>
#include <iomanip>
#include <map>
#include <sstream>
#include <string>
#include <vector>

/// Writes the text of a .fem file, in metres unless the header says otherwise.
class FemmText
{
public:
  using Keys = std::map<std::string, double>;

  /// The columns of a label that follow its point.
  struct Label
  {
    int material = 1;
    int circuit = 0;
    double turns = 1;
    double angle = 0;
    int group = 0;
    int flags = 0;
    std::string expression = {};
  };

  /// It starts with material 1, which is air, and boundary 1, on which A = 0.
  FemmText()
  {
    material("air");
    boundary("zero", {});
  }

  int material(const std::string &name, const Keys &keys = {}, const std::string &curve = "")
  {
    return add("Block", name, keys, curve);
  }

  int boundary(const std::string &name, const Keys &keys) { return add("Bdry", name, keys); }

  int circuit(const std::string &name, const double current, const bool is_series = true)
  {
    return add("Circuit", name, {{"TotalAmps_re", current}, {"CircuitType", is_series ? 1 : 0}});
  }

  void point(const double x, const double y, const Keys &keys)
  {
    nodes.push_back(row(x, y, add("Point", row(x, y), keys), 0));
  }

  void line(const double x0, const double y0, const double x1, const double y1, const int side = 0)
  {
    segments.push_back(row(add_ends(x0, y0, x1, y1), -1, side, 0, 0));
  }

  /// The sides are the lower, the right, the upper and the left.
  void box(const double x0, const double y0, const double x1, const double y1,
           const std::vector<int> &sides = {0, 0, 0, 0})
  {
    line(x0, y0, x1, y0, sides[0]);
    line(x1, y0, x1, y1, sides[1]);
    line(x1, y1, x0, y1, sides[2]);
    line(x0, y1, x0, y0, sides[3]);
  }

  /// Anticlockwise between two angles in degrees.
  void arc(const double x, const double y, const double radius, const double from, const double to,
           const int side = 0)
  {
    const double a = from / 180 * M_PI;
    const double b = to / 180 * M_PI;
    arcs.push_back(row(add_ends(x + radius * std::cos(a), y + radius * std::sin(a),
                                x + radius * std::cos(b), y + radius * std::sin(b)),
                       to - from, 5, side, 0, 0));
  }

  void circle(const double x, const double y, const double radius, const int side = 0)
  {
    arc(x, y, radius, 0, 180, side);
    arc(x, y, radius, 180, 360, side);
  }

  void hole(const double x, const double y) { holes.push_back(row(x, y, 0)); }

  void label(const double x, const double y, const Label &label)
  {
    labels.push_back(row(x, y, label.material, -1, label.circuit, label.angle, label.group,
                         label.turns, label.flags,
                         label.expression.empty() ? "" : '"' + label.expression + '"'));
  }

  std::string str() const
  {
    std::string text;
    for (const auto &[key, value] : header)
      text += row("[" + key + "] =", value) + "\r\n";
    const auto list = [&](const std::string &name, const std::vector<std::string> &rows) {
      text += row("[" + name + "] =", rows.size()) + "\r\n";
      for (const std::string &item : rows)
        text += item + "\r\n";
    };
    for (const auto &[kind, records] : properties)
      list(kind + "Props", records);
    list("NumPoints", nodes);
    list("NumSegments", segments);
    list("NumArcSegments", arcs);
    list("NumHoles", holes);
    list("NumBlockLabels", labels);
    return text;
  }

  std::map<std::string, std::string> header = {{"Format", "4.0"}, {"LengthUnits", "meters"}};

private:
  template <typename... Parts>
  static std::string row(const Parts &...parts)
  {
    std::ostringstream out;
    out << std::setprecision(17);
    ((out << parts << '\t'), ...);
    return out.str();
  }

  std::string add_ends(const double x0, const double y0, const double x1, const double y1)
  {
    nodes.push_back(row(x0, y0, 0, 0));
    nodes.push_back(row(x1, y1, 0, 0));
    return row(nodes.size() - 2, nodes.size() - 1);
  }

  int add(const std::string &kind, const std::string &name, const Keys &keys,
          const std::string &more = "")
  {
    std::string text = "<Begin" + kind + ">\r\n<" + kind + "Name> = \"" + name + "\"\r\n";
    for (const auto &[key, value] : keys)
      text += row("<" + key + "> =", value) + "\r\n";
    properties[kind].push_back(text + more + "<End" + kind + ">");
    return static_cast<int>(properties[kind].size());
  }

  std::map<std::string, std::vector<std::string>> properties;
  std::vector<std::string> nodes, segments, arcs, holes, labels;
};
