#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/point.h>

#include <functional>
#include <limits>
#include <vector>

namespace dealieti::internal
{
/// Triangles of one patch, in the pixels of a PictureFrame.
struct Sheet
{
  static constexpr unsigned int no_boundary = std::numeric_limits<unsigned int>::max();

  unsigned int patch;
  /// The boundary id of the face that they lie in.
  unsigned int boundary_id;
  /// The corners are a grid with lines of this length, or for 0 three for each triangle.
  unsigned int line_length;
  /// For each corner the `dim` numbers of its pixel, and then its value of each field.
  std::vector<double> corners;
};

/// A value for each pixel. Filling fresh memory takes much of a picture's time, so they are held in
/// single precision, as multiples of `unit` from `origin`.
struct PixelValues
{
  double operator[](const std::size_t pixel) const { return origin + unit * steps[pixel]; }

  double origin = 0;
  double unit = 1;
  std::vector<float> steps;
};

/// What lies under each pixel of a picture, row by row from the top. Its size does not depend on
/// the mesh.
struct Raster
{
  static constexpr unsigned int outside = std::numeric_limits<unsigned int>::max();

  /// Draws the sheets, of a body with the nearer hiding the further. `is_cut_away`, if there is
  /// one, leaves out the boundary beyond a plane, and only then are the sheets inside a body drawn.
  Raster(unsigned int dim, unsigned int width, unsigned int height, unsigned int n_fields,
         const std::vector<Sheet> &sheets,
         const std::function<bool(const Point<3> &)> &is_cut_away = {});

  bool shows_body() const { return !light.empty(); }

  unsigned int width;
  unsigned int height;
  std::vector<unsigned int> patches;
  std::vector<PixelValues> fields;

  // The rest is empty in the plane.

  /// Sheet::boundary_id.
  std::vector<unsigned int> boundary_ids;
  /// How bright the surface is, from 0 to 1.
  std::vector<float> light;
  /// Whether the surface has a sharp edge there, or passes behind itself.
  std::vector<bool> creases;
};

/// Calls `work` from all threads with bands of a picture's rows: the first, and one past the last.
void for_each_band(unsigned int height,
                   const std::function<void(unsigned int, unsigned int)> &work);
} // namespace dealieti::internal
