#include "report/scene.h"

#include "base/communication.h"
#include "base/threads.h"
#include "grid/patch_layout.h"
#include "io/markup.h"
#include "io/patch_samples.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <numeric>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// In the pixels of a ScreenScale, which are smaller than those of a picture.
constexpr double pixels_per_step = 6;
/// A section needs samples in the whole of a patch.
constexpr double pixels_per_step_in_volume = 14;

/// The lowest and the highest value of a coordinate on a coarse grid in a patch.
template <int dim>
std::pair<double, double> coordinate_range(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                           const unsigned int axis)
{
  const unsigned int n = map.control_points().size() == 1U << dim ? 1 : 6;
  std::pair<double, double> range(std::numeric_limits<double>::max(),
                                  std::numeric_limits<double>::lowest());
  for (const auto &at : TensorIndex<dim>::cube(n + 1)) {
    Point<dim> parameter;
    for (unsigned int d = 0; d < dim; ++d)
      parameter[d] = 1. * at[d] / n;
    const double x = map.value(patch.to_geometry(parameter))[axis];
    range = {std::min(range.first, x), std::max(range.second, x)};
  }
  return range;
}

template <int dim>
Patch<dim> whole_patch(const Geometry<dim> &geometry, const unsigned int k)
{
  Patch<dim> patch;
  patch.geometry_patch = k;
  for (unsigned int d = 0; d < dim; ++d) {
    patch.extent[d] = 1;
    patch.knots[d] = geometry.patch(k).knots(d);
  }
  return patch;
}

/// Through the middle, or through the nearest patch if the middle is empty.
template <int dim>
CutPlane choose_plane(const ScreenScale<dim> &scale, const Geometry<dim> &geometry)
{
  if (dim == 2)
    return {};
  const Tensor<1, dim> extent = scale.upper() - scale.lower();
  unsigned int axis = dim - 1;
  for (unsigned int d = dim - 1; d-- > 0;)
    axis = extent[d] < 0.9 * extent[axis] ? d : axis;
  // Just below the middle, since patches often meet in it.
  const double middle = scale.lower()[axis] + 0.49999 * extent[axis];
  double position = std::numeric_limits<double>::max();
  for (unsigned int k = 0; k < geometry.n_patches() && position != middle; ++k) {
    const auto [low, high] = coordinate_range(geometry.patch(k), whole_patch(geometry, k), axis);
    const double own = low < middle && middle < high ? middle : low + 0.49999 * (high - low);
    position = std::abs(own - middle) < std::abs(position - middle) ? own : position;
  }
  const int digits = digits_to_resolve(scale.lower()[axis], scale.upper()[axis]);
  return {
      axis, position,
      "xyz"[axis] +
          (" = " + format_number(std::abs(position) < 1e-4 * extent[axis] ? 0 : position, digits))};
}

/// Makes the sheets of one patch. Without a solution they have no fields.
template <int dim>
struct SheetMaker
{
  std::vector<Sheet> make(const unsigned int number) const
  {
    const auto lengths = frame.lengths(map(), patch.lower, patch.extent);
    const GridSamples<dim> fine = choose_samples(lengths, pixels_per_step);
    if (dim == 2)
      return {{number, Sheet::no_boundary, fine[0].size(), list_corners(sample(fine))}};

    std::vector<Sheet> sheets;
    for (unsigned int side = 0; side < 2 * dim; ++side) {
      const unsigned int d = across(side);
      const double end = side % 2;
      const std::vector<unsigned int> ids = geometry.boundary_ids(patch.geometry_patch, side);
      if (ids.empty() || std::abs(patch.lower[d] + end * patch.extent[d] - end) > 1e-13)
        continue;
      GridSamples<dim> on_side = fine;
      on_side[d] = Samples::end(patch.knots[d], side % 2);
      sheets.push_back(
          {number, ids[0], fine[d == 0 ? 1 : 0].size(), list_corners(sample(on_side))});
    }
    // A curved patch reaches a little further than its coarse grid.
    const auto [low, high] = coordinate_range(map(), patch, plane.axis);
    if (magnification == 0 && std::abs(plane.position - (low + high) / 2) < 0.7 * (high - low))
      sheets.push_back({number, Sheet::no_boundary, 0,
                        cut_cells(sample(choose_samples(lengths, pixels_per_step_in_volume)))});
    return sheets;
  }

