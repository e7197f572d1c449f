#pragma once

#include <array>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// Curves over two axes.
struct LinePlot
{
  struct Curve
  {
    std::string label;
    std::vector<std::array<double, 2>> points;
  };

  std::string title;
  std::string x_label;
  /// A linear axis starts at 0 and has whole numbers as ticks.
  std::array<bool, 2> logarithmic;
  std::vector<Curve> curves;

  /// A figure with an SVG drawing. It leaves out the points that the axes cannot show, and is empty
  /// if none remain.
  std::string to_html() const;
};
} // namespace dealieti::internal
