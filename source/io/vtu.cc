#include "base/communication.h"
#include "io/atomic_file.h"
#include "io/markup.h"
#include "report/patch_samples.h"
#include "report/picture_frame.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/io/vtu.h>

#include <boost/predef/other/endian.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <ostream>
#include <set>

// DataOut is not used because it rounds points to single precision and needs triangulations.

namespace dealieti
{
namespace
{
using namespace internal;
using Bytes = std::vector<unsigned char>;

/// When the whole domain fills a screen, a step between samples is about this many pixels.
constexpr double pixels_per_step = 5;

/// The samples of one patch, and the quadrilaterals between them.
struct Part
{
  unsigned int patch;
  PatchSamples samples;
  std::vector<std::array<std::int32_t, 4>> cells;
  std::size_t first_point = 0;
  std::size_t first_cell = 0;
};

/// One array of the file.
struct Field
{
  std::string section;
  std::string attributes;
  std::function<void(const Part &, Bytes &)> append;
};

template <typename Number>
void put(Bytes &bytes, const Number &number)
{
  bytes.resize(bytes.size() + sizeof(number));
  std::memcpy(&bytes[bytes.size() - sizeof(number)], &number, sizeof(number));
}

Part make_part(const PatchLayout<2> &layout, const unsigned int k, const PictureFrame &frame,
               const Vector<double> &solution, const PiecewiseFunction<2> *coefficient)
{
  const Patch<2> &patch = layout.patches[k];
  const auto lengths = frame.lengths(layout.map_of(k), patch.lower, patch.extent);
  std::array<Samples, 2> parameters;
  for (unsigned int d = 0; d < 2; ++d)
    parameters[d] = sample_spans(
        patch.knots[d],
        std::max({lengths[d] / pixels_per_step, 2. * patch.degree() + 2, double(patch.size()[d])}));
  Part part{k, sample_patch(layout, k, solution.begin(), coefficient, std::move(parameters)), {}};

  const auto &[u, v] = part.samples.parameters;
  const bool is_left_handed =
      determinant(layout.map_of(k).derivatives(patch.to_geometry({0.45, 0.45}), 1).jacobian) < 0;
  const std::int32_t n = u.size();
  const std::int32_t second = is_left_handed ? n : 1;
  for (unsigned int j = 0; j + 1 < v.size(); ++j)
    for (std::int32_t i = 0, q = j * n; i + 1 < n; ++i, ++q)
      if (u.points[i] < u.points[i + 1] && v.points[j] < v.points[j + 1])
        part.cells.push_back({q, q + second, q + n + 1, q + n + 1 - second});
  return part;
}

template <typename Value>
Field point_field(const std::string &section, const std::string &name, const Value &value)
{
  const bool is_vector = sizeof(value(PatchSamples(), 0)) > sizeof(double);
  return {section,
          R"(type="Float64" Name=")" + name + (is_vector ? R"(" NumberOfComponents="3")" : "\""),
          [value](const Part &part, Bytes &bytes) {
            for (std::size_t q = 0; q < part.samples.points.size(); ++q)
              put(bytes, value(part.samples, q));
          }};
}

template <typename Value>
Field cell_field(const std::string &section, const std::string &type, const std::string &name,
                 const Value &value)
{
  return {section, "type=\"" + type + "\" Name=\"" + name + "\"",
          [value](const Part &part, Bytes &bytes) {
            for (std::size_t c = 0; c < part.cells.size(); ++c)
              put(bytes, value(part, c));
          }};
}

std::vector<Field> list_fields(const PatchLayout<2> &layout, const FieldOutput<2> &extras)
{
  using Triple = std::array<double, 3>;
  using Number = std::int32_t;
  std::vector<Field> fields = {
      point_field("Points", "points",
                  [](const auto &s, auto q) {
                    return Triple{s.points[q][0], s.points[q][1], 0};
                  }),
      cell_field("Cells", "Int32", "connectivity",
                 [](const Part &part, auto c) {
                   auto corners = part.cells[c];
                   for (Number &corner : corners)
                     corner += part.first_point;
                   return corners;
                 }),
      cell_field("Cells", "Int32", "offsets",
                 [](const Part &part, auto c) { return Number(4 * (part.first_cell + c + 1)); }),
      cell_field("Cells", "UInt8", "types",
                 [](const Part &, auto) { return std::uint8_t{9 /* VTK_QUAD */}; }),
      point_field("PointData", "u", [](const auto &s, auto q) { return s.values[q]; }),
      point_field("PointData", "B", [](const auto &s, auto q) {
        return Triple{s.gradients[q][1], -s.gradients[q][0], 0};
      })};
  if (extras.coefficient != nullptr)
    fields.push_back(point_field("PointData", "H", [](const auto &s, auto q) {
      const Tensor<1, 2> flux = s.coefficients[q] * s.gradients[q];
      return Triple{flux[1], -flux[0], 0};
    }));

  const auto add_by_patch = [&](const char *type, const char *name, const auto &value) {
    fields.push_back(cell_field("CellData", type, name,
                                [value](const Part &part, auto) { return value(part.patch); }));
  };
  add_by_patch("Int32", "patch", [](auto k) { return Number(k); });
  add_by_patch("Int32", "geometry_patch",
               [&layout](auto k) { return Number(layout.patches[k].geometry_patch); });
  add_by_patch("Int32", "rank", [&layout](auto k) { return Number(layout.owners[k]); });
  if (extras.indicators != nullptr && extras.indicators->size() > 0) {
    if (extras.indicators->size() != layout.patches.size())
      refuse("there are ", extras.indicators->size(), " indicators for ", layout.patches.size(),
             " patches");
    add_by_patch("Float64", "indicator", [&extras](auto k) { return (*extras.indicators)[k]; });
  }
  return fields;
}

/// VTK's layout: the number of blocks, their size, that of the last, each compressed size, data.
std::string encode(const Bytes &bytes)
{
  constexpr std::uint64_t block_size = 1 << 17;
  std::vector<Bytes> blocks((bytes.size() + block_size - 1) / block_size);
  WorkList(blocks.size()).run([&](const unsigned int i) {
    blocks[i] = compress_bytes(&bytes[i * block_size],
                               std::min(block_size, bytes.size() - i * block_size), 1);
  });
  Bytes header;
  Bytes data;
  put(header, std::array<std::uint64_t, 3>{blocks.size(), block_size,
                                           bytes.size() - (blocks.size() - 1) * block_size});
  for (const Bytes &block : blocks) {
    put(header, std::uint64_t{block.size()});
    data.insert(data.end(), block.begin(), block.end());
  }
  return to_base64(header) + to_base64(data);
}

void write_vtk_file(const std::filesystem::path &path, const std::string &type,
                    const std::string &attributes, const std::function<void(std::ostream &)> &body)
{
  write_whole_file(path, [&](std::ostream &out) {
    out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"" << type << R"(" version="1.0" byte_order=")"
        << (BOOST_ENDIAN_BIG_BYTE ? "Big" : "Little")
        << "Endian\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n<" << type
        << attributes << ">\n";
    body(out);
    out << "</" << type << ">\n</VTKFile>\n";
  });
}

/// Writes the arrays of a piece, or without parts their declarations for a parallel file.
void write_sections(std::ostream &out, const std::vector<Field> &fields,
                    const std::vector<Part> *parts)
{
  const std::string prefix = parts == nullptr ? "P" : "";
  for (const std::string section : {"Points", "Cells", "PointData", "CellData"}) {
    if (parts == nullptr && section == "Cells")
      continue;
    out << '<' << prefix << section
        << (section == "PointData" ? " Scalars=\"u\" Vectors=\"B\">\n" : ">\n");
    for (const Field &field : fields)
      if (field.section == section && parts == nullptr)
        out << "<PDataArray " << field.attributes << "/>\n";
      else if (field.section == section) {
        Bytes bytes;
        for (const Part &part : *parts)
          field.append(part, bytes);
        out << "<DataArray " << field.attributes << " format=\"binary\">" << encode(bytes)
            << "</DataArray>\n";
      }
    out << "</" << prefix << section << ">\n";
  }
}

void write_piece(const std::filesystem::path &path, const std::vector<Field> &fields,
                 std::vector<Part> parts)
{
  std::size_t n_points = 0;
  std::size_t n_cells = 0;
  for (Part &part : parts) {
    part.first_point = std::exchange(n_points, n_points + part.samples.points.size());
    part.first_cell = std::exchange(n_cells, n_cells + part.cells.size());
  }
  if (4 * n_points > std::size_t{std::numeric_limits<std::int32_t>::max()})
    fail("cannot write ", path.string(), ": ", n_points,
         " points are too many for one file. Use more ranks");
  write_vtk_file(path, "UnstructuredGrid", "", [&](std::ostream &out) {
    out << "<Piece NumberOfPoints=\"" << n_points << "\" NumberOfCells=\"" << n_cells << "\">\n";
    write_sections(out, fields, &parts);
    out << "</Piece>\n";
  });
}
} // namespace

