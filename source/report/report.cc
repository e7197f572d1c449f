#include "report/report.h"

#include "base/communication.h"
#include "base/threads.h"
#include "io/markup.h"
#include "report/html_page.h"
#include "report/line_plot.h"
#include "report/pictures.h"

#include <deal.IETI/io/results_table.h>

#include <algorithm>
#include <numeric>

namespace dealieti::internal
{
namespace
{
/// Whether H is B times one number, so that its picture would say nothing new.
bool has_one_material(const Raster &raster)
{
  double ratio = 0;
  for (std::size_t pixel = 0; pixel < raster.patches.size(); ++pixel)
    if (const double b = raster.fields[1][pixel]; b > 0) {
      const double h = raster.fields[2][pixel];
      if (ratio == 0)
        ratio = h / b;
      if (std::abs(h - ratio * b) > 1e-4 * h)
        return false;
    }
  return true;
}

std::string draw_pictures(const Raster &raster, const MultiPatchSpace<2> &space,
                          const PiecewiseFunction<2> *coefficient)
{
  const ColorKey key = ColorKey::of_patches(space.geometry(), coefficient);
  std::vector<unsigned int> geometry_patches(space.n_patches());
  for (unsigned int k = 0; k < space.n_patches(); ++k)
    geometry_patches[k] = space.patch(k).geometry_patch;

  constexpr std::array titles = {"Patches", "Solution u, with contour lines",
                                 "|B| = |∇u|, with flux lines", "|H| = ν |∇u|, with flux lines"};
  std::vector<std::string> figures(coefficient == nullptr || has_one_material(raster) ? 3 : 4);
  WorkList(figures.size()).run([&](const unsigned int i) {
    figures[i] = html_figure(
        titles[i], i > 0 ? draw_field(raster, i - 1, key, geometry_patches)
                         : show(paint_patches(raster, key, geometry_patches), "The patches") +
                               key.legend(true));
  });
  return std::accumulate(figures.begin(), figures.end(), std::string("<div class=\"row\">")) +
         "</div>\n";
}

std::string draw_plots(const std::vector<CycleResult> &cycles)
{
  const auto curve = [&](const char *label, const auto x, const auto y) {
    LinePlot::Curve result{label, {}};
    for (const CycleResult &cycle : cycles)
      if (const std::optional<double> value = cycle.*y)
        result.points.push_back({double(cycle.*x), *value});
    return result;
  };
  using C = CycleResult;
  const LinePlot convergence{"Convergence",
                             "functions",
                             {true, true},
                             {curve("estimate", &C::n_dofs, &C::estimate),
                              curve("H¹ error", &C::n_dofs, &C::h1_error),
                              curve("L² error", &C::n_dofs, &C::l2_error)}};
  const LinePlot iterations{"Iterations",
                            "cycle",
                            {false, false},
                            {curve("conjugate gradient steps", &C::cycle, &C::iterations)}};
  const LinePlot condition{"Condition number",
                           "cycle",
                           {false, true},
                           {curve("of the preconditioned system", &C::cycle, &C::condition)}};
  return R"(<div class="row" style="--least:300px">)" + convergence.to_html() +
         iterations.to_html() + condition.to_html() + "</div>\n";
}

/// The table of results.csv, without the columns that are empty.
std::string list_cycles(const std::vector<CycleResult> &cycles)
{
  auto rows = tabulate(cycles, 7);
  for (std::size_t column = rows[0].size(); column-- > 0;)
    if (std::all_of(rows.begin() + 1, rows.end(), [&](auto &row) { return row[column].empty(); }))
      for (auto &row : rows)
        row.erase(row.begin() + column);
  return html_table("Cycles", rows[0], {rows.begin() + 1, rows.end()});
}
} // namespace

void write_report(const std::filesystem::path &path, const MultiPatchSpace<2> &space,
                  const PatchVectors &solution, const ReportText &text,
                  const PiecewiseFunction<2> *coefficient)
{
  space.check_sizes(solution);
  const PictureFrame frame(space.geometry());
  const Raster raster(frame, space, solution, coefficient);
  collectively(space.communicator(), [&] {
    if (this_rank(space.communicator()) != 0)
      return;
    std::string html = element("p", text.outcome) + draw_pictures(raster, space, coefficient);
    if (!text.cycles.empty())
      html += draw_plots(text.cycles) + list_cycles(text.cycles);
    for (const ReportText::Table &table : text.tables)
      html += html_table(table.title, table.columns, table.rows);
    if (!text.parameters.empty())
      html += element("h2", "Parameters") + element("pre", text.parameters, 200'000);
    write_page(path, text.title,
               count_of(space.n_patches(), "patch", "patches") + " of degree " +
                   std::to_string(space.patch(0).degree()) + " with " +
                   count_of(space.n_dofs(), "function", "functions") + "; " + frame.describe() +
                   ".",
               html);
  });
}
} // namespace dealieti::internal
