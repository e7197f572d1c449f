#include "base/communication.h"
#include "grid/patch_layout.h"
#include "io/markup.h"
#include "io/screen_scale.h"
#include "io/vtk_file.h"
#include "io/vtu_part.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/physics/diffusion/diffusion_fields.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <ostream>
#include <set>
#include <utility>

// DataOut is not used because it rounds points to single precision and needs triangulations.

namespace dealieti
{
namespace
{
using namespace internal;

/// A planar vector field turned by a quarter: clockwise for a `sense` of 1, and the other way for
/// -1.
DerivedField<2> turn_field(const DerivedField<2> &field, const std::string &name,
                           const double sense)
{
  return {name, "", 2,
          [evaluate = field.evaluate, sense](const FormInput<2> &input, double *result) {
            evaluate(input, result);
            for (double *v = result; v < result + 2 * input.size(); v += 2)
              v[0] = sense * std::exchange(v[1], -sense * v[0]);
          }};
}

/// The caller's fields, and those that FieldOutput promises beside them.
template <int dim>
std::vector<DerivedField<dim>> complete_fields(const FieldOutput<dim> &extras,
                                               const unsigned int n_components)
{
  check_fields(extras.fields);
  std::vector<DerivedField<dim>> fields = extras.fields;
  if (n_components > 1)
    return fields;
  const auto plain = diffusion_fields(extras.coefficient);
  if constexpr (dim == 2)
    for (unsigned int i = 0; i < plain.size(); ++i) {
      const std::string name = i == 0 ? "B" : "H";
      if (std::none_of(fields.begin(), fields.end(), [&](const auto &f) { return f.name == name; }))
        fields.push_back(turn_field(plain[i], name, i == 0 ? 1 : -1));
    }
  return fields.empty() ? plain : fields;
}

/// The arrays of the files of one call.
template <int dim>
class VtuContents
{
public:
  /// The parts are this rank's, and are filled before write_piece().
  VtuContents(std::vector<VtuPart<dim>> &parts, const PatchLayout<dim> &layout,
              const unsigned int n_components, const std::vector<DerivedField<dim>> &fields,
              const Vector<double> *indicators)
      : parts(parts)
  {
    using Number = std::int32_t;
    static constexpr std::uint8_t cell_type = dim == 2 ? 9 /* VTK_QUAD */ : 12 /* VTK_HEXAHEDRON */;
    arrays = {point_array(parts, "Points", "points", dim,
                          [](const auto &s, auto q, auto c) { return s.points[q][c]; }),
              cell_array(parts, "Cells", "Int32", "connectivity",
                         [](const VtuPart<dim> &part, auto c) {
                           auto corners = part.corners;
                           for (Number &corner : corners)
                             corner += part.first_point + part.cells[c];
                           return corners;
                         }),
              cell_array(parts, "Cells", "Int32", "offsets",
                         [](const VtuPart<dim> &part, auto c) {
                           return Number((part.first_cell + c + 1) << dim);
                         }),
              cell_array(parts, "Cells", "UInt8", "types",
                         [](const VtuPart<dim> &, auto) { return cell_type; })};
    // A straight patch repeats the coordinates of its last line, and a cell half the corners of the
    // last cell.
    arrays[0].items.repeats.search = true;
    arrays[1].items.repeats.distances = {4, (4U << dim) - 4, (4U << dim) + 4};

    std::string scalars;
    std::string vectors;
    for (unsigned int f = 0; f < 1 + fields.size(); ++f) {
      const std::string name = f == 0 ? "u" : fields[f - 1].name;
      const unsigned int n = f == 0 ? n_components : fields[f - 1].n_components;
      arrays.push_back(
          point_array(parts, "PointData", name, n,
                      [f, n](const auto &s, auto q, auto c) { return s.fields[f][q * n + c]; }));
      if (n == 1 && scalars.empty())
        scalars = " Scalars=\"" + escape(name) + '"';
      if (n == dim && vectors.empty())
        vectors = " Vectors=\"" + escape(name) + '"';
    }
    active_fields = scalars + vectors;

    const auto add_by_patch = [&](const char *type, const char *name, const auto &value) {
      arrays.push_back(
          cell_array(parts, "CellData", type, name,
                     [value](const VtuPart<dim> &part, auto) { return value(part.patch); }));
    };
    add_by_patch("Int32", "patch", [](auto k) { return Number(k); });
    add_by_patch("Int32", "geometry_patch",
                 [&layout](auto k) { return Number(layout.patches[k].geometry_patch); });
    add_by_patch("Int32", "rank", [&layout](auto k) { return Number(layout.owners[k]); });
    if (indicators != nullptr && indicators->size() > 0) {
      if (indicators->size() != layout.patches.size())
        refuse("there are ", indicators->size(), " indicators for ", layout.patches.size(),
               " patches");
      add_by_patch("Float64", "indicator", [indicators](auto k) { return (*indicators)[k]; });
    }
  }

  /// Writes the arrays of a piece, or without their texts the declarations for a parallel file.
  void write_sections(std::ostream &out, const std::vector<std::string> &texts = {}) const
  {
    const std::string prefix = texts.empty() ? "P" : "";
    for (const std::string section : {"Points", "Cells", "PointData", "CellData"}) {
      if (texts.empty() && section == "Cells")
        continue;
      out << '<' << prefix << section << (section == "PointData" ? active_fields : "") << ">\n";
      for (std::size_t i = 0; i < arrays.size(); ++i)
        if (arrays[i].section == section && texts.empty())
          out << "<PDataArray " << arrays[i].attributes << "/>\n";
        else if (arrays[i].section == section)
          out << "<DataArray " << arrays[i].attributes << " format=\"binary\">" << texts[i]
              << "</DataArray>\n";
      out << "</" << prefix << section << ">\n";
    }
  }

