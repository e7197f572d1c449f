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
  std::array<bool, 2> logarithmic;
  std::vector<Curve> curves;
  /// If so, a linear axis starts at 0 and has whole numbers as ticks.
  bool shows_counts = true;

  /// A figure with an SVG drawing. It leaves out the points that the axes cannot show, and is empty
  /// if none remain.
  std::string to_html() const;
};
} // namespace dealieti::internal
