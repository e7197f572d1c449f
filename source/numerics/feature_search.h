#pragma once

#include "numerics/data_survey.h"

#include <array>
#include <limits>
#include <vector>

namespace dealieti::internal
{
/// One component of one of a problem's functions, or else of the source of its form.
template <int dim>
struct SampledFunction
{
  const Function<dim> *function;
  const WeakForm<dim> *form;
  unsigned int component;
  Role role;
};

/// A regular grid of samples on a part of a region, in the parameters of the region's patch.
template <int dim>
struct SearchWindow
{
  PatchBox<dim> region;
  Point<dim> lower;
  Tensor<1, dim> step;
  std::array<unsigned int, dim> n_samples;
};

/// The range of the samples, and the features among them.
template <int dim>
struct Findings
{
  double least = std::numeric_limits<double>::infinity();
  double greatest = -std::numeric_limits<double>::infinity();
  std::vector<NarrowFeature<dim>> features;
};

/// The widest gap, between two parameters, of the points at which a solve reads such a function.
double sample_gap(Role role, const KnotVector &knots, double from, double to);

/// Samples a window, and measures the narrow features that the samples touch.
template <int dim>
Findings<dim> search_window(const PatchLayout<dim> &layout, const SampledFunction<dim> &sampled,
                            const SearchWindow<dim> &window);
} // namespace dealieti::internal