  void write_piece(const std::filesystem::path &path)
  {
    std::size_t n_points = 0;
    std::size_t n_cells = 0;
    for (VtuPart<dim> &part : parts) {
      part.first_point = std::exchange(n_points, n_points + part.samples.points.size());
      part.first_cell = std::exchange(n_cells, n_cells + part.cells.size());
    }
    if ((n_points << dim) > std::size_t{std::numeric_limits<std::int32_t>::max()})
      fail("cannot write ", path.string(), ": ", n_points,
           " points are too many for one file. Use more ranks");
    std::vector<std::pair<const VtkItems *, std::size_t>> counted_items;
    counted_items.reserve(arrays.size());
    for (const VtuArray &array : arrays)
      counted_items.emplace_back(&array.items, array.section[0] == 'P' ? n_points : n_cells);
    const std::vector<std::string> texts = encode_vtk_arrays(counted_items);
    write_vtk_file(path, "UnstructuredGrid", "", [&](std::ostream &out) {
      out << "<Piece NumberOfPoints=\"" << n_points << "\" NumberOfCells=\"" << n_cells << "\">\n";
      write_sections(out, texts);
      out << "</Piece>\n";
    });
  }

private:
  std::vector<VtuPart<dim>> &parts;
  std::vector<VtuArray> arrays;
  /// The attributes that name the first scalar and the first vector field.
  std::string active_fields;
};
} // namespace

template <int dim>
std::filesystem::path write_vtu(const std::filesystem::path &stem,
                                const MultiPatchSpace<dim> &space, const VectorsView &solution,
                                const FieldOutput<dim> &extras)
{
  space.check_sizes(solution);
  const PatchLayout<dim> &layout = space.layout();
  const unsigned int rank = this_rank(layout.communicator);
  const bool is_parallel = n_ranks(layout.communicator) > 1;
  const auto piece_path = [&](const unsigned int owner) {
    return std::filesystem::path(stem) += (is_parallel ? "." + std::to_string(owner) : "") + ".vtu";
  };

  std::vector<VtuPart<dim>> parts(layout.owned_patches.size());
  std::optional<VtuContents<dim>> contents;
  std::vector<DerivedField<dim>> fields;
  const WorkList each_part(parts.size());
  collectively(layout.communicator, [&] {
    fields = complete_fields(extras, space.n_components());
    contents.emplace(parts, layout, space.n_components(), fields, extras.indicators);
    const ScreenScale<dim> screen(space.geometry());
    each_part.run([&](const unsigned int i) {
      const unsigned int k = parts[i].patch = layout.owned_patches[i];
      const Patch<dim> &patch = layout.patches[k];
      const NURBSPatch<dim> &map = layout.map_of(k);
      parts[i].samples = {map, patch, screen.lengths(map, patch.lower, patch.extent), solution[k],
                          fields};
    });
  });
  std::vector<double> scales(1 + fields.size());
  for (const VtuPart<dim> &part : parts)
    part.samples.widen_color_scales(scales);
  Utilities::MPI::max(std::vector<double>(scales), layout.communicator, scales);
  collectively(layout.communicator, [&] {
    each_part.run([&](const unsigned int i) {
      const unsigned int k = parts[i].patch;
      parts[i].samples.refine(layout.map_of(k), layout.patches[k], solution[k], fields, scales);
      if (extras.round_values)
        parts[i].samples.round_fields();
      make_cells(layout.map_of(k), layout.patches[k], parts[i]);
    });
    if (!parts.empty())
      contents->write_piece(piece_path(rank));
  });
  if (!is_parallel)
    return piece_path(0);

  // The list of pieces comes last, so it never names one that is missing.
  std::filesystem::path path = std::filesystem::path(stem) += ".pvtu";
  collectively(layout.communicator, [&] {
    if (rank == 0)
      write_vtk_file(path, "PUnstructuredGrid", " GhostLevel=\"0\"", [&](std::ostream &out) {
        contents->write_sections(out);
        for (const unsigned int owner : std::set(layout.owners.begin(), layout.owners.end()))
          out << "<Piece Source=\"" << escape(piece_path(owner).filename().string()) << "\"/>\n";
      });
  });
  return path;
}

template std::filesystem::path write_vtu(const std::filesystem::path &, const MultiPatchSpace<2> &,
                                         const VectorsView &, const FieldOutput<2> &);

template std::filesystem::path write_vtu(const std::filesystem::path &, const MultiPatchSpace<3> &,
                                         const VectorsView &, const FieldOutput<3> &);

//  clang-format on

void write_pvd(const std::filesystem::path &path, const std::vector<std::filesystem::path> &steps,
               const std::vector<double> &times)
{
  if (!times.empty() && times.size() != steps.size())
    refuse("there are ", times.size(), " times for ", steps.size(), " steps");
  const auto directory = std::filesystem::absolute(path).lexically_normal().parent_path();
  write_vtk_file(path, "Collection", "", [&](std::ostream &out) {
    for (unsigned int i = 0; i < steps.size(); ++i) {
      const auto step = std::filesystem::absolute(steps[i]).lexically_normal();
      out << "<DataSet timestep=\"" << format_number(times.empty() ? i : times[i], 15)
          << "\" file=\"" << escape(step.lexically_proximate(directory).generic_string())
          << "\"/>\n";
    }
  });
}
} // namespace dealieti
