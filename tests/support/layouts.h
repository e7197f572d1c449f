#pragma once

#include <deal.IETI/expression/expression.h>
#include <deal.IETI/grid/patch_mesh.h>

#include <cmath>
#include <memory>
#include <random>

/// Small geometries and seeded random meshes.
namespace layouts
{
using namespace dealieti;

inline std::shared_ptr<const Function<2>> formula(const std::string &text)
{
  return std::make_shared<Expression<2>>(text);
}

/// A rectangle. The bits of `orientation` mirror the parameters and swap them.
inline NURBSPatch<2> rectangle(const Point<2> &lower, const Point<2> &upper,
                               const unsigned int orientation = 0)
{
  std::vector<Point<2>> corners;
  for (unsigned int corner = 0; corner < 4; ++corner) {
    const unsigned int mirrored = corner ^ (orientation % 4);
    const unsigned int bits = orientation < 4 ? mirrored : mirrored / 2 + 2 * (mirrored % 2);
    corners.emplace_back(bits % 2 == 0 ? lower[0] : upper[0], bits < 2 ? lower[1] : upper[1]);
  }
  return {{KnotVector(), KnotVector()}, corners};
}

/// The unit square, cut `n_cuts` times at one of the given shares, in random orientations.
inline Geometry<2> random_square(std::mt19937 &random, const unsigned int n_cuts,
                                 const std::vector<double> &shares)
{
  std::vector<std::pair<Point<2>, Point<2>>> boxes = {{{0, 0}, {1, 1}}};
  for (unsigned int cut = 0; cut < n_cuts; ++cut) {
    auto &box = boxes[random() % boxes.size()];
    auto other = box;
    const Tensor<1, 2> size = box.second - box.first;
    const unsigned int d = size[0] > size[1] ? 0 : 1;
    box.second[d] = other.first[d] = box.first[d] + size[d] * shares[random() % shares.size()];
    boxes.push_back(other);
  }
  std::vector<NURBSPatch<2>> patches;
  patches.reserve(boxes.size());
  for (const auto &[lower, upper] : boxes)
    patches.push_back(rectangle(lower, upper, random() % 8));
  return Geometry<2>(patches);
}

inline void refine_randomly(PatchMesh<2> &mesh, std::mt19937 &random, const unsigned int n_times)
{
  for (unsigned int i = 0; i < n_times; ++i) {
    std::vector<bool> flags(mesh.n_patches(), false);
    flags[random() % flags.size()] = true;
    mesh.refine(flags);
  }
}

/// Odd seeds have T-junctions that no splitting reaches.
inline PatchMesh<2> random_mesh(const unsigned int seed, const unsigned int degree,
                                const unsigned int n_cuts, const unsigned int n_splits,
                                MPI_Comm communicator = MPI_COMM_SELF)
{
  std::mt19937 random(seed);
  const Geometry<2> geometry = random_square(
      random, n_cuts,
      seed % 2 == 0 ? std::vector<double>{0.5} : std::vector<double>{0.5, 1. / 3, 0.37, 0.6});
  PatchMesh<2>::AdditionalData data;
  data.degree = degree;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    data.knot_spans.push_back(2 + random() % 3);
  PatchMesh<2> mesh(geometry, communicator, data);
  refine_randomly(mesh, random, n_splits);
  return mesh;
}

inline PatchMesh<2> mesh_of(const Geometry<2> &geometry, const unsigned int degree,
                            const unsigned int splits = 0, MPI_Comm communicator = MPI_COMM_SELF)
{
  PatchMesh<2>::AdditionalData data;
  data.degree = degree;
  data.splits = splits;
  return {geometry, communicator, data};
}

/// A curved rational patch with uneven and repeated knots.
inline NURBSPatch<2> wavy_patch(const bool left_handed = false)
{
  const std::array<KnotVector, 2> knots = {KnotVector(2, {0, 0, 0, 0.3, 0.3, 1, 1, 1}),
                                           KnotVector(3, {0, 0, 0, 0, 0.6, 1, 1, 1, 1})};
  std::vector<Point<2>> points;
  std::vector<double> weights;
  for (const double v : knots[1].greville_points())
    for (const double u : knots[0].greville_points()) {
      points.emplace_back((left_handed ? -1 : 1) * (u + 0.1 * std::sin(3 * v)), v + 0.15 * u * u);
      weights.push_back(1 + 0.3 * std::sin(2 * u + v));
    }
  return {knots, points, weights};
}
} // namespace layouts
