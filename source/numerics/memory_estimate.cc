#include "numerics/memory_estimate.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace dealieti::internal
{
namespace
{
/// The numbers that nested dissection of a patch takes: in its factors, and in its fronts at a
/// time.
struct DissectionSize
{
  double factors;
  double fronts;
};

DissectionSize dissection_size(const std::array<double, 2> &size, const double p)
{
  // Each level of the dissection adds about 5 p² entries for each function to the factors.
  const double n = size[0] * size[1];
  const double skeleton = 2 * (size[0] + size[1]);
  return {n * (20 + 5 * p * p * std::log2(1 + std::min(size[0], size[1]) / p)),
          6 * n * p * p + 10 * skeleton * skeleton};
}

/// Follows the cuts of a box of inner functions, which has layers of the given thickness around it.
DissectionSize dissect_box(std::array<double, 3> box, std::array<double, 3> layers, const double p)
{
  const double inner = box[0] * box[1] * box[2];
  const double border = (box[0] + layers[0]) * (box[1] + layers[1]) * (box[2] + layers[2]) - inner;
  const std::size_t d = std::max_element(box.begin(), box.end()) - box.begin();
  const double pivots = box[d] < p + 2 ? inner : inner / box[d] * p;
  DissectionSize size{pivots * (pivots + border), std::pow(pivots + border, 2)};
  if (box[d] < p + 2)
    return size;
  // On average, a half keeps half of the layers across the cut, and gains the separator.
  box[d] = (box[d] - p) / 2;
  layers[d] = layers[d] / 2 + p;
  const DissectionSize half = dissect_box(box, layers, p);
  return {size.factors + 2 * half.factors, size.fronts + half.fronts};
}

DissectionSize dissection_size(std::array<double, 3> size, const double p)
{
  for (double &extent : size)
    extent = std::max(extent - 2, 0.);
  return dissect_box(size, {2, 2, 2}, p);
}

/// The patches of the first mesh before any split, with the geometry's knots only.
template <int dim>
std::vector<Patch<dim>> coarsest_patches(const Geometry<dim> &geometry,
                                         typename PatchMesh<dim>::AdditionalData data)
{
  // Cuts that are made only if cheap do not decide whether a mesh fits.
  data.aspect_ratio_limit = data.cut_only_if_cheap ? 0 : data.aspect_ratio_limit;
  data.knot_spans.assign(1, 1);
  return make_starting_patches(geometry, data);
}

template <int dim>
MemoryEstimate estimate_first_mesh(const std::vector<Patch<dim>> &coarsest,
                                   const std::vector<unsigned int> &knot_spans,
                                   const unsigned int splits, const unsigned int n_components)
{
  MemoryEstimate estimate;
  for (const Patch<dim> &patch : coarsest) {
    const double n_parts = knot_spans.empty()
                               ? patch.degree() + 1
                               : knot_spans[patch.geometry_patch % knot_spans.size()];
    std::array<double, dim> size;
    for (unsigned int d = 0; d < dim; ++d)
      size[d] = patch.size()[d] + patch.knots[d].n_spans() * (n_parts - 1);
    estimate.add<dim>(std::pow(2., 1. * dim * splits), size, patch.degree(), n_components);
  }
  return estimate;
}
} // namespace

template <int dim>
void MemoryEstimate::add(const double count, const std::array<double, dim> &size,
                         const double degree, const double n_components)
{
  double n = n_components;
  double inner = n_components;
  for (const double extent : size) {
    n *= extent;
    inner *= std::max(extent - 2, 0.);
  }
  const double skeleton = n - inner + 4 * n_components;
  n_patches += count;
  n_dofs += count * n;
  // The triangles of S_k and X_k, and the blocks of the interfaces; five vectors; and the patch's
  // rows of the primal factors.
  const double primal_bytes = (dim == 2 ? 6e3 : 1e5) * n_components * n_components;
  resident += count * (sizeof(double) * (1.5 * skeleton * skeleton + 5 * n) + primal_bytes);

  const double matrix = n * n_components * std::pow(2 * degree + 1, dim - 1) * (degree + 1);
  const DissectionSize scalar = dissection_size(size, degree);
  const double factors = n_components * n_components * scalar.factors;
  const double held = sizeof(double) * factors > most_bytes_at_a_time
                          ? std::max(0.6 * factors, most_bytes_at_a_time / sizeof(double))
                          : factors;
  transient = std::max(transient, sizeof(double) * (2 * matrix + held + skeleton * skeleton +
                                                    n_components * n_components * scalar.fronts));
}

double MemoryEstimate::bytes_per_rank(const double share, const unsigned int n_threads) const
{
  const double n_owned = std::ceil(share * n_patches);
  const double list_of_patches = 200 * n_patches + 1300 * n_owned;
  // A patch is never divided among ranks.
  return n_owned / std::max(n_patches, 1.) * resident + list_of_patches +
         std::min(1. * n_threads, n_owned) * transient;
}

template <int dim>
MemoryEstimate estimate_memory(const Geometry<dim> &geometry,
                               const typename PatchMesh<dim>::AdditionalData &data,
                               const unsigned int n_components)
{
  return estimate_first_mesh(coarsest_patches(geometry, data), data.knot_spans, data.splits,
                             n_components);
}

template <int dim>
MemoryEstimate estimate_memory(const std::vector<Patch<dim>> &patches,
                               const unsigned int n_components)
{
  MemoryEstimate estimate;
  for (const Patch<dim> &patch : patches) {
    std::array<double, dim> size;
    for (unsigned int d = 0; d < dim; ++d)
      size[d] = patch.knots[d].n_functions();
    estimate.add<dim>(1, size, patch.degree(), n_components);
  }
  return estimate;
}

template <int dim>
std::optional<MeshSize>
find_fitting_mesh(const Geometry<dim> &geometry,
                  const typename PatchMesh<dim>::AdditionalData &data, const double budget,
                  const double share, const unsigned int n_threads, const unsigned int n_components)
{
  const std::vector<Patch<dim>> coarsest = coarsest_patches(geometry, data);
  const double spans = data.knot_spans.empty()
                           ? data.degree + 1
                           : *std::max_element(data.knot_spans.begin(), data.knot_spans.end());
  // The cells along a span of the geometry.
  for (double cells = std::ldexp(spans, static_cast<int>(std::min(data.splits, 30U))); cells >= 1;
       cells = std::floor(0.9 * cells))
    for (unsigned int splits = 0; splits <= 30 && std::pow(2., splits) <= cells; ++splits) {
      const double parts = std::ceil(cells / std::pow(2., splits));
      if (parts > 1e6)
        continue;
      const MeshSize size{splits, static_cast<unsigned int>(parts)};
      if (estimate_first_mesh(coarsest, {size.knot_spans}, splits, n_components)
              .bytes_per_rank(share, n_threads) <= budget)
        return size;
    }
  return std::nullopt;
}

template MemoryEstimate estimate_memory(const std::vector<Patch<2>> &, unsigned int);
template MemoryEstimate estimate_memory(const std::vector<Patch<3>> &, unsigned int);
template MemoryEstimate estimate_memory(const Geometry<2> &, const PatchMesh<2>::AdditionalData &,
                                        unsigned int);
template MemoryEstimate estimate_memory(const Geometry<3> &, const PatchMesh<3>::AdditionalData &,
                                        unsigned int);
template std::optional<MeshSize> find_fitting_mesh(const Geometry<2> &,
                                                   const PatchMesh<2>::AdditionalData &, double,
                                                   double, unsigned int, unsigned int);
template std::optional<MeshSize> find_fitting_mesh(const Geometry<3> &,
                                                   const PatchMesh<3>::AdditionalData &, double,
                                                   double, unsigned int, unsigned int);
} // namespace dealieti::internal