  const NURBSPatch<dim> &map() const { return geometry.patch(patch.geometry_patch); }

  /// Even steps, and the knots as long as they are further apart than those.
  GridSamples<dim> choose_samples(const std::array<double, dim> &lengths, const double step) const
  {
    GridSamples<dim> samples;
    for (unsigned int d = 0; d < dim; ++d) {
      const KnotVector &knots = patch.knots[d];
      samples[d] = sample_spans(
          knots.n_spans() <= std::ceil(lengths[d] / pixels_per_step) ? knots : KnotVector(),
          std::ceil(lengths[d] / step));
    }
    return samples;
  }

  PatchSamples<dim> sample(const GridSamples<dim> &parameters) const
  {
    return solution == nullptr ? PatchSamples<dim>(map(), patch, parameters)
                               : PatchSamples<dim>(map(), patch, parameters, *solution, derived);
  }

  void append_corner(const PatchSamples<dim> &samples, const std::size_t q,
                     std::vector<double> &corners) const
  {
    Point<dim> point = samples.points[q];
    for (unsigned int d = 0; d < dim && magnification != 0; ++d)
      point[d] += magnification * samples.fields[0][q * dim + d];
    const Point<dim> pixel = frame.to_pixel(point);
    for (unsigned int d = 0; d < dim; ++d)
      corners.push_back(pixel[d]);
    for (const std::vector<double> &field : samples.fields) {
      const std::size_t n = field.size() / samples.points.size();
      const double *value = &field[q * n];
      corners.push_back(n == 1 ? *value
                               : std::sqrt(std::inner_product(value, value + n, value, 0.)));
    }
  }

  std::vector<double> list_corners(const PatchSamples<dim> &samples) const
  {
    std::vector<double> corners;
    corners.reserve(samples.points.size() * (dim + samples.fields.size()));
    for (std::size_t q = 0; q < samples.points.size(); ++q)
      append_corner(samples, q, corners);
    return corners;
  }

  /// The triangles in which the plane cuts the cells between the samples. Each cell is six
  /// tetrahedra, one for each order in which steps in the three directions lead through it.
  std::vector<double> cut_cells(const PatchSamples<dim> &samples) const
  {
    const TensorIndex<dim> index = samples.index();
    std::array<unsigned int, dim> n_cells{};
    std::array<unsigned int, dim> steps{};
    for (unsigned int d = 0; d < dim; ++d) {
      n_cells[d] = index.extent(d) - 1;
      steps[d] = index.stride(d);
    }
    std::vector<double> corners;
    for (const auto &at : TensorIndex<dim>(n_cells)) {
      unsigned int n_below = 0;
      for (unsigned int corner = 0; corner < 1U << dim; ++corner) {
        unsigned int q = index(at);
        for (unsigned int d = 0; d < dim; ++d)
          q += (corner >> d) % 2 * steps[d];
        n_below += samples.points[q][plane.axis] < plane.position ? 1 : 0;
      }
      if (n_below == 0 || n_below == 1U << dim)
        continue;
      do {
        std::array<unsigned int, 4> vertices = {index(at)};
        for (unsigned int d = 0; d < dim; ++d)
          vertices[d + 1] = vertices[d] + steps[d];
        cut_tetrahedron(samples, vertices, corners);
      } while (std::next_permutation(steps.begin(), steps.end()));
    }
    return corners;
  }

