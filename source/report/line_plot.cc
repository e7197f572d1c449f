#include "report/line_plot.h"

#include "io/markup.h"
#include "report/html_page.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// The pixels at which the x axis and the y axis begin and end.
constexpr std::array<std::array<double, 2>, 2> ends = {{{46, 322}, {196, 10}}};

/// Round ticks around some numbers. On a logarithmic axis these are exponents.
struct Axis
{
  Axis(const std::vector<double> &numbers, const bool logarithmic, const bool shows_counts,
       const unsigned int direction)
      : logarithmic(logarithmic), direction(direction)
  {
    const auto [least, most] = std::minmax_element(numbers.begin(), numbers.end());
    if (!logarithmic && !shows_counts) {
      fit_around(*least, *most);
      return;
    }
    low = logarithmic ? std::floor(std::log10(*least)) : 0;
    high = std::max(std::ceil(logarithmic ? std::log10(*most) : *most), low + 1);
    for (unsigned int i = 0; (high - low) / step > 6; ++i)
      step *= i % 3 == 1 ? 2.5 : 2;
    n_steps = std::ceil((high - low) / step);
    high = low + n_steps * step;
  }

  /// Ticks of any sign and size, with five digits at most.
  void fit_around(double least, double most)
  {
    const double size = std::max({std::abs(least), std::abs(most), 1e-200});
    const double margin =
        std::max(0., (least == 0 && most == 0 ? 2 : 1e-3 * size) - (most - least)) / 2;
    least -= margin;
    most += margin;
    step = std::pow(10., std::floor(std::log10((most - least) / 6)));
    for (unsigned int i = 0; (most - least) / step > 6; ++i)
      step *= i % 3 == 1 ? 2.5 : 2;
    low = step * std::floor(least / step + 1e-3);
    n_steps = std::ceil((most - low) / step - 1e-3);
    high = low + n_steps * step;
    const int exponent = std::floor(std::log10(std::max(std::abs(low), std::abs(high))));
    unit = exponent < -2 || exponent > 4 ? std::pow(10., exponent) : 1;
  }

  /// What the labels leave out.
  std::string factor() const
  {
    return unit == 1 ? ""
                     : R"( ×10<tspan dy="-5" font-size="9">)" +
                           format_number(std::round(std::log10(unit)), 6) + "</tspan>";
  }

  std::string place_tick(const double tick) const
  {
    const auto [from, to] = ends[direction];
    return format_number(from + (to - from) * (tick - low) / (high - low), 4);
  }

  std::string place(const double x) const { return place_tick(logarithmic ? std::log10(x) : x); }

  std::string label(const double tick) const
  {
    if (!logarithmic)
      return format_number(std::abs(tick) < step / 2 ? 0 : tick / unit, 6);
    if (tick >= 0 && tick < 4)
      return format_number(std::pow(10., tick), 6);
    return R"(10<tspan dy="-5" font-size="9">)" + format_number(tick, 6) + "</tspan>";
  }

  std::string draw() const
  {
    std::string svg;
    for (unsigned int i = 0; i <= n_steps; ++i) {
      const std::string at = place_tick(low + i * step);
      svg += direction == 0
                 ? concatenate("<path stroke=\"#e3e6eb\" d=\"M", at, " 10V196\"/><text x=\"", at,
                               R"(" y="213" text-anchor="middle">)")
                 : concatenate("<path stroke=\"#e3e6eb\" d=\"M46 ", at, "H322\"/><text y=\"", at,
                               R"(" x="40" dy="4" text-anchor="end">)");
      svg += label(low + i * step) + "</text>";
    }
    return svg;
  }

  bool logarithmic;
  unsigned int direction;
  double low;
  double high;
  double step = 1;
  double unit = 1;
  unsigned int n_steps;
};
} // namespace

std::string LinePlot::to_html() const
{
  std::vector<Curve> shown;
  std::array<std::vector<double>, 2> numbers;
  for (const Curve &curve : curves) {
    Curve kept{curve.label, {}};
    for (const auto &point : curve.points)
      if (std::isfinite(point[0] + point[1]) && (point[0] > 0 || !logarithmic[0]) &&
          (point[1] > 0 || !logarithmic[1])) {
        kept.points.push_back(point);
        numbers[0].push_back(point[0]);
        numbers[1].push_back(point[1]);
      }
    if (!kept.points.empty())
      shown.push_back(std::move(kept));
  }
  if (shown.empty())
    return {};

  const Axis x(numbers[0], logarithmic[0], shows_counts, 0);
  const Axis y(numbers[1], logarithmic[1], shows_counts, 1);
  std::string svg = concatenate(
      R"(<svg class="plot" role="img" viewBox=")", shows_counts ? "0 0 340 236" : "-14 -14 364 250",
      R"(" style="max-height:280px">)", x.draw(), y.draw(),
      R"(<text x="184" y="232" text-anchor="middle">)", escape(x_label), x.factor(), "</text>",
      y.unit == 1 ? "" : R"(<text x="46" y="2">)" + y.factor() + "</text>");
  std::string legend;
  for (unsigned int i = 0; i < shown.size(); ++i) {
    const char *color = std::array{"#1e6ec8", "#eb7d14", "#239655", "#cd2d3c",
                                   "#8250c8", "#14a5b4", "#96694b", "#646e7d"}[i % 8];
    std::string line;
    std::string dots;
    for (const auto &point : shown[i].points) {
      line += concatenate(x.place(point[0]), ',', y.place(point[1]), ' ');
      dots += concatenate('M', x.place(point[0]), ' ', y.place(point[1]), "h0");
    }
    svg += concatenate(R"(<g fill="none" stroke-linecap="round" stroke=")", color,
                       R"("><polyline stroke-width="1.8" points=")", line,
                       R"("/><path stroke-width="6" d=")", dots, "\"/></g>");
    legend += legend_entry(color, shown[i].label);
  }
  return html_figure(title, svg + "</svg><ul class=\"legend\">" + legend + "</ul>");
}
} // namespace dealieti::internal
