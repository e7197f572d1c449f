#include "report/report.h"

#include "base/communication.h"
#include "base/threads.h"
#include "io/markup.h"
#include "io/patch_samples.h"
#include "report/body_drawing.h"
#include "report/deformed_shape.h"
#include "report/html_page.h"
#include "report/line_plot.h"
#include "report/pictures.h"
#include "report/scene.h"
#include "report/zoomed_field.h"

#include <deal.IETI/io/results_table.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <optional>

namespace dealieti::internal
{
namespace
{
/// Whether one field is another times one number, so that its picture would say nothing new.
bool is_multiple_of(const std::vector<Raster> &views, const unsigned int field,
                    const unsigned int other)
{
  double ratio = 0;
  for (const Raster &raster : views)
    for (std::size_t pixel = 0; pixel < raster.patches.size(); ++pixel) {
      const double value = raster.fields[field][pixel];
      const double base = raster.fields[other][pixel];
      if (raster.patches[pixel] == Raster::outside)
        continue;
      if (ratio == 0 && base != 0)
        ratio = value / base;
      if (std::abs(value - ratio * base) > 1e-4 * std::abs(value))
        return false;
    }
  return true;
}

template <int dim>
ColorKey region_key(const Geometry<dim> &geometry, const ReportPictures<dim> &pictures)
{
  return {geometry.n_patches(), geometry.regions.empty() ? pictures.materials : geometry.regions,
          "in no region"};
}

template <int dim>
std::string draw_pictures(const PictureFrame<dim> &frame, const Scene<dim> &scene,
                          const MultiPatchSpace<dim> &space, const ReportPictures<dim> &pictures,
                          const std::optional<DeformedShape<dim>> &deformed)
{
  const ColorKey key = region_key(space.geometry(), pictures);
  std::vector<unsigned int> geometry_patches(space.n_patches());
  for (unsigned int k = 0; k < space.n_patches(); ++k)
    geometry_patches[k] = space.patch(k).geometry_patch;
  std::vector<Raster> views;
  views.push_back(scene.draw_whole());
  if (dim == 3)
    views.push_back(scene.draw_cut());

  const FieldPictures field_pictures(views, key, geometry_patches);

  // The patches come first, and then each field.
  std::vector<std::string> figures(2 + pictures.fields.size());
  WorkList(figures.size()).run([&](const unsigned int i) {
    std::string caption = i == 0   ? "Patches"
                          : i == 1 ? (space.n_components() == 1 ? "Solution u" : "Solution |u|")
                                   : pictures.fields[i - 2].caption;
    for (unsigned int earlier = 2; earlier < i; ++earlier)
      if (is_multiple_of(views, i - 1, earlier - 1))
        return;
    if (i == 1 || (i > 1 && dim == 2))
      caption += i == 1 ? ", with contour lines" : ", with the contour lines of u";
    std::vector<std::string> images;
    if (i > 0)
      images = field_pictures.draw(i - 1);
    else
      for (const Raster &view : views) {
        const PngImage image = paint_patches(view, key, geometry_patches);
        if constexpr (dim == 2)
          images.push_back(show(image, "The patches") + key.legend(true));
        else
          images.push_back(show_with_axes(frame, image, "") + key.legend(true));
      }
    for (unsigned int view = 0; view < images.size(); ++view)
      figures[i] +=
          html_figure(caption + (view == 0 ? "" : ", cut at " + scene.plane().label), images[view]);
    if (i > 1 && pictures.fields[i - 2].name == pictures.zoomed_field)
      figures[i] = "<noscript>" + figures[i] + "</noscript>";
  });
  if (deformed)
    figures.insert(figures.begin(), deformed->draw(key, geometry_patches));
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
std::string list_cycles(const std::vector<CycleResult> &cycles, const bool are_steps)
{
  auto rows = tabulate(cycles, 7);
  if (are_steps)
    rows[0][0] = "step";
  for (std::size_t column = rows[0].size(); column-- > 0;)
    if (std::all_of(rows.begin() + 1, rows.end(), [&](auto &row) { return row[column].empty(); }))
      for (auto &row : rows)
        row.erase(row.begin() + column);
  return html_table(are_steps ? "Steps" : "Cycles", rows[0], {rows.begin() + 1, rows.end()});
}

std::string draw_sweep_plots(const std::vector<LinePlot> &plots)
{
  std::string html;
  for (const LinePlot &plot : plots)
    html += plot.to_html();
  return html.empty() ? "" : R"(<div class="row" style="--least:340px">)" + html + "</div>\n";
}
} // namespace

void write_plot_page(const std::filesystem::path &path, const ReportText &text)
{
  std::string html = draw_sweep_plots(text.plots);
  for (const ReportText::Table &table : text.tables)
    html += html_table(table.title, table.columns, table.rows);
  write_page(path, text.title, text.outcome, html);
}

template <int dim>
void write_report(const std::filesystem::path &path, const MultiPatchSpace<dim> &space,
                  const VectorsView &solution, const ReportText &text,
                  const ReportPictures<dim> &pictures)
{
  space.check_sizes(solution);
  check_fields(pictures.fields);
  ReportPictures<dim> shown{{}, pictures.materials};
  std::copy_if(pictures.fields.begin(), pictures.fields.end(), std::back_inserter(shown.fields),
               [](const auto &field) { return !field.caption.empty(); });
  const PictureFrame<dim> frame(space.geometry());
  const Scene<dim> scene(frame, space, solution, shown.fields);
  std::optional<DeformedShape<dim>> deformed;
  for (const DerivedField<dim> &field : pictures.fields)
    if (field.name == pictures.deformed_field)
      deformed.emplace(space, solution, field);
  std::string zoomed;
  if constexpr (dim == 2)
    for (const DerivedField<dim> &field : shown.fields)
      if (field.name == pictures.zoomed_field)
        zoomed = draw_zoomed_field(space, solution, field, region_key(space.geometry(), pictures));
  shown.zoomed_field = zoomed.empty() ? "" : pictures.zoomed_field;
  collectively(space.communicator(), [&] {
    if (this_rank(space.communicator()) != 0)
      return;
    std::string html = element("p", text.outcome) + draw_sweep_plots(text.plots) + zoomed +
                       draw_pictures(frame, scene, space, shown, deformed);
    if (!text.cycles.empty())
      html += (text.plots.empty() ? draw_plots(text.cycles) : "") +
              list_cycles(text.cycles, !text.plots.empty());
    for (const ReportText::Table &table : text.tables)
      html += html_table(table.title, table.columns, table.rows);
    if (!text.parameters.empty())
      html += element("h2", "Parameters") + element("pre", text.parameters, text.parameters.size());
    write_page(path, text.title,
               count_of(space.n_patches(), "patch", "patches") + " of degree " +
                   std::to_string(space.patch(0).degree()) + " with " +
                   count_of(space.n_dofs(), "function", "functions") + "; " + frame.describe() +
                   ".",
               html);
  });
}

template void write_report(const std::filesystem::path &, const MultiPatchSpace<2> &,
                           const VectorsView &, const ReportText &, const ReportPictures<2> &);
template void write_report(const std::filesystem::path &, const MultiPatchSpace<3> &,
                           const VectorsView &, const ReportText &, const ReportPictures<3> &);
//  clang-format on
} // namespace dealieti::internal
