#include "report/deformed_shape.h"

#include "io/markup.h"
#include "report/html_page.h"
#include "report/pictures.h"

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// A spline stays between its least and its greatest coefficient.
template <int dim>
std::array<Tensor<1, dim>, 2> displacement_range(const MultiPatchSpace<dim> &space,
                                                 const VectorsView &solution)
{
  AssertDimension(space.n_components(), dim);
  std::array<Tensor<1, dim>, 2> range;
  for (std::size_t c = 0; c < dim; ++c) {
    for (const unsigned int k : space.owned_patches()) {
      const std::size_t n = space.patch(k).n_dofs();
      const auto [least, most] =
          std::minmax_element(solution[k].begin() + c * n, solution[k].begin() + (c + 1) * n);
      range[0][c] = std::min(range[0][c], *least);
      range[1][c] = std::max(range[1][c], *most);
    }
    range[0][c] = Utilities::MPI::min(range[0][c], space.communicator());
    range[1][c] = Utilities::MPI::max(range[1][c], space.communicator());
  }
  return range;
}

/// 1, 2 or 5 times a power of ten, so that no point moves by more than a seventh of the picture.
template <int dim>
double choose_magnification(const ScreenScale<dim> &scale,
                            const std::array<Tensor<1, dim>, 2> &range)
{
  const Tensor<1, dim> extent = scale.upper() - scale.lower();
  const Point<dim> extent_in_pixels = scale.scaled(scale.upper());
  double pixels = 0;
  for (unsigned int d = 0; d < dim; ++d)
    pixels =
        std::max(pixels, std::max(-range[0][d], range[1][d]) / extent[d] * extent_in_pixels[d]);
  const double most = ScreenScale<dim>::n_pixels / 7 / pixels;
  if (!std::isnormal(most))
    return 1;
  const double power = std::pow(10., std::floor(std::log10(most)));
  return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}
} // namespace

template <int dim>
DeformedShape<dim>::DeformedShape(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                                  const DerivedField<dim> &field)
    : geometry(space.geometry()), caption(field.caption)
{
  const auto range = displacement_range(space, solution);
  magnification = choose_magnification<dim>(ScreenScale<dim>(geometry), range);
  const std::array<Tensor<1, dim>, 2> motion = {magnification * range[0], magnification * range[1]};
  for (unsigned int view = 0; view + 1 < dim; ++view)
    scenes.emplace_back(frames.emplace_back(geometry, motion, view == 1), space, solution,
                        std::vector{field}, magnification);
}

template <int dim>
std::string DeformedShape<dim>::draw(const ColorKey &key,
                                     const std::vector<unsigned int> &geometry_patches) const
{
  std::vector<Raster> moved;
  std::vector<Raster> at_rest;
  for (unsigned int view = 0; view < scenes.size(); ++view) {
    moved.push_back(scenes[view].draw_whole());
    at_rest.push_back(Scene<dim>(frames[view], geometry).draw_whole());
  }
  std::string html;
  for (const std::string &image : draw_moved_field(moved, at_rest, 1, key, geometry_patches))
    html += html_figure(caption + " on the deformed shape, with u times " +
                            format_number(magnification, 6) + (html.empty() ? "" : ", from behind"),
                        image);
  return html;
}

template class DeformedShape<2>;
template class DeformedShape<3>;
} // namespace dealieti::internal
