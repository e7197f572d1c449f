#include "report/zoomed_field.h"

#include "base/communication.h"
#include "grid/patch_layout.h"
#include "io/markup.h"
#include "io/patch_samples.h"
#include "io/screen_scale.h"
#include "report/html_page.h"
#include "report/pictures.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <numeric>

namespace dealieti::internal
{
namespace
{
/// A sample takes 11 bytes of the page, and a patch 93 more.
constexpr double usual_zoom_samples = 80'000;
constexpr unsigned int most_cubic_patches = 10'000;
constexpr unsigned int most_zoomed_patches = 40'000;

/// Tiles of `order` even steps each. They end at knots, since the script interpolates within them.
Samples sample_tiles(const KnotVector &knots, const unsigned int n_wanted, const unsigned int order)
{
  const unsigned int n_spans = knots.n_spans();
  const unsigned int n_groups = std::min(n_wanted, n_spans);
  const unsigned int n_steps = order * std::clamp(n_wanted / n_spans, 1U, 4U);
  Samples samples = Samples::at({0});
  for (unsigned int group = 0; group < n_groups; ++group) {
    const double begin = knots.breakpoints()[group * n_spans / n_groups];
    const double end = knots.breakpoints()[(group + 1) * n_spans / n_groups];
    for (unsigned int i = 1; i <= n_steps; ++i) {
      samples.points.push_back(i == n_steps ? end : begin + (end - begin) * i / n_steps);
      samples.inside.push_back(samples.points.back() - 1e-6 * (end - begin) / n_steps);
    }
  }
  samples.inside[0] = 1e-6 * samples.points[1];
  return samples;
}

/// The samples of one patch.
struct ZoomedPatch
{
  unsigned int region = 0;
  unsigned int line_length = 0;
  /// x, y, u and the length of the field.
  std::array<std::vector<double>, 4> values;
};

ZoomedPatch sample_for_zoom(const NURBSPatch<2> &map, const Patch<2> &patch,
                            const GridSamples<2> &grid, const Vector<double> &solution,
                            const DerivedField<2> &field)
{
  const PatchSamples<2> samples(map, patch, grid, solution, {field});
  ZoomedPatch result{0, grid[0].size(), {}};
  for (std::vector<double> &values : result.values)
    values.reserve(samples.points.size());
  for (std::size_t q = 0; q < samples.points.size(); ++q) {
    const double *value = &samples.fields[1][q * field.n_components];
    const std::array<double, 4> all = {
        samples.points[q][0], samples.points[q][1], samples.fields[0][q],
        std::sqrt(std::inner_product(value, value + field.n_components, value, 0.))};
    for (unsigned int i = 0; i < 4; ++i)
      result.values[i].push_back(std::isfinite(all[i]) ? all[i] : 0);
  }
  return result;
}

/// For each patch its region and its two numbers of samples. Then for each quantity the least value
/// and the step as doubles, and the samples in such steps. Whole numbers have 16 bits, and all
/// start with their lowest byte.
std::vector<unsigned char> pack_for_zoom(const std::vector<ZoomedPatch> &patches)
{
  std::size_t size = 0;
  for (const ZoomedPatch &patch : patches)
    size += 6 + patch.values.size() * (16 + 2 * patch.values[0].size());
  std::vector<unsigned char> bytes(size);
  unsigned char *next = bytes.data();
  const auto put = [&next](const std::uint64_t bits, const unsigned int n_bytes) {
    for (unsigned int i = 0; i < n_bytes; ++i)
      *next++ = bits >> 8 * i & 0xFFU;
  };
  for (const auto &[region, line_length, quantities] : patches) {
    put(region, 2);
    put(line_length, 2);
    put(quantities[0].size() / line_length, 2);
    for (const std::vector<double> &values : quantities) {
      const auto [low, high] = std::minmax_element(values.begin(), values.end());
      const double step = (*high - *low) / 0xFFFF;
      for (const double number : {*low, step}) {
        std::uint64_t bits = 0;
        std::memcpy(&bits, &number, sizeof bits);
        put(bits, 8);
      }
      for (const double value : values)
        put(step > 0 ? static_cast<int>(2 * ((value - *low) / step) + 1) / 2 : 0, 2);
    }
  }
  return bytes;
}

constexpr const char *zoomed_field_style = R"(<style>
#zoomed canvas { display: block; width: 100%; height: min(68vh, 90vw); cursor: grab; touch-action: none }
#zoomed nav { display: flex; flex-wrap: wrap; gap: 4px 8px; align-items: center; font-size: 13px;
  color: #4d5668; margin-bottom: 8px }
#zoomed button { min-width: 32px; height: 28px }
#zoomed output { display: block; min-height: 1.5em; font-size: 13px; white-space: nowrap; overflow: hidden }
</style>)";
} // namespace