template <int dim>
std::filesystem::path write_vtu(const std::filesystem::path &stem,
                                const MultiPatchSpace<dim> &space, const PatchVectors &solution,
                                const FieldOutput<dim> &extras)
{
  space.check_sizes(solution);
  const PatchLayout<2> &layout = space.layout();
  const unsigned int rank = this_rank(layout.communicator);
  const bool is_parallel = n_ranks(layout.communicator) > 1;
  const auto piece_path = [&](const unsigned int owner) {
    return std::filesystem::path(stem) += (is_parallel ? "." + std::to_string(owner) : "") + ".vtu";
  };

  std::vector<Field> fields;
  collectively(layout.communicator, [&] {
    fields = list_fields(layout, extras);
    const PictureFrame frame(space.geometry());
    std::vector<Part> parts(layout.owned_patches.size());
    WorkList(parts.size()).run([&](const unsigned int i) {
      const unsigned int k = layout.owned_patches[i];
      parts[i] = make_part(layout, k, frame, solution[k], extras.coefficient);
    });
    if (!parts.empty())
      write_piece(piece_path(rank), fields, std::move(parts));
  });
  if (!is_parallel)
    return piece_path(0);

  // The list of pieces comes last, so it never names one that is missing.
  std::filesystem::path path = std::filesystem::path(stem) += ".pvtu";
  collectively(layout.communicator, [&] {
    if (rank == 0)
      write_vtk_file(path, "PUnstructuredGrid", " GhostLevel=\"0\"", [&](std::ostream &out) {
        write_sections(out, fields, nullptr);
        for (const unsigned int owner : std::set(layout.owners.begin(), layout.owners.end()))
          out << "<Piece Source=\"" << escape(piece_path(owner).filename().string()) << "\"/>\n";
      });
  });
  return path;
}

template std::filesystem::path write_vtu(const std::filesystem::path &, const MultiPatchSpace<2> &,
                                         const PatchVectors &, const FieldOutput<2> &);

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
