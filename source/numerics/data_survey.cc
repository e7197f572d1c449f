#include "numerics/data_survey.h"

#include "base/communication.h"
#include "base/tensor_index.h"
#include "numerics/boundary_samples.h"
#include "numerics/feature_search.h"
#include "numerics/patch_measures.h"

#include <deal.IETI/expression/expression.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <tuple>

namespace dealieti::internal
{
namespace
{
/// A component of a function, with all the places where it applies.
template <int dim>
struct Subject
{
  SampledFunction<dim> sampled;
  std::vector<PatchBox<dim>> regions;
};

template <int dim>
std::vector<Subject<dim>> list_subjects(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                                        const ProblemFunction<dim> &datum)
{
  std::vector<Subject<dim>> subjects;
  std::map<std::pair<const Function<dim> *, unsigned int>, std::size_t> numbers;
  const auto add = [&](const Function<dim> *function, const PatchBox<dim> &region,
                       const auto &applies_to) {
    if (function == nullptr || is_constant(function))
      return;
    for (unsigned int c = 0; c < function->n_components; ++c) {
      if (!applies_to(c))
        continue;
      const auto [entry, is_new] = numbers.emplace(std::pair(function, c), subjects.size());
      if (is_new)
        subjects.push_back({{function, nullptr, c, datum.role}, {}});
      subjects[entry->second].regions.push_back(region);
    }
  };
  if (is_on_boundary(datum.role)) {
    for (unsigned int k = 0; k < layout.patches.size(); ++k)
      for_boundary_facets(layout, k, [&](const Facet<dim> &facet) {
        add(datum.functions.find(facet.partner), facet, [&](const unsigned int c) {
          return c < form.traits.n_components &&
                 form.is_fixed(facet.partner, c) == (datum.role == Role::dirichlet);
        });
      });
  } else
    for (unsigned int k = 0; k < layout.patches.size(); ++k)
      add(datum.functions.find(layout.patches[k].geometry_patch), whole_patch<dim>(k),
          [](unsigned int) { return true; });
  return subjects;
}

/// The distance between samples at which all regions together have `n_samples`.
template <int dim>
double spacing_for(const PatchLayout<dim> &layout, const std::vector<PatchBox<dim>> &regions,
                   const double n_samples)
{
  double total = 0;
  for (const PatchBox<dim> &region : regions) {
    const Tensor<1, dim> lengths = side_lengths(layout, region);
    double measure = 1;
    for (unsigned int d = 0; d < dim; ++d)
      measure *= region.extends(d) ? lengths[d] : 1;
    total += measure;
  }
  return std::pow(total / n_samples, 1. / regions.front().dimension());
}

/// This rank's regions, cut into windows whose samples fit in the cache.
template <int dim>
std::vector<SearchWindow<dim>> list_windows(const PatchLayout<dim> &layout,
                                            const std::vector<PatchBox<dim>> &regions,
                                            const double spacing)
{
  const unsigned int rank = this_rank(layout.communicator);
  std::vector<SearchWindow<dim>> windows;
  for (const PatchBox<dim> &region : regions) {
    if (layout.owners[region.patch] != rank)
      continue;
    const double most_samples = std::array{32768., 544., 68.}[region.dimension() - 1];
    const Tensor<1, dim> lengths = side_lengths(layout, region);
    std::array<unsigned int, dim> n_windows;
    std::array<unsigned int, dim> n_samples;
    for (unsigned int d = 0; d < dim; ++d) {
      const double wanted = std::max(1., std::round(lengths[d] / spacing));
      n_windows[d] = static_cast<unsigned int>(std::ceil(wanted / most_samples));
      n_samples[d] = static_cast<unsigned int>(std::ceil(wanted / n_windows[d]));
    }
    for (const auto &at : TensorIndex<dim>(n_windows)) {
      SearchWindow<dim> window{region, {}, {}, n_samples};
      for (unsigned int d = 0; d < dim; ++d) {
        const double width = (region.upper[d] - region.lower[d]) / n_windows[d];
        window.lower[d] = region.lower[d] + at[d] * width;
        window.step[d] = width / n_samples[d];
      }
      windows.push_back(window);
    }
  }
  return windows;
}

template <int dim>
void write_feature(const NarrowFeature<dim> &feature, Message &message)
{
  message.write(feature.geometry_patch);
  for (const Point<dim> &point : {feature.lower, feature.upper, feature.position})
    for (unsigned int d = 0; d < dim; ++d)
      message.write(point[d]);
  for (const double number : {feature.width, feature.length, feature.measure, feature.height})
    message.write(number);
}

template <int dim>
NarrowFeature<dim> read_feature(const Role role, Message &message)
{
  NarrowFeature<dim> feature{role, message.read(), {}, {}, {}, 0, 0, 0, 0};
  for (Point<dim> *point : {&feature.lower, &feature.upper, &feature.position})
    for (unsigned int d = 0; d < dim; ++d)
      (*point)[d] = message.read<double>();
  for (double *number : {&feature.width, &feature.length, &feature.measure, &feature.height})
    *number = message.read<double>();
  return feature;
}

/// The findings of all ranks, in an order that does not depend on their number.
template <int dim>
Findings<dim> search_everywhere(const PatchLayout<dim> &layout, const Subject<dim> &subject,
                                const double spacing)
{
  Message message;
  collectively(layout.communicator, [&] {
    const std::vector<SearchWindow<dim>> windows = list_windows(layout, subject.regions, spacing);
    std::vector<Findings<dim>> by_window(windows.size());
    WorkList(windows.size()).run([&](const unsigned int i) {
      by_window[i] = search_window(layout, subject.sampled, windows[i]);
    });
    for (const Findings<dim> &found : by_window) {
      for (const double number : {found.least, found.greatest, 1. * found.features.size()})
        message.write(number);
      for (const NarrowFeature<dim> &feature : found.features)
        write_feature(feature, message);
    }
  });
  Findings<dim> all;
  for (message = gather_on_all_ranks(std::move(message), layout.communicator); !message.at_end();) {
    all.least = std::min(all.least, message.read<double>());
    all.greatest = std::max(all.greatest, message.read<double>());
    for (unsigned int n = message.read(); n > 0; --n)
      all.features.push_back(read_feature<dim>(subject.sampled.role, message));
  }
  const auto order = [](const NarrowFeature<dim> &f) {
    return std::tuple(-f.height * f.measure, f.position[0], f.position[1], f.position[dim - 1]);
  };
  std::sort(all.features.begin(), all.features.end(),
            [&](const auto &a, const auto &b) { return order(a) < order(b); });
  return all;
}

/// Whether the middle of `feature` lies in the middle third of `known`, or for a blob anywhere in
/// it.
template <int dim>
bool is_same_feature(const NarrowFeature<dim> &feature, const NarrowFeature<dim> &known)
{
  bool same = feature.geometry_patch == known.geometry_patch;
  const double reach = known.length < 4 * known.width ? 1 : 1. / 3;
  for (unsigned int d = 0; d < dim; ++d)
    same = same && std::abs(feature.lower[d] + feature.upper[d] - known.lower[d] -
                            known.upper[d]) <= reach * (known.upper[d] - known.lower[d]);
  return same;
}

template <int dim>
void survey_subject(const PatchLayout<dim> &layout, const Subject<dim> &subject,
                    DataSurvey<dim> &survey)
{
  constexpr std::size_t most_features = 2000;
  const SampledFunction<dim> &sampled = subject.sampled;
  const PatchBox<dim> &first = subject.regions.front();
  // A formula may also be constant on a side because it varies only across it.
  const auto is_flat_formula = [&] {
    return dynamic_cast<const Expression<dim> *>(sampled.function) != nullptr &&
           !static_cast<const Expression<dim> *>(sampled.function)->is_constant() &&
           sampled.function->gradient(layout.point(first.patch, (first.lower + first.upper) / 2)) ==
               Tensor<1, dim>();
  };

  std::vector<NarrowFeature<dim>> features;
  double n_samples = std::pow(4., first.dimension() == dim ? 9 : 6 + first.dimension());
  for (unsigned int pass = 0;; ++pass, n_samples *= 16) {
    const double spacing = spacing_for(layout, subject.regions, n_samples);
    if (!(spacing > 0))
      break;
    const Findings<dim> found = search_everywhere(layout, subject, spacing);
    for (const NarrowFeature<dim> &feature : found.features)
      if (features.size() < most_features &&
          std::none_of(features.begin(), features.end(),
                       [&](const auto &known) { return is_same_feature(feature, known); }))
        features.push_back(feature);

    const bool is_blank = found.least == found.greatest && features.empty();
    const bool must_vary = is_blank && is_flat_formula();
    const bool has_speck =
        std::any_of(features.begin(), features.end(), [&](const NarrowFeature<dim> &feature) {
          return 16 * spacing > feature.length &&
                 feature.height > (found.greatest - found.least) / 2;
        });
    const unsigned int last_pass =
        must_vary && sampled.role == Role::source ? 2
        : must_vary || has_speck || (is_blank && found.least == 0 && sampled.function != nullptr)
            ? 1
            : 0;
    if (pass < last_pass)
      continue;
    if (must_vary)
      survey.blanks.push_back({sampled.role, found.least, spacing});
    break;
  }
  survey.features.insert(survey.features.end(), features.begin(), features.end());
}

/// A feature's box in direction d, in the parameter of a patch.
template <int dim>
std::pair<double, double> interval_in(const Patch<dim> &patch, const NarrowFeature<dim> &feature,
                                      const unsigned int d)
{
  return {(feature.lower[d] - patch.lower[d]) / patch.extent[d],
          (feature.upper[d] - patch.lower[d]) / patch.extent[d]};
}

/// Whether an interval all but covers the spans that it touches.
bool fills_spans(const KnotVector &knots, const double from, const double to)
{
  const std::vector<double> &breaks = knots.breakpoints();
  return to - from > 0.9 * (breaks[knots.find_span(std::min(to, 1.)) + 1] -
                            breaks[knots.find_span(std::max(from, 0.))]);
}
} // namespace

template <int dim>
DataSurvey<dim> survey_data(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                            const std::vector<ProblemFunction<dim>> &functions)
{
  DataSurvey<dim> survey;
  for (const ProblemFunction<dim> &datum : functions)
    for (const Subject<dim> &subject : list_subjects(layout, form, datum))
      survey_subject(layout, subject, survey);
  for (unsigned int c = 0; c < form.traits.n_components && functions.empty(); ++c) {
    Subject<dim> source{{nullptr, &form, c, Role::source}, {}};
    for (unsigned int k = 0; k < layout.patches.size(); ++k)
      source.regions.push_back(whole_patch<dim>(k));
    survey_subject(layout, source, survey);
  }
  return survey;
}

template <int dim>
double share_in_patch(const NarrowFeature<dim> &feature, const Patch<dim> &patch)
{
  double share = feature.geometry_patch == patch.geometry_patch ? 1 : 0;
  for (unsigned int d = 0; d < dim && share > 0; ++d) {
    const auto [from, to] = interval_in(patch, feature, d);
    if (from < to)
      share *= std::max(std::min(to, 1.) - std::max(from, 0.), 0.) / (to - from);
    else if (from < -1e-6 || from > 1 + 1e-6)
      share = 0;
  }
  return share;
}

template <int dim>
double unresolved_share(const NarrowFeature<dim> &feature, const Patch<dim> &patch,
                        const double slack)
{
  // Points hit a ball for sure if it is wider than the diagonal between them.
  const double diagonal = std::sqrt(1. * dim) / slack;
  const double share = share_in_patch(feature, patch);
  for (unsigned int d = 0; d < dim && share > 0; ++d)
    if (const auto [from, to] = interval_in(patch, feature, d);
        from < to && to - from < diagonal * sample_gap(feature.role, patch.knots[d], from, to) &&
        (feature.role == Role::dirichlet || !fills_spans(patch.knots[d], from, to)))
      return share;
  return 0;
}

template DataSurvey<2> survey_data(const PatchLayout<2> &, const WeakForm<2> &,
                                   const std::vector<ProblemFunction<2>> &);
template DataSurvey<3> survey_data(const PatchLayout<3> &, const WeakForm<3> &,
                                   const std::vector<ProblemFunction<3>> &);
template double share_in_patch(const NarrowFeature<2> &, const Patch<2> &);
template double share_in_patch(const NarrowFeature<3> &, const Patch<3> &);
template double unresolved_share(const NarrowFeature<2> &, const Patch<2> &, double);
template double unresolved_share(const NarrowFeature<3> &, const Patch<3> &, double);
} // namespace dealieti::internal