  void cut_tetrahedron(const PatchSamples<dim> &samples, std::array<unsigned int, 4> vertices,
                       std::vector<double> &corners) const
  {
    const auto height = [&](const unsigned int q) {
      return samples.points[q][plane.axis] - plane.position;
    };
    const unsigned int n_below = std::partition(vertices.begin(), vertices.end(),
                                                [&](const auto q) { return height(q) < 0; }) -
                                 vertices.begin();
    // The edges from below to above: three make a triangle, and four a strip of two.
    const unsigned int n_edges = n_below * (4 - n_below);
    for (unsigned int first = 0; first + 2 < n_edges; ++first)
      for (unsigned int edge = first; edge < first + 3; ++edge) {
        const unsigned int below = vertices[edge % n_below];
        const unsigned int above = vertices[n_below + edge / n_below];
        const std::size_t start = corners.size();
        append_corner(samples, below, corners);
        const std::size_t n = corners.size() - start;
        append_corner(samples, above, corners);
        const double share = height(below) / (height(below) - height(above));
        for (std::size_t i = start; i < start + n; ++i)
          corners[i] += share * (corners[i + n] - corners[i]);
        corners.resize(start + n);
      }
  }

  const PictureFrame<dim> &frame;
  const CutPlane &plane;
  const Geometry<dim> &geometry;
  const Patch<dim> &patch;
  const Vector<double> *solution;
  const std::vector<DerivedField<dim>> &derived;
  double magnification = 0;
};
} // namespace

template <int dim>
Scene<dim>::Scene(const PictureFrame<dim> &frame, const Geometry<dim> &geometry)
    : frame(frame), n_fields(0), cut_plane(choose_plane(frame, geometry))
{
  std::vector<std::vector<Sheet>> by_patch(geometry.n_patches());
  WorkList(by_patch.size()).run([&](const unsigned int k) {
    by_patch[k] =
        SheetMaker<dim>{frame, cut_plane, geometry, whole_patch(geometry, k), nullptr, {}}.make(k);
  });
  for (std::vector<Sheet> &some : by_patch)
    std::move(some.begin(), some.end(), std::back_inserter(sheets));
}

template <int dim>
Scene<dim>::Scene(const PictureFrame<dim> &frame, const MultiPatchSpace<dim> &space,
                  const VectorsView &solution, const std::vector<DerivedField<dim>> &derived,
                  const double magnification)
    : frame(frame), n_fields(1 + derived.size()), cut_plane(choose_plane(frame, space.geometry()))
{
  OwnedList<std::vector<Sheet>> by_patch(space.owned_indices());
  space.layout().for_owned_patches([&](const unsigned int k) {
    by_patch[k] = SheetMaker<dim>{frame,        cut_plane, space.geometry(), space.patch(k),
                                  &solution[k], derived,   magnification}
                      .make(k);
  });
  if (n_ranks(space.communicator()) == 1) {
    for (std::vector<Sheet> &some : by_patch)
      std::move(some.begin(), some.end(), std::back_inserter(sheets));
    return;
  }
  Message message;
  for (std::vector<Sheet> &some : by_patch)
    for (const Sheet &sheet : std::exchange(some, {})) {
      for (const unsigned int number : {sheet.patch, sheet.boundary_id, sheet.line_length})
        message.write(number);
      message.write_range(sheet.corners);
    }
  message = gather_on_first_rank(std::move(message), space.communicator());
  while (!message.at_end())
    sheets.push_back({message.read(), message.read(), message.read(), message.read_range()});
}

template <int dim>
Raster Scene<dim>::draw_whole() const
{
  return {dim, frame.width(), frame.height(), n_fields, sheets};
}

template <int dim>
Raster Scene<dim>::draw_cut() const
{
  Assert(dim == 3, ExcMessage("Only a body can be cut."));
  Point<dim> on_plane = frame.lower();
  on_plane[cut_plane.axis] = cut_plane.position;
  const Tensor<1, dim> normal = frame.axis(cut_plane.axis);
  const double level = normal * frame.to_pixel(on_plane);
  return {dim, frame.width(), frame.height(), n_fields, sheets, [&](const Point<3> &pixel) {
            return normal[0] * pixel[0] + normal[1] * pixel[1] + normal[dim - 1] * pixel[2] > level;
          }};
}

template class Scene<2>;
template class Scene<3>;
//  clang-format on
} // namespace dealieti::internal
