#pragma once

#include "io/markup.h"
#include "io/smooth_samples.h"
#include "io/vtk_file.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// The samples of one patch, and the cells between them.
template <int dim>
struct VtuPart
{
  unsigned int patch;
  SmoothSamples<dim> samples;
  /// The first corner of each cell, and how far from that its corners are.
  std::vector<std::int32_t> cells = {};
  std::array<std::int32_t, 1U << dim> corners = {};
  std::size_t first_point = 0;
  std::size_t first_cell = 0;
};

/// One array of the file.
struct VtuArray
{
  std::string section;
  std::string attributes;
  VtkItems items;
};

/// Fills the cells of a part that has its samples.
template <int dim>
void make_cells(const NURBSPatch<dim> &map, const Patch<dim> &patch, VtuPart<dim> &part)
{
  // VTK goes anticlockwise around the bottom of a cell, and then in the same way around its top.
  const TensorIndex<dim> index = part.samples.index();
  const unsigned int second = index.stride(typical_jacobian(map, patch) < 0 ? 1 : 0);
  const unsigned int third = 1 + index.stride(1);
  const std::array<unsigned int, 4> around = {0, second, third, third - second};
  for (unsigned int corner = 0; corner < part.corners.size(); ++corner)
    part.corners[corner] = around[corner % 4] + corner / 4 * index.stride(dim - 1);

  const GridSamples<dim> &parameters = part.samples.parameters;
  std::array<unsigned int, dim> n_steps{};
  for (unsigned int d = 0; d < dim; ++d)
    n_steps[d] = parameters[d].size() - 1;
  part.cells.reserve(index.size());
  for (const auto &at : TensorIndex<dim>(n_steps)) {
    bool has_extent = true;
    for (unsigned int d = 0; d < dim; ++d)
      has_extent = has_extent && parameters[d].points[at[d]] < parameters[d].points[at[d] + 1];
    if (has_extent)
      part.cells.push_back(index(at));
  }
}

/// Items of `size` bytes, of which a part has those from its member `first` on.
/// `write(part, i, bytes)` writes item i of a part.
template <int dim, typename Write>
VtkItems items_by_part(const std::vector<VtuPart<dim>> &parts, std::size_t VtuPart<dim>::*first,
                       const unsigned int size, const Write &write)
{
  return {
      size,
      {{size, 0, 0}},
      [&parts, first, size, write](std::size_t item, const std::size_t end, unsigned char *bytes) {
        auto next = std::partition_point(parts.begin(), parts.end(),
                                         [&](const auto &part) { return part.*first <= item; });
        for (; item < end; ++next) {
          const VtuPart<dim> &part = *(next - 1);
          const std::size_t start = part.*first;
          const std::size_t stop = next == parts.end() ? end : std::min(end, (*next).*first);
          for (; item < stop; ++item, bytes += size)
            write(part, item - start, bytes);
          if (next == parts.end())
            break;
        }
      }};
}

/// `value(samples, q, c)` is component c at point q. VTK's vectors always have three.
template <int dim, typename Value>
VtuArray point_array(const std::vector<VtuPart<dim>> &parts, const std::string &section,
                     const std::string &name, const unsigned int n_components, const Value &value)
{
  const unsigned int n_written = n_components == dim ? 3 : n_components;
  return {section,
          R"(type="Float64" Name=")" + escape(name) + '"' +
              (n_written > 1 ? " NumberOfComponents=\"" + std::to_string(n_written) + '"' : ""),
          items_by_part(parts, &VtuPart<dim>::first_point, n_written * sizeof(double),
                        [=](const VtuPart<dim> &part, const std::size_t q, unsigned char *bytes) {
                          for (unsigned int c = 0; c < n_written; ++c) {
                            const double number = c < n_components ? value(part.samples, q, c) : 0;
                            std::memcpy(bytes + c * sizeof number, &number, sizeof number);
                          }
                        })};
}

/// `value(part, c)` is the item of cell c.
template <int dim, typename Value>
VtuArray cell_array(const std::vector<VtuPart<dim>> &parts, const std::string &section,
                    const std::string &type, const std::string &name, const Value &value)
{
  return {
      section, "type=\"" + type + "\" Name=\"" + name + "\"",
      items_by_part(parts, &VtuPart<dim>::first_cell, sizeof(value(parts[0], 0)),
                    [value](const VtuPart<dim> &part, const std::size_t c, unsigned char *bytes) {
                      const auto item = value(part, c);
                      std::memcpy(bytes, &item, sizeof item);
                    })};
}
} // namespace dealieti::internal