std::string draw_zoomed_field(const MultiPatchSpace<2> &space, const VectorsView &solution,
                              const DerivedField<2> &field, const ColorKey &regions)
{
  if (space.n_patches() > most_zoomed_patches)
    return {};
  const unsigned int order = space.n_patches() > most_cubic_patches ? 2 : 3;
  const double usual_tiles = (std::sqrt(usual_zoom_samples / space.n_patches()) - 1) / order;
  const ScreenScale<2> screen(space.geometry());
  std::vector<ZoomedPatch> patches(space.n_patches());
  space.layout().for_owned_patches([&](const unsigned int k) {
    const Patch<2> &patch = space.patch(k);
    const NURBSPatch<2> &map = space.geometry().patch(patch.geometry_patch);
    const auto pixels = screen.lengths(map, patch.lower, patch.extent);
    GridSamples<2> grid;
    for (unsigned int d = 0; d < 2; ++d)
      grid[d] = sample_tiles(patch.knots[d],
                             std::clamp(std::max(usual_tiles, 1 + pixels[d] / 80), 1., 64.), order);
    patches[k] = sample_for_zoom(map, patch, grid, solution[k], field);
  });

  const bool is_first = this_rank(space.communicator()) == 0;
  Message message;
  for (const unsigned int k : space.owned_patches())
    if (!is_first) {
      message.write(k);
      message.write(patches[k].line_length);
      for (const std::vector<double> &values : patches[k].values)
        message.write_range(values);
    }
  message = gather_on_first_rank(std::move(message), space.communicator());
  if (!is_first)
    return {};
  while (!message.at_end()) {
    ZoomedPatch &patch = patches[message.read()];
    patch.line_length = message.read();
    for (std::vector<double> &values : patch.values)
      values = message.read_range();
  }
  unsigned int n_regions = 0;
  for (unsigned int k = 0; k < patches.size(); ++k) {
    patches[k].region = regions.class_of(space.patch(k).geometry_patch);
    n_regions = std::max(n_regions, patches[k].region + 1);
  }

  std::string names;
  for (unsigned int i = 0; i < n_regions; ++i)
    names += element("li", i == 0 ? "" : regions.label_of_class(i), 100);
  std::string colors;
  for (unsigned int i = 0; i <= 6; ++i)
    colors += (i == 0 ? "" : ",") + to_css(magnitude_color(i / 6.));
  const std::string figure = concatenate(
      R"(<nav><button aria-label="Zoom in">+</button><button aria-label="Zoom out">−</button>)"
      "<button>All</button>Scroll to zoom and drag to move. More lines appear as you zoom in.</nav>"
      R"(<canvas role="img" aria-label="The field in colour" data-name=")",
      escape(field.name), "\" data-order=\"", order, "\" data-colors=\"", colors,
      "\" data-samples=\"", to_base64(pack_for_zoom(patches)),
      R"("></canvas><output></output><div class="scale"></div><div class="ticks"></div>)",
      "<ol hidden>", names, "</ol>");
  return concatenate(zoomed_field_style, R"(<div class="row" id="zoomed" style="display:none">)",
                     html_figure(field.caption, figure), "</div><script>", zoomed_field_script,
                     "</script>\n");
}
} // namespace dealieti::internal
